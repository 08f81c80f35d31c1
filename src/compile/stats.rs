//! What the compiler did: its costliest steps, and the one at hand.

use std::fmt;
use std::sync::Mutex;
use std::time::Duration;

use crate::limits::Tally;
use crate::logic::Uses;
use crate::syntax::ast::Span;

/// How many steps the log keeps.
const COSTLIEST: usize = 10;

/// A kind of step of the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Building the automaton of an atom or of a letter predicate.
    Atom,
    /// Running two automata side by side.
    Product,
    /// Eliminating quantified variables, with determinization.
    Projection,
    /// Fixing, inverting or reordering tracks.
    Relabelling,
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Atom => "atom",
            Self::Product => "product",
            Self::Projection => "projection",
            Self::Relabelling => "relabelling",
        })
    }
}

/// The size of an automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    /// Its states.
    pub states: usize,
    /// The decision nodes of its transitions.
    pub nodes: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows steps"))]
    pub span: Span,
    pub operation: Operation,
    pub inputs: [Option<Size>; 2],
    /// The way to determinize that was done first.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows steps"))]
    pub way: Option<&'static str>,
    /// How far the result had grown when a limit stopped it.
    pub reached: Option<Size>,
    /// The result before minimization, once it is known.
    pub built: Option<Size>,
    pub minimal: Option<Size>,
    pub building: Duration,
    pub minimizing: Duration,
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { states, nodes } = *self;
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        write!(f, "{states} state{} ({nodes} node{})", plural(states), plural(nodes))
    }
}

/// Describes a step that was not finished.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} for this subformula", self.operation)?;
        match self.inputs {
            [Some(a), Some(b)] => write!(f, ", from automata with {a} and {b},")?,
            [Some(only), None] => write!(f, ", from an automaton with {only},")?,
            _ => {}
        }
        match (self.built, self.reached) {
            (Some(built), _) => write!(f, " had {built} and was being minimized"),
            (None, Some(reached)) => write!(f, " had grown to {reached}"),
            (None, None) => f.write_str(" was under way"),
        }
    }
}

pub(crate) struct Log<'a> {
    pub steps: u64,
    /// The work of other compilers, which a race has set on the same questions.
    pub beside: Tally,
    /// The largest automaton before minimization.
    pub largest: Size,
    /// Costliest first.
    pub costliest: Vec<Step>,
    /// The step that a limit stopped.
    pub stopped: Option<Step>,
    pub uses: Uses,
    /// Where to publish each step as it begins, with the number of those before it.
    pub watcher: Option<&'a Mutex<Option<(u64, Step)>>>,
}

impl<'a> Log<'a> {
    pub(crate) fn new(watcher: Option<&'a Mutex<Option<(u64, Step)>>>) -> Self {
        let (beside, largest, uses) = Default::default();
        Self { steps: 0, beside, largest, costliest: Vec::new(), stopped: None, uses, watcher }
    }

    pub(super) fn begin(&self, step: &Step) {
        if let Some(mut current) = self.watcher.and_then(|watcher| watcher.lock().ok()) {
            *current = Some((self.steps, step.clone()));
        }
    }

    pub(super) fn record(&mut self, step: Step) {
        self.steps += 1;
        self.largest = self.largest.max(step.built.unwrap_or_default());
        self.rank(step);
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.steps += other.steps;
        self.largest = self.largest.max(other.largest);
        self.uses.add(&other.uses);
        other.costliest.into_iter().for_each(|step| self.rank(step));
    }

    fn rank(&mut self, step: Step) {
        let time = |step: &Step| step.building + step.minimizing;
        let rank = self.costliest.partition_point(|other| time(other) >= time(&step));
        if rank < COSTLIEST {
            self.costliest.truncate(COSTLIEST - 1);
            self.costliest.insert(rank, step);
        }
    }
}
