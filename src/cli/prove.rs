//! `mso prove`: whether the claims of some files hold.

use super::input::{FormulaArgs, FormulaList};
use super::output::{self, Exit};
use super::report::{Outcome, Tally};
use super::stage::{Stage, WitnessFlags};
use crate::api::Prover;
use crate::logic::Role;
use crate::{Error, Program, Query};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formulas: FormulaList,
    /// Prove only the claims with this title, or for one without a title, this number
    #[arg(long, value_name = "TITLE")]
    only: Vec<String>,
    /// Accept a claim whose premises can never hold
    #[arg(long)]
    allow_vacuous: bool,
    #[command(flatten)]
    flags: WitnessFlags,
}

pub(super) fn run(Args { formulas, only, allow_vacuous, mut flags }: Args) -> Exit {
    flags.common.allow_vacuous = allow_vacuous;
    flags.run(|stage| prove(formulas, only, stage, flags.common.json))
}

fn prove(formulas: FormulaList, only: Vec<String>, stage: &Stage<'_>, is_json: bool) -> Exit {
    let count = formulas.0.len();
    let (mut tally, mut exit) = (Tally::default(), Exit::Done);
    let mut selection = Selection { is_met: vec![false; only.len()], only, titles: Vec::new() };
    for (index, input) in formulas.0.into_iter().map(FormulaArgs::input).enumerate() {
        let job = stage.start(input.name());
        let file = (count > 1).then_some(job.name.as_str());
        let is_last = index + 1 == count;
        let loaded = job.load(input).and_then(|program| {
            let claims = selection.pick(&program)?;
            // Before the work, so that the exports are not written.
            selection.unmet().filter(|_| is_last && tally.unread == 0).map_or(Ok(()), Err)?;
            if claims.contains(&true) {
                program.export(&job.budget)?;
            }
            Ok((program, claims))
        });
        let (program, is_picked) = match loaded {
            Ok(loaded) => loaded,
            Err(error) => {
                tally.unread += 1;
                exit = exit.max(job.answer(None, file, Outcome::Failed(error)));
                continue;
            }
        };
        let claims = Vec::from_iter(
            program.claims().zip(is_picked).filter_map(|(it, is_picked)| is_picked.then_some(it)),
        );
        let mut prover = Prover::new(claims.iter().copied());
        let mut session = job.session(&program);
        let ask = |_| {
            let outcome =
                prover.prove_next(&mut session).map_or_else(Outcome::Failed, Outcome::Proved);
            job.note_stats(&program, &session);
            tally.count(&outcome);
            outcome
        };
        exit = exit.max(job.answer_all(&claims, file, true, ask));
        tally.claims += claims.len();
        if is_last {
            // The exit frees them faster.
            std::mem::forget(session);
            std::mem::forget(program);
        } else {
            drop(session);
        }
    }
    if tally.claims > 0 {
        // Only a figure can meet a limit.
        _ = stage.gallery.add(|page| writeln!(page, "{tally}"));
        if !is_json && !stage.gallery.is_alone {
            output::print_answer(exit, |out| writeln!(out, "{tally}"));
        }
    }
    exit
}

/// The claims that `--only` asks for.
struct Selection {
    only: Vec<String>,
    is_met: Vec<bool>,
    /// The first titles that there are, for advice.
    titles: Vec<String>,
}

impl Selection {
    /// Whether it has each of the claims. Who names some does not ask about a main formula beside them.
    fn pick(&mut self, program: &Program) -> Result<Vec<bool>, Error> {
        if self.only.is_empty() { program.require_claims() } else { program.require_some_claim() }?;
        Ok(program.claims().map(|claim| self.has(claim)).collect())
    }

    fn has(&mut self, claim: Query<'_>) -> bool {
        const MAX_TITLES: usize = 1000;
        const MAX_TITLE_BYTES: usize = 200;
        if self.only.is_empty() {
            return true;
        }
        let name = match (claim.title(), claim.role()) {
            (Some(title), _) => title.to_owned(),
            (None, Role::Verify(number)) => number.to_string(),
            (None, _) => "0".to_owned(),
        };
        let wishes = self.only.iter().zip(&mut self.is_met).filter(|(wish, _)| **wish == name);
        let is_wanted = wishes.map(|(_, is_met)| *is_met = true).count() > 0;
        if claim.title().is_some()
            && self.titles.len() < MAX_TITLES
            && name.len() <= MAX_TITLE_BYTES
        {
            self.titles.push(name);
        }
        is_wanted
    }

    /// A misspelt title must not pass for a proof.
    fn unmet(&self) -> Option<Error> {
        let (wish, _) = self.only.iter().zip(&self.is_met).find(|(_, is_met)| !**is_met)?;
        let error = Error::input(format!("no claim has the title \"{wish}\""));
        Some(match self.titles.iter().min_by_key(|title| strsim::levenshtein(wish, title)) {
            Some(nearest) => error.with_help(format!("the nearest is \"{nearest}\"")),
            None => error,
        })
    }
}
