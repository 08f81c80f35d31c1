//! The product of two automata, on the pairs of states that are reached.

use rustc_hash::FxHashMap;

use super::draft::{Construction, Parts, States, explore};
use super::{Form, Gta, Proper, Seen, Side, SpaceId, Table, Translation, position_bits};
use crate::diagram::{Node, PairNumbers, Ref, StateId, Status};
use crate::limits::{Meter, Stop, with_stack_for};

impl Gta {
    /// Need not be minimal.
    pub(crate) fn and(&self, other: &Self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        match (&self.0, &other.0) {
            (Form::Proper(a), Form::Proper(b)) => product(a, b, true, meter),
            (Form::Constant(true), _) | (_, Form::Constant(false)) => Ok(other.clone()),
            _ => Ok(self.clone()),
        }
    }

    /// Need not be minimal.
    pub(crate) fn iff(&self, other: &Self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let signed = |sign: bool, it: &Self| if sign { it.clone() } else { it.complement() };
        match (&self.0, &other.0) {
            (Form::Proper(a), Form::Proper(b)) => product(a, b, false, meter),
            (&Form::Constant(sign), _) => Ok(signed(sign, other)),
            (_, &Form::Constant(sign)) => Ok(signed(sign, self)),
        }
    }
}

fn product(a: &Proper, b: &Proper, is_and: bool, meter: &mut Meter<'_>) -> Result<Gta, Stop> {
    let with_kinds = |it: &'_ Proper| {
        Vec::from_iter(it.tracks.iter().zip(&it.graph.bits).map(|(&track, &bit)| (track, bit != 0)))
    };
    let mut tracks = [with_kinds(a), with_kinds(b)].concat();
    tracks.sort_unstable();
    tracks.dedup();
    // A product on trial that has too many positions only fails its trial.
    let stop =
        |limit| if meter.allowance() == u64::MAX { Stop::Limit(limit) } else { Stop::Allowance };
    let bits = position_bits(tracks.iter().map(|&(_, is_position)| is_position)).map_err(stop)?;
    let tracks = Vec::from_iter(tracks.into_iter().map(|(track, _)| track));
    let operands = [a, b].map(|automaton| {
        let place = |own| tracks.partition_point(|track| track < own) as u32;
        let levels = Vec::from_iter(automaton.tracks.iter().map(place));
        let positions =
            Translation::new(&automaton.graph.bits, |level| bits[levels[level] as usize]);
        let all = positions.0.iter().sum();
        let (nodes, status) = (&automaton.graph.nodes[..], &automaton.status[..]);
        Operand {
            automaton,
            tables: &automaton.graph.tables,
            nodes,
            status,
            levels,
            positions,
            all,
        }
    });
    let guide = &a.guide;
    let mut product = Product {
        operands,
        is_and,
        bits: &bits,
        nodes: Vec::new(),
        states: States::new(guide),
        pairs: Vec::new(),
        failures: vec![Ref::NONE; guide.len()],
        failure_seen: vec![Seen::MAX; guide.len()],
        plain: Memo::new(a.graph.nodes.len() + b.graph.nodes.len(), meter)?,
        restricted: FxHashMap::default(),
    };
    for Operand { automaton, positions, .. } in &product.operands {
        for (state, &status) in automaton.graph.states.iter().zip(automaton.status.iter()) {
            if status == Status::Reject {
                product.failure_seen[state.space.index()] &= positions.of(state.seen);
            }
        }
    }
    let (initial, tables) = with_stack_for(tracks.len(), || {
        let mut initial = Vec::new();
        for space in guide.ids() {
            let [p, q] = [a, b].map(|it| Ref::leaf(it.graph.initial[space.index()]));
            initial.push(product.apply(space, p, q, None, meter)?.state());
        }
        let tables = explore(&mut product, guide, meter);
        Ok::<_, Stop>((
            initial,
            tables.inspect_err(|_| {
                meter.reached = Some((product.pairs.len(), product.nodes.len()))
            })?,
        ))
    })?;
    let Product { nodes, states, .. } = product;
    Ok(Parts { nodes, states, tables, initial, bits, tracks }.into_automaton(guide))
}

struct Operand<'a> {
    automaton: &'a Proper,
    tables: &'a [Table],
    nodes: &'a [Node],
    status: &'a [Status],
    /// The product's level for each of its own.
    levels: Vec<u32>,
    positions: Translation,
    /// Its positions, as the product calls them.
    all: Seen,
}

impl Operand<'_> {
    /// The first test, with the product's level. A leaf tests below all levels.
    #[inline]
    fn open(&self, diagram: Ref) -> Node {
        if diagram.is_leaf() {
            return Node { level: u32::MAX, low: diagram, high: diagram };
        }
        let node = self.nodes[diagram.index()];
        Node { level: self.levels[node.level as usize], ..node }
    }

    #[inline]
    fn has_failed(&self, diagram: Ref) -> bool {
        diagram.is_leaf() && self.status[diagram.state().index()] == Status::Reject
    }
}

/// The product of each pair of diagrams.
#[derive(Default)]
struct Memo {
    numbers: PairNumbers,
    results: Vec<Ref>,
}

impl Memo {
    fn new(expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        Ok(Self { numbers: PairNumbers::new(expected, meter)?, results: Vec::new() })
    }
}

struct Product<'a> {
    operands: [Operand<'a>; 2],
    is_and: bool,
    bits: &'a [Seen],
    /// Without a unique table: the minimization that follows reduces them.
    nodes: Vec<Node>,
    states: States,
    /// What each state is a pair of, unless it is a failure.
    pairs: Vec<Option<[StateId; 2]>>,
    /// By space, the one state for all pairs in which an operand of `and` has failed.
    failures: Vec<Ref>,
    failure_seen: Vec<Seen>,
    plain: Memo,
    /// For the letters that are 0 at some positions.
    restricted: FxHashMap<Seen, Memo>,
}

impl Product<'_> {
    fn failure(&mut self, space: SpaceId) -> Ref {
        if self.failures[space.index()] == Ref::NONE {
            let seen = Some(self.failure_seen[space.index()]).filter(|&it| it != Seen::MAX);
            self.pairs.push(None);
            self.failures[space.index()] =
                Ref::leaf(self.states.add(space, seen.unwrap_or(0), Status::Reject));
        }
        self.failures[space.index()]
    }

    /// The product of two diagrams; with `zeros`, for the letters that are 0 at those positions.
    fn apply(
        &mut self,
        space: SpaceId,
        a: Ref,
        b: Ref,
        mut zeros: Option<(Seen, &mut Memo)>,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let [first, second] = &self.operands;
        if self.is_and && (first.has_failed(a) || second.has_failed(b)) {
            return Ok(self.failure(space));
        }
        let (x, y) = (first.open(a), second.open(b));
        let level = x.level.min(y.level);
        // Each pair of states must get one number, so those are all in one memo.
        let memo = match &mut zeros {
            Some((_, memo)) if level != u32::MAX => memo,
            _ => &mut self.plain,
        };
        let number = memo.numbers.number((a, b), meter)?;
        if let Some(&known) = memo.results.get(number) {
            return Ok(known);
        }
        meter.step()?;
        meter.make_room(&mut memo.results, 1)?;
        memo.results.push(Ref::NONE);
        if level == u32::MAX {
            self.plain.results[number] = self.add_pair(space, [a.state(), b.state()]);
            return Ok(self.plain.results[number]);
        }
        let (a_low, a_high) = if x.level == level { (x.low, x.high) } else { (a, a) };
        let (b_low, b_high) = if y.level == level { (y.low, y.high) } else { (b, b) };
        let is_zero =
            zeros.as_ref().is_some_and(|(zeros, _)| zeros & self.bits[level as usize] != 0);
        let mut branch = |this: &mut Self, a, b| {
            this.apply(
                space,
                a,
                b,
                zeros.as_mut().map(|(zeros, memo)| (*zeros, &mut **memo)),
                meter,
            )
        };
        let low = branch(self, a_low, b_low)?;
        let high = if is_zero { low } else { branch(self, a_high, b_high)? };
        let mut result = low;
        if low != high {
            meter.make_room(&mut self.nodes, 1)?;
            result = Ref::node(self.nodes.len());
            self.nodes.push(Node { level, low, high });
        }
        zeros.map_or(&mut self.plain, |(_, memo)| memo).results[number] = result;
        Ok(result)
    }

    fn add_pair(&mut self, space: SpaceId, pair: [StateId; 2]) -> Ref {
        let [(p, a), (q, b)] = [0, 1].map(|at| {
            let (Operand { automaton, positions, status, .. }, state) =
                (&self.operands[at], pair[at].index());
            (positions.of(automaton.graph.states[state].seen), status[state])
        });
        let status = match (a, b) {
            (Status::Undefined, _) | (_, Status::Undefined) => Status::Undefined,
            // A failure of `and` has its own state.
            _ => (a == b).into(),
        };
        self.pairs.push(Some(pair));
        Ref::leaf(self.states.add(space, p | q, status))
    }
}

impl Construction for Product<'_> {
    /// The class in each operand, and the positions that an operand does not know to lie below.
    type View = Option<([u32; 2], Seen)>;

    fn states(&self) -> &States {
        &self.states
    }

    fn view(
        &mut self,
        state: StateId,
        parent: SpaceId,
        side: Side,
        _: &mut Meter<'_>,
    ) -> Result<Self::View, Stop> {
        let seen = self.states.all[state.index()].seen;
        Ok(self.pairs[state.index()].map(|pair| {
            let (mut classes, mut unknown) = ([0; 2], 0);
            for ((operand, state), class) in self.operands.iter().zip(pair).zip(&mut classes) {
                let Operand { automaton: Proper { graph, .. }, positions, all, .. } = operand;
                *class = graph.class(parent, side, state);
                unknown |= seen & all & !positions.of(graph.states[state.index()].seen);
            }
            (classes, unknown)
        }))
    }

    #[inline]
    fn cell(
        &mut self,
        space: SpaceId,
        children: [&Self::View; 2],
        _: Seen,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let [Some(left), Some(right)] = children else { return Ok(self.failure(space)) };
        let cell =
            |at: usize| self.operands[at].tables[space.index()].cell(left.0[at], right.0[at]);
        let (a, b, zeros) = (cell(0), cell(1), left.1 | right.1);
        if zeros == 0 || a.is_leaf() && b.is_leaf() {
            return self.apply(space, a, b, None, meter);
        }
        let mut memo = match self.restricted.get_mut(&zeros) {
            Some(memo) => std::mem::take(memo),
            None => Memo::new(8, meter)?,
        };
        let result = self.apply(space, a, b, Some((zeros, &mut memo)), meter);
        self.restricted.insert(zeros, memo);
        result
    }
}
