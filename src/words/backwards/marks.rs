//! Tracks on which only the first 0, the *mark*, means anything.
//!
//! Backwards, any 0 may be the first, so an automaton could never give a word up. Therefore such a
//! track is made *tidy* for that time: it has no 1 after a 0.

use rustc_hash::FxHashMap;

use crate::diagram::{Ref, StateId, Status, Track, open};
use crate::limits::{Meter, Stop};
use crate::words::{Builder, Dfa};

impl Dfa {
    /// Also rejects the words in which a mark's track is not tidy.
    pub(super) fn with_tidy_marks(
        &self,
        is_mark: fn(Track) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let both = |a, b| Status::from(a == Status::Accept && b == Status::Accept);
        self.tracks.iter().filter(|&&track| is_mark(track)).try_fold(self.clone(), |dfa, &mark| {
            dfa.product(&tidy(mark, meter)?, both, meter)?.minimize(meter)
        })
    }

    /// Takes the track for 0 from its first 0 on. The automaton must read it, and not read the
    /// first letter.
    pub(in crate::words) fn blind_after(
        &self,
        mark: Track,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let level = self.tracks.partition_point(|&track| track < mark) as u32;
        let mut copying = Copying { source: self, level, copies: FxHashMap::default() };
        let step = |builder: &mut Builder<'_, '_, State>, state: Option<&State>| match state {
            None => builder.leaf((self.graph.start.state(), false)),
            Some(&(own, is_past)) => {
                let mark = if is_past { Mark::Past } else { Mark::Unread };
                copying.copy(self.graph.roots[own.index()], mark, builder)
            }
        };
        let (dfa, states) = Self::build(self.tracks.clone(), step, meter)?;
        Ok(dfa.with_status(states.into_iter().map(|(own, _)| self.status[own.index()])))
    }
}

fn tidy(track: Track, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    // A state counts how often the bit has changed, from 1, up to 2.
    let step = |builder: &mut Builder<'_, '_, u8>, changes: Option<&u8>| match changes {
        None => builder.leaf(0),
        Some(2) => builder.leaf(2),
        Some(&changes) => {
            let (zero, one) = (builder.leaf(1)?, builder.leaf(2 * changes)?);
            builder.node(0, zero, one)
        }
    };
    let (dfa, changes) = Dfa::build(vec![track], step, meter)?;
    Ok(dfa.with_status(changes.into_iter().map(|changes| (changes < 2).into())))
}

/// A state of the source, and whether the mark has been.
type State = (StateId, bool);

/// What is known of the mark inside a letter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    /// It has not been, and this letter's bit is still to be read.
    Unread,
    Ahead,
    Past,
}

struct Copying<'a> {
    source: &'a Dfa,
    level: u32,
    copies: FxHashMap<(Ref, Mark), Ref>,
}

impl Copying<'_> {
    fn copy(
        &mut self,
        diagram: Ref,
        mark: Mark,
        builder: &mut Builder<'_, '_, State>,
    ) -> Result<Ref, Stop> {
        if let Some(&known) = self.copies.get(&(diagram, mark)) {
            return Ok(known);
        }
        let node = open(&self.source.graph.nodes, diagram);
        let copy = if mark == Mark::Unread && node.level >= self.level {
            let (low, high) =
                if node.level == self.level { (node.low, node.high) } else { (diagram, diagram) };
            let (low, high) =
                (self.copy(low, Mark::Past, builder)?, self.copy(high, Mark::Ahead, builder)?);
            builder.node(self.level, low, high)?
        } else if diagram.is_leaf() {
            builder.leaf((diagram.state(), mark == Mark::Past))?
        } else if node.level == self.level {
            self.copy(node.low, mark, builder)?
        } else {
            let (low, high) =
                (self.copy(node.low, mark, builder)?, self.copy(node.high, mark, builder)?);
            builder.node(node.level, low, high)?
        };
        self.copies.insert((diagram, mark), copy);
        Ok(copy)
    }
}
