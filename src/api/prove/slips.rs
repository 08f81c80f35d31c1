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
        let sets = (0..).map(Track).zip(&program.theory.variables);
        let sets = sets.filter(|(_, named)| named.var.kind() == Kind::Set);
        let mut open = session.search.add(|store| {
            let mut is_empty = |var| store.of_each_node(var, |_, _| Formula::constant(false));
            Ok(Vec::from_iter(sets.map(|(track, named)| (track, named, is_empty(named.var)))))
        })?;
        open.retain(|(_, _, is_empty)| !stated.contains(is_empty));
        // Each question is about all assumptions, and one example may have an element in every set.
        if open.len() > budget.tuning.many_assumed_variables {
            let has_elements = open.iter().map(|(_, _, is_empty)| !is_empty.clone());
            let all = session.search.add(|store| Ok(store.and(has_elements)))?;
            let steps = budget.tuning.filling_all_sets.at(open.len()) as u64;
            session
                .within(steps, |it| self.vacuity.is_possible(self.claim, &all, self.batch, it))?;
        }
        for (track, Named { name, span, .. }, is_empty) in open {
            if self.vacuity.has_seen_element(track)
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
