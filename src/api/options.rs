//! Limits and settings.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::budget::{Budget, Cancel};
use crate::compile::Minimizer;
use crate::guard::SmtSolver;
use crate::logic::{Dialect, Techniques};

/// How a [`Solver`](crate::Solver) works. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The time that each call may take. No limit by default.
    pub timeout: Option<Duration>,
    /// The resident memory of the whole process, in bytes, at which a call gives up. By default
    /// it is somewhat less than the machine, or the process's control group, has to spare.
    pub max_memory: Option<u64>,
    /// A switch with which another thread can stop the calls.
    pub cancel: Option<Cancel>,
    /// The most threads that a call uses; by default, as many as there are processors. Results
    /// do not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// The algorithm that minimizes after every step.
    pub minimizer: Minimizer,
    /// Whether to optimize, as by default, or to follow the plain induction on the formula.
    pub rewrite: bool,
    /// Whether programs may use `include`, `import` and `export`. Off by default.
    pub allow_files: bool,
    /// The SMT solver for those terms of a [transducer](crate::transducer) whose diagrams blow up.
    /// None by default.
    pub smt_solver: Option<SmtSolver>,
    /// The optimizations that `rewrite` stands for.
    pub(crate) techniques: Techniques,
    /// Whether `m2l-str` is read as `mona -m` reads it.
    pub(crate) last_position_strings: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: None,
            max_memory: None,
            cancel: None,
            threads: None,
            minimizer: Minimizer::default(),
            rewrite: true,
            allow_files: false,
            smt_solver: None,
            techniques: Techniques::ALL,
            last_position_strings: false,
        }
    }
}

impl Options {
    pub(super) fn dialect(&self) -> Dialect {
        Dialect { allow_files: self.allow_files, last_position_strings: self.last_position_strings }
    }

    /// The limits of a call that starts now.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.timeout, self.max_memory, self.cancel.clone())
    }
}
