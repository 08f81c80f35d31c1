//! A large product, a batch of states at a time: one is explored while the last is assembled.
//!
//! Neither the result nor the steps depend on where the batches end.

use std::sync::mpsc;

use super::assembler::Assembler;
use super::explorer::Batch;
use super::memo::Memo;
use super::sides::Sides;
use super::tiles::Tiles;
use crate::diagram::table::{Pair, PairNumbers};
use crate::limits::{Meter, Stop, with_stack_for};
use crate::words::{Dfa, Graph};

/// The transitions, and the pair of leaves that each state stands for.
pub(super) fn multiply(
    sides: &Sides<'_>,
    factors: [&Dfa; 2],
    levels: usize,
    meter: &mut Meter<'_>,
) -> Result<(Graph, Vec<Pair>), Stop> {
    let memo = AnyMemo::new(factors, meter)?;
    let mut frontier = Frontier {
        sides,
        factors,
        memo,
        states: Vec::new(),
        explored: 0,
        stride: 1,
        roots: Vec::new(),
    };
    let mut assembler = Assembler::default();
    frontier.exhaust(&mut assembler, levels, meter).inspect_err(|_| {
        meter.reached = Some((frontier.states.len(), assembler.nodes.len()));
    })?;
    let Assembler { nodes, mut roots, .. } = assembler;
    let start = roots.remove(0);
    Ok((Graph { nodes, roots, start }, frontier.states))
}

struct Frontier<'a> {
    sides: &'a Sides<'a>,
    factors: [&'a Dfa; 2],
    memo: AnyMemo,
    states: Vec<Pair>,
    explored: usize,
    /// How many states make a batch, to judge by the last one.
    stride: usize,
    roots: Vec<Pair>,
}

impl Frontier<'_> {
    fn waiting(&self) -> usize {
        self.states.len() - self.explored
    }

    fn exhaust(
        &mut self,
        assembler: &mut Assembler,
        levels: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let mut batch = Batch::default();
        self.roots.push(self.sides.start());
        self.explore_roots(&mut batch, meter)?;
        loop {
            assembler.assemble(&batch, &mut self.states, meter)?;
            if self.memo.count() > meter.tuning().pairs_for_thread
                && self.waiting() >= meter.tuning().batches_for_thread * self.stride
                && meter.may_use_second_thread()
            {
                self.in_pipeline(assembler, levels, meter)?;
            }
            if self.waiting() == 0 {
                return Ok(());
            }
            self.explore(&mut batch, meter)?;
        }
    }

    fn explore(&mut self, batch: &mut Batch, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let count = self.stride.min(self.waiting());
        let states = &self.states[self.explored..][..count];
        self.roots.clear();
        self.roots.extend(states.iter().map(|&state| self.sides.root(state)));
        self.explored += count;
        self.explore_roots(batch, meter)?;
        self.stride =
            (count * meter.tuning().batch / (count + batch.tests.len())).clamp(1, 2 * self.stride);
        self.memo.expect(self.waiting() * batch.tests.len() / count, self.factors, meter)
    }

    fn explore_roots(&mut self, batch: &mut Batch, meter: &mut Meter<'_>) -> Result<(), Stop> {
        match &mut self.memo {
            AnyMemo::Hashed(memo) => batch.explore(&self.roots, self.sides, memo, meter),
            AnyMemo::Tiled(memo) => batch.explore(&self.roots, self.sides, memo, meter),
        }
    }

    /// Explores here and assembles on another thread, for as long as whole batches are waiting.
    fn in_pipeline(
        &mut self,
        assembler: &mut Assembler,
        levels: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let budget = meter.budget();
        std::thread::scope(|scope| {
            let (to_assembler, batches) = mpsc::channel::<Batch>();
            let (to_explorer, replies) = mpsc::channel();
            let assemble = move || {
                for batch in batches {
                    let mut found = Vec::new();
                    let outcome = assembler.assemble(&batch, &mut found, &Meter::new(budget));
                    if to_explorer.send(outcome.map(|()| (batch, found))).is_err()
                        || outcome.is_err()
                    {
                        break;
                    }
                }
            };
            let helper = std::thread::Builder::new();
            if helper.spawn_scoped(scope, move || with_stack_for(levels, assemble)).is_err() {
                return Ok(());
            }
            let (mut spare, mut under_way) = (Vec::new(), 0);
            loop {
                let may_explore =
                    self.waiting() >= self.stride && under_way < meter.tuning().backlog;
                if !may_explore && under_way == 0 {
                    return Ok(());
                }
                let reply = if may_explore { replies.try_recv().ok() } else { replies.recv().ok() };
                if let Some(reply) = reply {
                    let (batch, found) = reply?;
                    self.states.extend(found);
                    spare.push(batch);
                    under_way -= 1;
                } else if may_explore {
                    let mut batch = spare.pop().unwrap_or_default();
                    self.explore(&mut batch, meter)?;
                    // If the assembler has stopped, its last reply tells why.
                    let _ = to_assembler.send(batch);
                    under_way += 1;
                } else {
                    // The assembler has panicked, which the scope passes on.
                    return Ok(());
                }
            }
        })
    }
}

/// A hash table at first, and tiles once enough pairs are in sight.
enum AnyMemo {
    Hashed(PairNumbers),
    Tiled(Tiles),
}

impl AnyMemo {
    fn new(factors: [&Dfa; 2], meter: &Meter<'_>) -> Result<Self, Stop> {
        let expected = factors[0].size();
        Ok(if Tiles::suit(factors, expected.max(2 * meter.tuning().batch), meter) {
            Self::Tiled(Tiles::new(factors, &[], meter)?)
        } else {
            Self::Hashed(PairNumbers::new(expected, meter)?)
        })
    }

    fn count(&self) -> usize {
        match self {
            Self::Hashed(memo) => memo.count(),
            Self::Tiled(memo) => memo.count(),
        }
    }

    /// Prepares for about `more` new pairs. That is a guess, so it is trusted only so far.
    fn expect(&mut self, more: usize, factors: [&Dfa; 2], meter: &Meter<'_>) -> Result<(), Stop> {
        if let Self::Hashed(memo) = self
            && Tiles::suit(factors, memo.count() + more.min(7 * memo.count()), meter)
        {
            let pairs = std::mem::take(memo).into_pairs();
            *self = Self::Tiled(Tiles::new(factors, &pairs, meter)?);
        }
        Ok(())
    }
}
