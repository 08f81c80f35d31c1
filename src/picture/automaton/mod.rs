//! Automata for people: edges with short labels, as text, dot or SVG.

mod branches;
#[cfg(feature = "svg")]
mod canvas;
mod classes;
mod cover;
mod dot;
mod edges;
mod factor;
mod label;
#[cfg(feature = "svg")]
mod placement;
mod sinks;
#[cfg(feature = "svg")]
pub(crate) mod svg;
mod tables;
mod text;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::answer::{Automaton, Variable};
use crate::diagram::{Ref, StateId, Status};
use crate::error::Error;
use crate::limits::{Budget, Meter};
use crate::logic::Letters;
use edges::{Edges, guard_store};
pub(crate) use label::name_in_label;
pub(crate) use sinks::Sinks;
pub(crate) use tables::Tables;

/// The states that words of real letters reach, and the edges between them.
pub(crate) struct Drawing<'a> {
    variables: &'a [Variable],
    alphabet: Option<&'a Letters>,
    /// Where the Booleans lead.
    start: Vec<Edge>,
    /// In the order of their numbers.
    states: Vec<State>,
    /// The sinks whose edges are left out.
    hidden: Vec<(StateId, Status)>,
}

struct State {
    id: StateId,
    status: Status,
    /// Whether no letter leaves it, by an edge that is shown or not.
    is_sink: bool,
    edges: Vec<Edge>,
}

struct Edge {
    target: StateId,
    label: Rc<str>,
}

impl<'a> Drawing<'a> {
    pub(crate) fn new(automaton: &'a Automaton, budget: &Budget) -> Result<Self, Error> {
        let drawing = Self::with_at_most(usize::MAX, automaton, budget)?;
        Ok(drawing.expect("no memory holds that many edges"))
    }

    /// `None` if there are more than `max_edges` edges.
    fn with_at_most(
        max_edges: usize,
        automaton: &'a Automaton,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let (dfa, meter) = (&automaton.dfa, Meter::new(budget));
        let store = guard_store(automaton)?;
        let (mut finder, mut room) = (Edges::new(automaton, &store, &meter)?, max_edges);
        let mut edges_of = |diagram: Ref| -> Result<Option<Vec<Edge>>, Error> {
            Ok(finder.of(diagram, room)?.inspect(|edges| room -= edges.len()))
        };
        let Some(start) = edges_of(dfa.graph().start)? else { return Ok(None) };
        let mut is_reached = meter.filled(false, dfa.states())?;
        let mut pending = BinaryHeap::new();
        let mut reach = |edges: &[Edge], pending: &mut BinaryHeap<_>| {
            let targets = edges.iter().map(|edge| edge.target);
            let new = targets.filter(|id| !std::mem::replace(&mut is_reached[id.index()], true));
            pending.extend(new.map(Reverse));
        };
        reach(&start, &mut pending);
        // Low numbers first: they get the allowance for labels, and leave little to sort.
        let mut states = Vec::new();
        while let Some(Reverse(id)) = pending.pop() {
            let Some(edges) = edges_of(dfa.graph().roots[id.index()])? else { return Ok(None) };
            reach(&edges, &mut pending);
            let is_sink = edges.iter().all(|edge| edge.target == id);
            states.push(State { id, status: dfa.status()[id.index()], is_sink, edges });
        }
        states.sort_unstable_by_key(|state| state.id);
        let (variables, alphabet) = (&automaton.variables, automaton.alphabet.as_ref());
        Ok(Some(Self { variables, alphabet, start, states, hidden: Vec::new() }))
    }

    /// The source, the target and the label of each edge. Those into the first states have no source.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (Option<usize>, usize, &str)> {
        let states = self.states.iter().map(|state| (Some(state.id.index()), &state.edges));
        let all = [(None, &self.start)].into_iter().chain(states);
        all.flat_map(|(source, edges)| {
            edges.iter().map(move |it| (source, it.target.index(), &*it.label))
        })
    }

    /// The edges into the first states. An only one needs no label.
    fn entries(&self) -> impl Iterator<Item = (StateId, &str)> {
        let is_only = self.start.len() == 1;
        self.start.iter().map(move |edge| (edge.target, if is_only { "" } else { &*edge.label }))
    }
}

/// The colours of a state's inside and of its outline.
pub(crate) fn colours(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Accept => ("#c7ebd0", "#14662d"),
        Status::Reject => ("#ffffff", "#222222"),
        Status::Undefined => ("#eeeeee", "#777777"),
    }
}
