//! Likely mistakes in a model, which leave its proofs right and useless.

use rustc_hash::FxHashSet;

use super::Batch;
use super::vacuity::Vacuity;
use crate::api::{Program, Session};
use crate::diagram::Track;
use crate::error::Diagnostic;
use crate::limits::Stop;
use crate::logic::{Alternative, Claim, Formula, Named, Point};
use crate::syntax::ast::Kind;

const LAST_STEP: &str =
    "an `assert` about `t + 1` also speaks of the last position, unless `t + 1 in $ =>` guards it";

pub(super) fn unused_parameters(program: &Program) -> impl Iterator<Item = Diagnostic> {
    program.theory.unused_parameters.iter().map(|&span| {
        let name = program.sources[0].text(span);
        Diagnostic::new(format!("the parameter `{name}` is never used"))
            .at(program.place(span))
            .with_help(format!("is another name in its place? If not, call it `_{name}`"))
    })
}

/// Questions about what can happen where a proved claim is defined. A limit ends them, and the
/// warnings so far stand.
pub(super) struct Inspection<'a> {
    pub claim: &'a Claim,
    pub batch: &'a Batch<'a>,
    pub vacuity: &'a mut Vacuity,
    pub warnings: &'a mut Vec<Diagnostic>,
}

impl Inspection<'_> {
    /// Warns of the outermost ones that can never hold, in any of the calls that lead to them.
    pub(super) fn dead_alternatives(
        &mut self,
        alternatives: &[Alternative],
        session: &mut Session<'_>,
    ) -> Result<(), Stop> {
        let (mut taken, mut dead) = (FxHashSet::default(), Vec::new());
        let mut waiting = Vec::from_iter(alternatives.iter().rev());
        while let Some(Alternative { site, holds, inner }) = waiting.pop() {
            if self.vacuity.is_possible(self.claim, holds, self.batch, session)? {
                taken.insert(site.span);
                waiting.extend(inner.iter().rev());
            } else {
                dead.push(site);
            }
        }
        let program = session.program;
        for site in dead.into_iter().filter(|site| taken.insert(site.span)) {
            let within =
                site.calls.last().map(|&call| format!("in the call at {}, ", program.place(call)));
            let help = "it contradicts itself, the rest of the premises or the `assert`s";
            self.warnings.push(
                Diagnostic::new(
                    "this alternative of a premise can never hold, so the proof says nothing of it",
                )
                .at(program.place(site.span))
                .with_help(within.unwrap_or_default() + help),
            );
        }
        Ok(())
    }

    pub(super) fn only_the_empty_word(&mut self, session: &mut Session<'_>) -> Result<(), Stop> {
        let theory = &session.program.theory;
        let Some(end) = theory.end.filter(|_| theory.alphabet.is_some()) else { return Ok(()) };
        let has_letter =
            session.search.add(|store| Ok(store.less(Point::constant(0), end.var().into())))?;
        if !self.vacuity.is_possible(self.claim, &has_letter, self.batch, session)? {
            self.warnings.push(
                Diagnostic::new("the `assert`s leave no word but the empty one")
                    .with_help(LAST_STEP),
            );
        }
        Ok(())
    }

    /// Warns of the free sets that the `assert`s keep empty, unless they say so in as many words.
    pub(super) fn empty_sets(&mut self, session: &mut Session<'_>) -> Result<(), Stop> {
        let Session { program, budget, .. } = *session;
        let assumed = vec![self.claim.as_written().defined.clone()];
        let stated =
            FxHashSet::from_iter(session.search.add(|store| store.flatten(assumed, budget))?);
        for (track, Named { name, var, span }) in (0..).map(Track).zip(&program.theory.variables) {
            if var.kind() != Kind::Set || self.vacuity.has_seen_element(track) {
                continue;
            }
            let is_empty = session
                .search
                .add(|store| Ok(store.of_each_node(*var, |_, _| Formula::constant(false))))?;
            if stated.contains(&is_empty)
                || self.vacuity.is_possible(self.claim, &!is_empty, self.batch, session)?
            {
                continue;
            }
            let help = if program.has_end() {
                LAST_STEP
            } else {
                "so the proofs say nothing of its elements"
            };
            self.warnings.push(
                Diagnostic::new(format!("the `assert`s leave `{name}` no value but the empty set"))
                    .at(program.place(*span))
                    .with_help(help),
            );
        }
        Ok(())
    }
}
