//! Merges classes of equivalent states, and puts the result in canonical form.
//!
//! Numbering breadth first jumps all over the automaton. So one pass in order first reduces it to
//! a compact table of numbers, and only that table is jumped over.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// The reachable classes of `dfa` as an automaton; `classes` are numbered by their first members.
/// Each takes the transitions of that member, which keeps the language even if only some
/// equivalent states share a class.
pub(super) fn quotient<A: Algebra>(
    dfa: &Sfa<A>,
    classes: &[u32],
    meter: &Meter,
) -> Result<Sfa<A>, Limit> {
    u32::try_from(dfa.transition_count()).map_err(|_| Limit::Memory)?;
    let mut guards = Guards { algebra: dfa.algebra(), list: Vec::new(), numbers: <_>::default() };
    let (mut rows, mut edges, mut scratch) = (Vec::new(), Vec::new(), Vec::new());
    for state in dfa.states() {
        meter.step()?;
        if classes[state.index()] as usize != rows.len() {
            continue;
        }
        scratch.clear();
        scratch
            .extend(dfa.transitions(state).iter().map(|t| (classes[t.target.index()], &t.guard)));
        scratch.sort_unstable_by_key(|&(class, _)| class);
        let start = edges.len();
        for parallel in scratch.chunk_by(|a, b| a.0 == b.0) {
            let guard = guards.union(parallel.iter().map(|&(_, guard)| guard), meter)?;
            edges.extend(guard.map(|guard| Edge { guard, target: parallel[0].0 }));
        }
        edges[start..].sort_unstable_by_key(|edge| &guards.list[edge.guard as usize].1);
        rows.push((start as u32..edges.len() as u32, dfa.is_accepting(state)));
    }

    let mut queue = vec![classes[dfa.initial().index()]];
    let mut state_of = vec![u32::MAX; rows.len()];
    state_of[queue[0] as usize] = 0;
    let (mut new_rows, mut new_edges) = (Vec::new(), Vec::new());
    while let Some(&class) = queue.get(new_rows.len()) {
        let (range, accepting) = &rows[class as usize];
        meter.steps(range.len())?;
        for &Edge { guard, target } in &edges[range.start as usize..range.end as usize] {
            let state = &mut state_of[target as usize];
            if *state == u32::MAX {
                *state = queue.len() as u32;
                queue.push(target);
            }
            new_edges.push(Edge { guard, target: *state });
        }
        new_rows.push((range.len(), *accepting));
    }

    let mut result = Sfa::without_states(dfa.algebra().clone(), StateId(0));
    let mut transitions = (new_edges.into_iter())
        .map(|edge| (guards.list[edge.guard as usize].0.clone(), StateId(edge.target)));
    for (degree, accepting) in new_rows {
        meter.steps(degree)?;
        result.make_room(degree)?;
        result.push_state(accepting, transitions.by_ref().take(degree));
    }
    Ok(result)
}

struct Edge {
    /// An index into [`Guards::list`].
    guard: u32,
    target: u32,
}

/// Numbers the satisfiable guards, so that each is asked for its witness only once.
struct Guards<'a, A: Algebra> {
    algebra: &'a A,
    list: Vec<(A::Guard, A::Letter)>,
    numbers: FxHashMap<A::Guard, u32>,
}

impl<A: Algebra> Guards<'_, A> {
    /// The number of the union of `parts`, unless that is empty.
    fn union<'g>(
        &mut self,
        mut parts: impl Iterator<Item = &'g A::Guard>,
        meter: &Meter,
    ) -> Result<Option<u32>, Limit>
    where
        A::Guard: 'g,
    {
        let Some(mut union) = parts.next().map(Cow::Borrowed) else { return Ok(None) };
        meter.step()?;
        for part in parts {
            meter.step()?;
            union = Cow::Owned(self.algebra.or(&union, part)?);
        }
        if let Some(&number) = self.numbers.get(&*union) {
            return Ok(Some(number));
        }
        Ok(self.algebra.witness(&union).map(|witness| {
            let number = self.list.len() as u32;
            self.numbers.insert((*union).clone(), number);
            self.list.push((union.into_owned(), witness));
            number
        }))
    }
}
