//! Limits and settings.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::compile::Minimizer;
use crate::error::Error;
use crate::limits::{Budget, Cancel};
use crate::logic::{Conventions, Techniques};
use crate::sfa::SmtSolver;
use crate::syntax::temporal::{Choices, Dialect, Next, Step};

/// The language of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Logic {
    /// MONA's.
    Mso,
    /// Linear temporal logic on finite traces, with past operators. A program in MONA's language is
    /// still read as one.
    Ltlf,
}

/// How a [`Solver`](crate::Solver) works. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The time that each call may take. No limit by default.
    pub timeout: Option<Duration>,
    /// The resident memory of the whole process, in bytes, at which a call gives up. By default
    /// it is somewhat less than the machine, or the process's control group, has to spare.
    pub max_memory: Option<u64>,
    /// Whether the memory limit counts only what the process gains during a call. That suits a
    /// program that has much memory of its own.
    pub counts_growth: bool,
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
    /// Whether a claim is proved if its premises can never hold, or a transducer accepts no input.
    /// Off by default.
    pub allow_vacuous: bool,
    /// By default it is [`Logic::Ltlf`] for a file that ends in `.ltlf`, and otherwise
    /// [`Logic::Mso`]. A temporal formula in a `.ltl` or `.pltl` file is then refused, since it is
    /// likely to be about infinite traces.
    pub logic: Option<Logic>,
    /// The notation of a temporal formula. By default it is [`Dialect::Plain`], but a word that
    /// other tools read otherwise, such as `Fdone`, is an error.
    pub dialect: Option<Dialect>,
    /// The reading of a plain `X`. By default it is weak in the dialects of Spot and Lydia and in a
    /// formula that also has `X[!]`, and otherwise strong.
    pub next: Option<Next>,
    /// Whether a temporal formula is read at the first step of a trace, even if it has past
    /// operators and no future ones.
    pub at_start: bool,
    /// Whether a temporal formula is read at the last step of a trace, whatever its operators.
    pub at_end: bool,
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
            allow_vacuous: false,
            counts_growth: false,
            logic: None,
            dialect: None,
            next: None,
            at_start: false,
            at_end: false,
            smt_solver: None,
            techniques: Techniques::ALL,
            last_position_strings: false,
        }
    }
}

impl Options {
    pub(super) fn conventions(&self) -> Conventions {
        Conventions {
            allow_files: self.allow_files,
            last_position_strings: self.last_position_strings,
        }
    }

    pub(super) fn temporal_choices(&self) -> Result<Choices, Error> {
        let step = match (self.at_start, self.at_end) {
            (true, true) => return Err(Error::input("`at_start` and `at_end` exclude each other")),
            (true, false) => Some(Step::First),
            (false, true) => Some(Step::Last),
            (false, false) => None,
        };
        Ok(Choices { dialect: self.dialect, next: self.next, step })
    }

    /// The limits of a call that starts now.
    pub(crate) fn budget(&self) -> Budget {
        let budget = Budget::new(self.timeout, self.max_memory, self.cancel.clone());
        if self.counts_growth { budget.counting_growth() } else { budget }
    }
}
