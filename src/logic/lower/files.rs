//! Lowering `import` and `export`.

use super::needs::{Need, PendingExport};
use super::scope::Symbol;
use super::{Lowering, named};
use crate::error::Error;
use crate::logic::{Claim, End, Export, External, ForkKind, Formula, Named, Var};
use crate::syntax::ast::{Expr, Name};

impl<'a> Lowering<'a> {
    fn require_files(&self, path: Name<'a>, keyword: &str) -> Result<(), Error> {
        if self.conventions.allow_files {
            return Ok(());
        }
        Err(self.error(
            path.span,
            format!("`{keyword}` needs access to files, which is not allowed here"),
        ))
    }

    pub(super) fn export(&mut self, path: Name<'a>, body: &'a Expr<'a>) -> Result<Formula, Error> {
        self.require_files(path, "export")?;
        let mark = self.needs.len();
        let truth = self.formula(body)?;
        let needs = self.needs_since(mark)?;
        self.needs.extend(needs.iter().cloned());
        let (path, span) = (path.text.to_owned(), path.span);
        self.exports.push(PendingExport { path, span, truth: truth.clone(), needs });
        Ok(truth)
    }

    pub(super) fn import(
        &mut self,
        path: Name<'a>,
        pairs: &[(Name<'a>, Name<'a>)],
    ) -> Result<Formula, Error> {
        self.require_files(path, "import")?;
        let (mut theirs, mut helpers, mark) = (Vec::new(), Vec::new(), self.definitions.len());
        for &(their, our) in pairs {
            let var = match self.resolve(our)? {
                Symbol::Free(var) => var,
                Symbol::Bound(bound) => {
                    helpers.extend(bound.term.map(|term| (bound.var, term.definition.clone())));
                    bound.var
                }
                _ => return Err(self.error(our.span, format!("`{}` is not a variable", our.text))),
            };
            self.named(our)?;
            theirs.push(named(their, var));
        }
        self.definitions.truncate(mark);
        // On trees there is no padding. An automaton that depends on their shape reads the hidden set.
        self.has_import = !self.is_on_trees();
        let extent = self.theory.signature().extent;
        let ours = Vec::from_iter(theirs.iter().map(|named| named.var).chain(extent));
        let externals = &mut self.theory.externals;
        let first = *self.externals.entry(path.span).or_insert_with(|| {
            externals.extend([false, true].map(|defined| {
                let (span, path, theirs) = (path.span, path.text.to_owned(), theirs.clone());
                External::Import { path, span, theirs, defined }
            }));
            externals.len() - 2
        });
        let all_positions = self.all_positions.map(|var| (var, var));
        let mut atom = |number: usize| {
            let atom = self.store().external(number, ours.clone());
            let atom = self.instantiate(&atom, all_positions.as_slice())?;
            Ok::<Formula, Error>(self.with_helpers(helpers.clone(), atom))
        };
        let (truth, defined) = (atom(first)?, atom(first + 1)?);
        if self.fork(ForkKind::Partial, path.span) {
            return Ok(self.partial(defined, truth));
        }
        self.needs.push(Need::Holds(defined));
        Ok(truth)
    }

    pub(super) fn finish_exports(&mut self) -> Result<(), Error> {
        for export in std::mem::take(&mut self.exports) {
            let needs = self.with_free_restrictions(export.needs)?;
            let mut vars: Vec<Var> = needs.iter().flat_map(Need::vars).copied().collect();
            vars.extend(&export.truth.vars);
            let end = self.theory.end.filter(|end| vars.contains(&end.var()));
            let hidden = self.all_positions.or(self.theory.signature().extent);
            vars.retain(|&var| Some(var) != hidden);
            vars.retain(|&var| Some(var) != self.theory.end.map(End::var));
            vars.retain(|var| {
                self.theory.alphabet.iter().all(|alphabet| !alphabet.bits.contains(var))
            });
            vars.sort();
            vars.dedup();
            let mut variables: Vec<Named> = Vec::new();
            for var in vars {
                let mut name = self.scope.name_of(var).unwrap_or("argument").to_owned();
                while variables.iter().any(|named| named.name == name) {
                    name.push('\'');
                }
                variables.push(Named { name, var, span: export.span });
            }
            let claim = Claim::new(self.all_hold(needs)?, export.truth);
            let (path, span) = (export.path, export.span);
            self.theory.exports.push(Export { path, span, variables, end, claim });
        }
        Ok(())
    }
}
