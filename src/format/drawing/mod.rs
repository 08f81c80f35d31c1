//! Automata for people: edges with short labels, as text, dot or SVG.

#[cfg(feature = "svg")]
mod canvas;
mod classes;
mod cover;
mod dot;
mod factor;
mod label;
#[cfg(feature = "svg")]
mod placement;
#[cfg(feature = "svg")]
mod svg;
mod text;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::answer::{Automaton, Variable};
use crate::automaton::{Meter, Ref, StateId, Status};
use crate::budget::Budget;
use crate::compile;
use crate::error::Error;
use crate::guard::{BitGuard, BitVectors};
use crate::logic::Letters;
use classes::Labeller;
#[cfg(feature = "svg")]
pub(super) use svg::render as svg;

/// The states that words of real letters reach, and the edges between them.
pub(crate) struct Drawing<'a> {
    variables: &'a [Variable],
    alphabet: Option<&'a Letters>,
    /// Where the Booleans lead.
    start: Vec<Edge>,
    /// In the order of their numbers.
    states: Vec<State>,
}

struct State {
    id: StateId,
    status: Status,
    edges: Vec<Edge>,
}

struct Edge {
    target: StateId,
    label: Rc<str>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(automaton: &'a Automaton, budget: &Budget) -> Result<Self, Error> {
        let drawing = Self::with_at_most(usize::MAX, automaton, budget)?;
        Ok(drawing.expect("no memory holds that many edges"))
    }

    /// `None` if there are more than `max_edges` edges.
    #[expect(clippy::mutable_key_type, reason = "a guard hashes by addresses, which are fixed")]
    fn with_at_most(
        max_edges: usize,
        automaton: &'a Automaton,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let (dfa, meter) = (&automaton.dfa, Meter::new(budget));
        let guards = if dfa.nodes() < 256 {
            BitVectors::with_small_cache()?
        } else {
            BitVectors::with_large_cache()?
        };
        let labeller = Labeller::new(automaton, &guards, budget);
        let mut labels = FxHashMap::<BitGuard, Option<Rc<str>>>::default();
        let mut room = max_edges;
        let mut edges_of = |diagram: Ref| -> Result<Option<Vec<Edge>>, Error> {
            budget.check()?;
            let mut edges = Vec::new();
            for (target, guard) in compile::edges(dfa, diagram, &guards, &meter)? {
                if !labels.contains_key(&guard) {
                    labels.insert(guard.clone(), labeller.label(&guard)?.map(Rc::from));
                }
                edges.extend(labels[&guard].clone().map(|label| Edge { target, label }));
                if edges.len() > room {
                    return Ok(None);
                }
            }
            room -= edges.len();
            guards.collect_garbage();
            Ok(Some(edges))
        };
        let Some(start) = edges_of(dfa.graph().start)? else { return Ok(None) };
        let mut is_reached = meter.filled(false, dfa.states())?;
        let mut pending: Vec<StateId> = start.iter().map(|edge| edge.target).collect();
        let mut states = Vec::new();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_reached[id.index()], true) {
                let Some(edges) = edges_of(dfa.graph().roots[id.index()])? else { return Ok(None) };
                pending.extend(edges.iter().map(|edge| edge.target));
                states.push(State { id, status: dfa.status()[id.index()], edges });
            }
        }
        states.sort_unstable_by_key(|state| state.id);
        let (variables, alphabet) = (&automaton.variables, automaton.alphabet.as_ref());
        Ok(Some(Self { variables, alphabet, start, states }))
    }

    /// The edges into the first states. An only one needs no label.
    fn entries(&self) -> impl Iterator<Item = (StateId, &str)> {
        let is_only = self.start.len() == 1;
        self.start.iter().map(move |edge| (edge.target, if is_only { "" } else { &*edge.label }))
    }
}

/// The colours of a state's inside and of its outline.
fn colours(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Accept => ("#c7ebd0", "#14662d"),
        Status::Reject => ("#ffffff", "#222222"),
        Status::Undefined => ("#eeeeee", "#777777"),
    }
}
