//! The bridge to the classical minimizers, which work on lists of transitions with oxidd guards.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::automaton::{Classes, Dfa, Meter, Ref, StateId, Stop};
use crate::guard::{Algebra, BitGuard, BitVectors};
use crate::logic::deeper;
use crate::sfa;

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
    let letters = letters.get_or_init(BitVectors::with_large_cache);
    let mut builder = sfa::Builder::new(letters.clone());
    for &root in &dfa.graph().roots {
        let source = builder.add_state(false);
        for (target, guard) in edges(dfa, root, letters, meter)? {
            builder.add_transition(source, guard, sfa::StateId::new(target.0));
        }
    }
    // All states exist, so building can only fail for their number.
    let lists = builder.build(sfa::StateId::new(0)).map_err(|_| crate::Limit::Memory)?;
    let labels: Vec<u8> = dfa.status().iter().map(|&status| status as u8).collect();
    let classes = Classes::new(sfa::classes(&lists, &labels, classical, meter.budget())?);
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
    let mut finder = Edges { dfa, letters, meter, done: FxHashMap::default(), made: 0 };
    finder.find(diagram)?;
    Ok(finder.done.remove(&diagram).unwrap_or_default())
}

struct Edges<'a> {
    dfa: &'a Dfa,
    letters: &'a BitVectors,
    meter: &'a Meter<'a>,
    done: FxHashMap<Ref, Vec<(StateId, BitGuard)>>,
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
            if self.made.is_multiple_of(1024) {
                self.meter.budget().check()?;
            }
        }
        self.done.insert(diagram, edges);
        Ok(())
    }
}
