//! Which questions a text asks. A missing main formula is `true`, so without these checks a
//! forgotten or misplaced keyword would get a yes.

use super::{Program, Query};
use crate::error::Error;
use crate::logic::Role;

impl Program {
    /// Fails unless a proof of the [claims](Self::claims) speaks of all that the text may claim.
    pub(crate) fn require_claims(&self) -> Result<(), Error> {
        self.require_some_claim()?;
        if self.has_claims() && self.theory.main_says_something {
            let message = "beside other claims, this main formula is neither assumed nor proved";
            let help = "make it a `verify` to claim it, an `assert` to assume it, or a `cover \"title\"` to ask for an example";
            return Err(self.error(self.theory.headings[0].span, message).with_help(help));
        }
        Ok(())
    }

    pub(crate) fn require_some_claim(&self) -> Result<(), Error> {
        if self.theory.has_main || self.has_claims() {
            return Ok(());
        }
        let message = format!(
            "nothing is claimed: `{}` has no `verify`, `cover` or main formula",
            self.name()
        );
        Err(Error::input(message).with_help("`verify \"title\" φ;` claims φ"))
    }

    /// Whether it has a `verify` or a `cover`.
    pub(crate) fn has_claims(&self) -> bool {
        self.theory.claims.len() > 1
    }

    fn without_main(&self, lacking: &str) -> Error {
        let error = Error::input(format!("`{}` has {lacking} to ask about", self.name()));
        match self.theory.headings.get(1) {
            Some(claim) => error.at(self.place(claim.span)).with_help(
                "only `prove` answers a `verify` or a `cover`; a main formula stands by itself",
            ),
            None => error.with_help("a main formula stands by itself, as in `var1 x; x > 2;`"),
        }
    }
}

impl Query<'_> {
    /// For a question about all assignments, which `true` would pass.
    pub(crate) fn require_formula(&self) -> Result<(), Error> {
        if self.role() == Role::Main && !self.program.theory.has_main {
            return Err(self.program.without_main("no main formula"));
        }
        Ok(())
    }

    /// For a question about its examples, of which `assert`s alone say something.
    pub(crate) fn require_examples(&self) -> Result<(), Error> {
        if self.require_formula().is_err() && !self.program.theory.has_assert {
            return Err(self.program.without_main("neither a main formula nor an `assert`"));
        }
        Ok(())
    }

    /// For a proof of this query alone, which must not pass for one of the claims beside it.
    pub(crate) fn require_sole_claim(&self) -> Result<(), Error> {
        self.require_formula()?;
        let claim = self.program.theory.headings.get(1).filter(|_| self.role() == Role::Main);
        claim.map_or(Ok(()), |claim| {
            let message = "this claim would be left out: only the main formula is checked";
            Err(self
                .program
                .error(claim.span, message)
                .with_help("make it part of the main formula"))
        })
    }

    /// Two files of claims would pass for equivalent, whatever they claim.
    pub(super) fn require_comparable(&self) -> Result<(), Error> {
        if self.program.has_claims() { self.require_formula() } else { self.require_examples() }
    }
}
