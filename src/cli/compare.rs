//! `mso implies` and `mso equiv`: two main formulas, with free variables matched by name.

use std::mem::ManuallyDrop;

use rustc_hash::FxHashSet;

use super::flags::Flags;
use super::input::{FormulaArgs, FormulaList};
use super::job::Job;
use super::output::{self, Exit};
use crate::api::Comparison;
use crate::format::report::{Difference, Outcome};
use crate::{Assignment, Error, Program};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formulas: FormulaList,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(Args { formulas, flags }: Args, relation: Comparison) -> Exit {
    let count = formulas.0.len();
    let Ok(pair) = <[_; 2]>::try_from(formulas.0) else {
        let error = Error::input(format!("a comparison takes two formulas, not {count}"));
        return output::fail(&error.with_help("give each as a file, as `-` or as `-e TEXT`"));
    };
    let [first, second] = pair.map(FormulaArgs::input);
    let solver = ManuallyDrop::new(flags.solver());
    let job = Job::start(&flags, &solver, first.name());
    let [first_name, second_name] = match [first.name(), second.name()] {
        [a, b] if a == b => ["the first formula", "the second"].map(String::from),
        names => names,
    };
    job.conclude(|| {
        let (first, second) = (job.load(first)?, job.load(second)?);
        let refuting = first.main().difference(second.main(), relation, &job.budget)?;
        let witness = {
            // Dropped before the two sides are evaluated, which need memory of their own.
            let mut session = job.session(&refuting);
            let witness = session.witness(refuting.main(), true);
            job.note_stats(&refuting, &session);
            witness?
        };
        let difference = witness.map(|assignment| {
            let value = |program| value_on(&job, program, &assignment).ok();
            let first =
                if relation == Comparison::Implies { Some(Some(true)) } else { value(&first) };
            let sides = first.zip(value(&second)).map(|(a, b)| [(first_name, a), (second_name, b)]);
            Difference { assignment, sides }
        });
        Ok(match relation {
            Comparison::Implies => Outcome::Implies(difference),
            Comparison::Equivalent => Outcome::Equivalent(difference),
        })
    })
}

/// The value of one side, on those of the variables that it declares.
fn value_on(job: &Job<'_>, program: &Program, both: &Assignment) -> Result<Option<bool>, Error> {
    let declared: FxHashSet<_> = program.variables().iter().map(|own| &own.name).collect();
    let mut own = both.clone();
    own.values.retain(|(name, _)| declared.contains(name));
    job.session(program).evaluate(program.main(), &own)
}
