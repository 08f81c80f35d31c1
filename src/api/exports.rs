//! Carrying out a program's `export`s.
//!
//! The library does so when it reads a program. A command waits until its question is accepted, so
//! that one which is refused writes nothing.

use std::path::Path;

use super::{Prepared, Program, Session};
use crate::compile::Handover;
use crate::diagram::Status;
use crate::error::Error;
use crate::format::{self, is_same_file};
use crate::limits::Budget;
use crate::logic::Export;

impl Program {
    /// Writes the exports, unless that was done. On trees it gives the automata that they have built.
    pub(crate) fn export(&self, budget: &Budget) -> Result<&Handover, Error> {
        if let Some(done) = self.exported.get() {
            return Ok(done);
        }
        let done = self.write_exports(budget)?;
        Ok(self.exported.get_or_init(|| done))
    }

    /// The same for the two programs of one question, both of which have read their imports.
    pub(crate) fn export_with(&self, other: &Self, budget: &Budget) -> Result<(), Error> {
        for (program, other) in [(self, other), (other, self)] {
            for export in program.theory.exports.iter().filter(|_| program.exported.get().is_none())
            {
                program.check_export(export)?;
                if other.inputs().any(|input| is_same_file(input, Path::new(&export.path))) {
                    let message =
                        format!("cannot write `{}`: the other formula reads it", export.path);
                    let error = program.error(export.span, message);
                    return Err(error.with_help(
                        "run `mso check` on this file first, and then leave out the `export`",
                    ));
                }
            }
        }
        self.export(budget)?;
        other.export(budget).map(drop)
    }

    fn write_exports(&self, budget: &Budget) -> Result<Handover, Error> {
        if self.theory.exports.is_empty() {
            return Ok(Handover::default());
        }
        self.theory.exports.iter().try_for_each(|export| self.check_export(export))?;
        let mut session = Session::new(self, budget, None);
        for export in &self.theory.exports {
            let path = Path::new(&export.path);
            let (claim, signature) = (&export.claim, export.signature(&self.theory));
            let written = match signature.forest {
                Some(_) => Prepared::TreeMona(&session.tree_automaton_of(claim, signature)?)
                    .save(path, budget),
                None => Prepared::Mona(&session.automaton_of(claim, signature)?, Status::Undefined)
                    .save(path, budget),
            };
            written.map_err(|error| error.at(self.place(export.span)))?;
        }
        Ok(self.forest().map(|_| session.search.tree_compiler().hand_over()).unwrap_or_default())
    }

    /// Whoever runs a formula may not have read it, so it must not cost them a file.
    fn check_export(&self, export: &Export) -> Result<(), Error> {
        let path = Path::new(&export.path);
        let located = |error: Error| error.at(self.place(export.span));
        format::check_writable(path).map_err(located)?;
        let fault = if self.sources[0].paths().any(|source| is_same_file(source, path)) {
            "is a source of this program"
        } else if format::would_lose_data(path).map_err(located)? {
            "holds something other than an automaton"
        } else {
            return Ok(());
        };
        let message = format!("`export` does not replace `{}`, which {fault}", export.path);
        Err(self.error(export.span, message).with_help("export to another file"))
    }
}

impl Session<'_> {
    /// Writes the program's exports. Each question does so before its work, once it is accepted.
    pub(crate) fn export(&mut self) -> Result<(), Error> {
        if !self.has_exported {
            let handover = self.program.export(self.budget)?;
            if self.program.is_on_trees() {
                self.search.tree_compiler().take_over(handover);
            }
            self.has_exported = true;
        }
        Ok(())
    }
}
