//! The product of two automata, on the pairs of states that are reached.

use rustc_hash::FxHashMap;

use super::draft::{Construction, Parts, SMALL, States, explore};
use super::{Form, Graph, Gta, Proper, Seen, Side, SpaceId, Translation, position_bits};
use crate::diagram::{LEAF_LEVEL, Node, PairNumbers, Ref, StateId, Status, Track, descend};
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
    let bits = position_bits(tracks.iter().map(|&(_, is_position)| is_position))
        .map_err(|_| meter.unfit())?;
    let tracks = Vec::from_iter(tracks.into_iter().map(|(track, _)| track));
    let operands = [a, b].map(|automaton| Operand::new(automaton, &tracks, &bits));
    let guide = &a.guide;
    let states = States::new(guide, 2 * (a.status.len() + b.status.len()));
    let diagrams: usize = [a, b].iter().map(|it| it.status.len() + it.graph.nodes.len()).sum();
    let expected = diagrams + diagrams.min(SMALL);
    let mut product = Product {
        operands,
        is_and,
        bits: &bits,
        nodes: Vec::with_capacity(expected.min(SMALL)),
        pairs: Vec::with_capacity(states.all.capacity()),
        states,
        failures: vec![(Ref::NONE, Seen::MAX); guide.len()],
        memos: vec![Memo::new(0, expected, meter)?],
        memo_of: FxHashMap::default(),
    };
    for Operand { graph, status, positions, .. } in &product.operands {
        for (state, &status) in graph.states.iter().zip(*status) {
            if status == Status::Reject {
                product.failures[state.space.index()].1 &= positions.of(state.seen);
            }
        }
    }
    let (initial, tables) = with_stack_for(tracks.len(), || {
        let mut initial = Vec::with_capacity(guide.len());
        for (space, (&p, &q)) in guide.ids().zip(a.graph.initial.iter().zip(&b.graph.initial)) {
            initial.push(product.apply(space, Ref::leaf(p), Ref::leaf(q), PLAIN, meter)?.state());
        }
        let tables = explore(&mut product, guide, meter);
        let reached = (product.pairs.len(), product.nodes.len());
        Ok::<_, Stop>((initial, tables.inspect_err(|_| meter.reached = Some(reached))?))
    })?;
    let Product { nodes, states, .. } = product;
    Ok(Parts { nodes, states, tables, initial, bits, tracks }.into_automaton(guide))
}

struct Operand<'a> {
    graph: &'a Graph,
    nodes: &'a [Node],
    cells: &'a [Ref],
    status: &'a [Status],
    /// The product's level for each of its own.
    levels: Vec<u32>,
    positions: Translation,
    /// Its positions, as the product calls them.
    all: Seen,
}

impl<'a> Operand<'a> {
    /// `tracks` and `bits` are the product's.
    fn new(automaton: &'a Proper, tracks: &[Track], bits: &[Seen]) -> Self {
        let Proper { graph, status, .. } = automaton;
        let place = |own| tracks.partition_point(|track| track < own) as u32;
        let levels = Vec::from_iter(automaton.tracks.iter().map(place));
        let positions = Translation::new(&graph.bits, |level| bits[levels[level] as usize]);
        let all = positions.0.iter().sum();
        Self {
            graph,
            nodes: &graph.nodes,
            cells: &graph.tables.cells,
            status,
            levels,
            positions,
            all,
        }
    }

    /// The first test, with the product's level.
    #[inline]
    fn open(&self, diagram: Ref) -> Node {
        if diagram.is_leaf() {
            return Node { level: LEAF_LEVEL, low: diagram, high: diagram };
        }
        let node = self.nodes[diagram.index()];
        Node { level: self.levels[node.level as usize], ..node }
    }

    #[inline]
    fn has_failed(&self, diagram: Ref) -> bool {
        diagram.is_leaf() && self.status[diagram.state().index()] == Status::Reject
    }

    /// Its positions among `seen` that the cells above the state may test, since that does not
    /// know them to lie below. `own` are those that it knows.
    #[inline]
    fn unknown(&self, state: StateId, own: Seen, seen: Seen) -> Seen {
        if self.status[state.index()] == Status::Undefined { seen & self.all & !own } else { 0 }
    }
}

/// The product of each pair of diagrams, for the letters that are 0 at some positions.
struct Memo {
    zeros: Seen,
    numbers: PairNumbers,
    results: Vec<Ref>,
}

/// The number of the memo for all letters.
const PLAIN: usize = 0;

impl Memo {
    fn new(zeros: Seen, expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let results = Vec::with_capacity(expected.min(SMALL));
        Ok(Self { zeros, numbers: PairNumbers::new(expected, meter)?, results })
    }
}

struct Product<'a> {
    operands: [Operand<'a>; 2],
    is_and: bool,
    bits: &'a [Seen],
    /// Without a unique table: the minimization that follows reduces them.
    nodes: Vec<Node>,
    states: States,
    /// What each state is a pair of, with the positions below it that an operand does not know of.
    /// A failure is no pair.
    pairs: Vec<Option<([StateId; 2], Seen)>>,
    /// By space, the one state for all pairs in which an operand of `and` has failed, and what all
    /// of those have seen.
    failures: Vec<(Ref, Seen)>,
    memos: Vec<Memo>,
    /// The number of the memo for each set of positions but the empty one.
    memo_of: FxHashMap<Seen, usize>,
}

impl Product<'_> {
    #[inline]
    fn failure(&mut self, space: SpaceId) -> Ref {
        match self.failures[space.index()].0 {
            Ref::NONE => self.add_failure(space),
            known => known,
        }
    }

    fn add_failure(&mut self, space: SpaceId) -> Ref {
        let (failure, seen) = &mut self.failures[space.index()];
        let seen = if *seen == Seen::MAX { 0 } else { *seen };
        self.pairs.push(None);
        *failure = Ref::leaf(self.states.add(space, seen, Status::Reject));
        *failure
    }

    /// The product of two diagrams, for the letters of one memo.
    #[inline(always)]
    fn apply(
        &mut self,
        space: SpaceId,
        a: Ref,
        b: Ref,
        memo: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let [first, second] = &self.operands;
        if self.is_and && (first.has_failed(a) || second.has_failed(b)) {
            return Ok(self.failure(space));
        }
        // Each pair of states must get one number, so those are all in one memo.
        let memo = if a.is_leaf() && b.is_leaf() { PLAIN } else { memo };
        let Memo { numbers, results, .. } = &mut self.memos[memo];
        match results.get(numbers.number((a, b), meter)?) {
            Some(&known) => Ok(known),
            None => self.apply_anew(space, a, b, memo, meter),
        }
    }

    /// The same for the pair that the memo has just numbered.
    fn apply_anew(
        &mut self,
        space: SpaceId,
        a: Ref,
        b: Ref,
        memo: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        meter.step()?;
        let Memo { zeros, ref mut results, .. } = self.memos[memo];
        let number = results.len();
        meter.make_room(results, 1)?;
        results.push(Ref::NONE);
        let [first, second] = &self.operands;
        let (level, [low, high]) = descend((a, first.open(a)), (b, second.open(b)));
        let result = if level == LEAF_LEVEL {
            self.add_pair(space, [a.state(), b.state()])
        } else {
            let low = self.apply(space, low.0, low.1, memo, meter)?;
            let high = match zeros & self.bits[level as usize] {
                0 => self.apply(space, high.0, high.1, memo, meter)?,
                _ => low,
            };
            if low == high {
                low
            } else {
                meter.make_room(&mut self.nodes, 1)?;
                self.nodes.push(Node { level, low, high });
                Ref::node(self.nodes.len() - 1)
            }
        };
        self.memos[memo].results[number] = result;
        Ok(result)
    }

    fn add_pair(&mut self, space: SpaceId, [p, q]: [StateId; 2]) -> Ref {
        let [first, second] = &self.operands;
        let in_first = first.positions.of(first.graph.states[p.index()].seen);
        let in_second = second.positions.of(second.graph.states[q.index()].seen);
        let seen = in_first | in_second;
        let status = match (first.status[p.index()], second.status[q.index()]) {
            (Status::Undefined, _) | (_, Status::Undefined) => Status::Undefined,
            // A failure of `and` has its own state.
            (a, b) => (a == b).into(),
        };
        let unknown = first.unknown(p, in_first, seen) | second.unknown(q, in_second, seen);
        self.pairs.push(Some(([p, q], unknown)));
        Ref::leaf(self.states.add(space, seen, status))
    }

    /// The number of the memo for the letters that are 0 at these positions.
    fn memo_for(&mut self, zeros: Seen, meter: &Meter<'_>) -> Result<usize, Stop> {
        let number = *self.memo_of.entry(zeros).or_insert(self.memos.len());
        if number == self.memos.len() {
            self.memos.push(Memo::new(zeros, 24, meter)?);
        }
        Ok(number)
    }
}

impl Construction for Product<'_> {
    /// The offset of its line in each operand's cells, and the positions that an operand does not
    /// know to lie below.
    type View = Option<([u32; 2], Seen)>;

    fn states(&self) -> &States {
        &self.states
    }

    #[inline]
    fn view(
        &mut self,
        state: StateId,
        parent: SpaceId,
        side: Side,
        _: &mut Meter<'_>,
    ) -> Result<Self::View, Stop> {
        let Some(([p, q], unknown)) = self.pairs[state.index()] else { return Ok(None) };
        let offset = |Operand { graph, .. }: &Operand<'_>, state| {
            graph.tables.offset(parent, side, graph.class(parent, side, state)) as u32
        };
        let [first, second] = &self.operands;
        Ok(Some(([offset(first, p), offset(second, q)], unknown)))
    }

    #[inline(always)]
    fn cell(
        &mut self,
        space: SpaceId,
        children: [&Self::View; 2],
        _: Seen,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let [Some(left), Some(right)] = children else { return Ok(self.failure(space)) };
        let [first, second] = &self.operands;
        let a = first.cells[(left.0[0] + right.0[0]) as usize];
        let b = second.cells[(left.0[1] + right.0[1]) as usize];
        let memo = match left.1 | right.1 {
            0 => PLAIN,
            zeros => self.memo_for(zeros, meter)?,
        };
        self.apply(space, a, b, memo, meter)
    }
}
