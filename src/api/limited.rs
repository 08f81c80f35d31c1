//! A program under other limits than those of its solver.

use super::{Options, Program, Query};

/// A program whose questions have the timeout, the memory limit, the threads and the switch of some [`Options`].
#[derive(Clone, Copy, Debug)]
pub struct Limited<'a> {
    pub(super) program: &'a Program,
    pub(super) limits: &'a Options,
}

impl Program {
    /// The program with the limits of `options` in place of its solver's. Other settings stay.
    ///
    /// ```
    /// use mso::{Error, Limit, Options, Solver};
    ///
    /// let program = Solver::default().parse("var2 P; ex1 x: x in P & x + 60 in P;")?;
    /// let mut brief = Options::default();
    /// brief.timeout = Some(std::time::Duration::from_millis(10));
    /// assert!(matches!(program.limited(&brief).main().automaton(), Err(Error::Limit(Limit::Timeout, _))));
    /// assert!(program.main().example()?.is_some());
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn limited<'a>(&'a self, options: &'a Options) -> Limited<'a> {
        Limited { program: self, limits: options }
    }

    pub(super) fn with_own_limits(&self) -> Limited<'_> {
        self.limited(&self.solver.options)
    }
}

impl<'a> Limited<'a> {
    /// As [`Program::main`].
    pub fn main(self) -> Query<'a> {
        Query { program: self.program, index: 0, limits: self.limits }
    }

    /// As [`Program::queries`].
    pub fn queries(self) -> impl ExactSizeIterator<Item = Query<'a>> {
        (0..self.program.theory.claims.len()).map(move |index| Query { index, ..self.main() })
    }
}
