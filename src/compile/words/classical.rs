//! The bridge to the classical minimizers, which work on lists of transitions with oxidd guards.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::diagram::{Ref, StateId};
use crate::limits::{Bulky, Meter, Stop, deeper};
use crate::sfa;
use crate::sfa::{Algebra, BitGuard, BitVectors};
use crate::words::{Classes, Dfa};

const EDGES_BETWEEN_POLLS: usize = 256;

/// An algorithm that minimizes automata. All give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Minimizer {
    /// The minterm-free criterion on the kernel's shared decision diagrams. By far the fastest.
    #[default]
    Diagram,
    /// [`sfa::Minimizer::Moore`] on BDD guards.
    Moore,
    /// [`sfa::Minimizer::Hopcroft`] on BDD guards.
    Hopcroft,
    /// [`sfa::Minimizer::Symbolic`] on BDD guards.
    Symbolic,
    /// [`sfa::Minimizer::Incremental`] on BDD guards.
    Incremental,
}

impl Minimizer {
    #[cfg(feature = "cli")]
    pub(crate) const ALL: [(Self, &'static str); 5] = [
        (Self::Diagram, "diagram"),
        (Self::Moore, "moore"),
        (Self::Hopcroft, "hopcroft"),
        (Self::Symbolic, "symbolic"),
        (Self::Incremental, "incremental"),
    ];

    fn classical(self) -> Option<sfa::Minimizer> {
        match self {
            Self::Diagram => None,
            Self::Moore => Some(sfa::Minimizer::Moore),
            Self::Hopcroft => Some(sfa::Minimizer::Hopcroft),
            Self::Symbolic => Some(sfa::Minimizer::Symbolic),
            Self::Incremental => Some(sfa::Minimizer::Incremental),
        }
    }
}

/// The minimal automaton, and which of its states each of the given one's became.
pub(crate) fn minimize(
    dfa: &Dfa,
    minimizer: Minimizer,
    meter: &mut Meter<'_>,
    letters: &OnceLock<BitVectors>,
) -> Result<(Dfa, Classes), Stop> {
    let Some(classical) = minimizer.classical() else { return dfa.minimize_with_classes(meter) };
    let budget = meter.budget();
    let letters = match letters.get() {
        Some(letters) => letters,
        None => BitVectors::with_large_cache().map(|new| letters.get_or_init(|| new))?,
    };
    let lists = sfa::Sfa::without_states(letters.clone(), sfa::StateId::new(0));
    let (mut lists, mut unpolled) = (Bulky::new(lists, budget), 0);
    for &root in &dfa.graph().roots {
        let edges = edges(dfa, root, letters, meter)?;
        unpolled += edges.len();
        if unpolled >= EDGES_BETWEEN_POLLS {
            unpolled = 0;
            budget.check()?;
        }
        lists.make_room(edges.len())?;
        lists.push_state(
            false,
            edges.into_iter().map(|(to, guard)| (guard, sfa::StateId::new(to.0))),
        );
    }
    let labels: Vec<u8> = dfa.status().iter().map(|&status| status as u8).collect();
    let classes = Classes::new(sfa::classes(&lists, &labels, classical, budget)?);
    drop(lists);
    letters.collect_garbage();
    let minimal = dfa.quotient(&classes, meter)?.expect("equivalent states behave alike");
    Ok((minimal, classes))
}

/// The states that a diagram leads to, in order, each with its guard. A guard's bits are levels.
fn edges(
    dfa: &Dfa,
    diagram: Ref,
    letters: &BitVectors,
    meter: &Meter<'_>,
) -> Result<Vec<(StateId, BitGuard)>, Stop> {
    let done = Bulky::new(FxHashMap::default(), meter.budget());
    let mut finder = Edges { dfa, letters, meter, done, made: 0 };
    finder.find(diagram)?;
    Ok(finder.done.remove(&diagram).unwrap_or_default())
}

struct Edges<'a> {
    dfa: &'a Dfa,
    letters: &'a BitVectors,
    meter: &'a Meter<'a>,
    done: Bulky<'a, FxHashMap<Ref, Vec<(StateId, BitGuard)>>>,
    made: usize,
}

impl Edges<'_> {
    fn find(&mut self, diagram: Ref) -> Result<(), Stop> {
        if self.done.contains_key(&diagram) {
            return Ok(());
        }
        if diagram.is_leaf() {
            self.done.insert(diagram, vec![(diagram.state(), self.letters.top())]);
            return Ok(());
        }
        let node = self.dfa.graph().nodes[diagram.index()];
        deeper(|| self.find(node.low).and_then(|()| self.find(node.high)))?;
        let mut sides = [node.low, node.high].map(|child| self.done[&child].iter().peekable());
        let (mut edges, never) = (Vec::new(), self.letters.bottom());
        while let Some(target) = sides.iter_mut().filter_map(|side| Some(side.peek()?.0)).min() {
            let [low, high] = sides
                .each_mut()
                .map(|side| side.next_if(|edge| edge.0 == target).map_or(&never, |edge| &edge.1));
            edges.push((target, self.letters.branch(node.level, low, high)?));
            self.made += 1;
            if self.made.is_multiple_of(EDGES_BETWEEN_POLLS) {
                self.meter.budget().check()?;
            }
        }
        self.done.insert(diagram, edges);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::{Budget, Cancel, Limit};

    #[test]
    fn a_limit_is_seen_before_all_guards_are_made() {
        // Every state has a guard of its own.
        let step = |builder: &mut crate::words::Builder<'_, '_, u32>, state: Option<&u32>| {
            let Some(&level) = state else { return builder.leaf(0) };
            let (low, high) = (builder.leaf(level)?, builder.leaf((level + 1) % 2000)?);
            builder.node(level, low, high)
        };
        let tracks = (0..2000).map(crate::diagram::Track).collect();
        let (dfa, _) = Dfa::build(tracks, step, &mut Meter::new(&Budget::unlimited())).unwrap();
        let cancel = Cancel::new();
        cancel.cancel();
        let budget = Budget::new(None, None, Some(cancel));
        for (minimizer, name) in &Minimizer::ALL[1..] {
            let letters = OnceLock::new();
            let stopped = minimize(&dfa, *minimizer, &mut Meter::new(&budget), &letters).err();
            assert_eq!(stopped, Some(Limit::Cancelled.into()), "{name}");
            assert!(letters.get().unwrap().width() < 1000, "{name}");
        }
    }
}
