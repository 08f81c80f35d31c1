//! `mso implies` and `mso equiv`: two main formulas, with free variables matched by name.

use super::input::{FormulaArgs, FormulaList, Input};
use super::job::Job;
use super::output::{self, Exit};
use super::report::{Difference, Outcome};
use super::stage::WitnessFlags;
use crate::api::{Relation, Session};
use crate::{Comparison, Error, Program};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formulas: FormulaList,
    #[command(flatten)]
    flags: WitnessFlags,
}

pub(super) fn run(Args { formulas, flags }: Args, relation: Relation) -> Exit {
    let count = formulas.0.len();
    let Ok(pair) = <[_; 2]>::try_from(formulas.0) else {
        let error = Error::input(format!("a comparison takes two formulas, not {count}"));
        return output::fail(&error.with_help("give each as a file, as `-` or as `-e TEXT`"));
    };
    let inputs = pair.map(FormulaArgs::input);
    flags.run(|stage| compare(&stage.start(inputs[0].name()), inputs, relation))
}

fn compare(job: &Job<'_>, [first, second]: [Input; 2], relation: Relation) -> Exit {
    let [first_name, second_name] = match [first.name(), second.name()] {
        [a, b] if a == b => ["the first formula", "the second"].map(String::from),
        names => names,
    };
    job.conclude(|| {
        let (first, second) = (job.load(first)?, job.load(second)?);
        let inspect = |refuting: &Program, session: &Session<'_>| {
            job.note_program(refuting);
            job.note_stats(refuting, session);
        };
        let Comparison { holds, counterexample, warning } = first.main().compare(
            second.main(),
            relation,
            &job.budget,
            job.progress.watcher(),
            inspect,
        )?;
        job.warn(warning);
        let difference = counterexample.map(|assignment| {
            let value = |side: &Program| side.main().value_on(&assignment, &job.budget).ok();
            let own = if relation == Relation::Implies { Some(Some(true)) } else { value(&first) };
            let sides = own.zip(value(&second)).map(|(a, b)| [(first_name, a), (second_name, b)]);
            Difference { assignment, sides }
        });
        Ok(Outcome::Compared { relation, holds, difference })
    })
}
