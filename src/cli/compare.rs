//! `mso implies` and `mso equiv`: two main formulas, with free variables matched by name.

use rustc_hash::FxHashSet;

use super::flags::WitnessFlags;
use super::input::{FormulaArgs, FormulaList, Input};
use super::job::Job;
use super::output::{self, Exit};
use crate::api::Comparison;
use crate::format::report::{Difference, Outcome};
use crate::{Assignment, Diagnostic, Error, Program};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formulas: FormulaList,
    #[command(flatten)]
    flags: WitnessFlags,
}

pub(super) fn run(Args { formulas, flags }: Args, relation: Comparison) -> Exit {
    let count = formulas.0.len();
    let Ok(pair) = <[_; 2]>::try_from(formulas.0) else {
        let error = Error::input(format!("a comparison takes two formulas, not {count}"));
        return output::fail(&error.with_help("give each as a file, as `-` or as `-e TEXT`"));
    };
    let inputs = pair.map(FormulaArgs::input);
    flags.run(|stage| compare(&stage.start(inputs[0].name()), inputs, relation))
}

fn compare(job: &Job<'_>, [first, second]: [Input; 2], relation: Comparison) -> Exit {
    let [first_name, second_name] = match [first.name(), second.name()] {
        [a, b] if a == b => ["the first formula", "the second"].map(String::from),
        names => names,
    };
    job.conclude(|| {
        let (first, second) = (job.load(first)?, job.load(second)?);
        job.warn([&first, &second].into_iter().find_map(only_claims));
        let refuting = first.main().difference(second.main(), relation, &job.budget)?;
        job.note_program(&refuting);
        let witness = {
            // Dropped before the two sides are evaluated, which need memory of their own.
            let mut session = job.session(&refuting);
            let witness = session.witness(refuting.main(), true);
            job.note_stats(&refuting, &session);
            witness?
        };
        let difference = witness.map(|assignment| {
            let value = |program| value_on(job, program, &assignment).ok();
            let own =
                if relation == Comparison::Implies { Some(Some(true)) } else { value(&first) };
            let values = own.zip(value(&second));
            let is_empty = assignment.length == 0 && assignment.depth.unwrap_or(0) == 0;
            if let Some(values) = values.filter(|_| is_empty) {
                let sides = [(&first, values.0), (&second, values.1)];
                let is_undefined = sides
                    .iter()
                    .any(|(side, value)| (side.has_end() || side.has_extent()) && value.is_none());
                let model = if assignment.depth.is_some() { "tree" } else { "word" };
                job.warn(is_undefined.then(|| undefined_on_the_empty(model)));
            }
            let sides = values.map(|(a, b)| [(first_name, a), (second_name, b)]);
            Difference { assignment, sides }
        });
        Ok(match relation {
            Comparison::Implies => Outcome::Implies(difference),
            Comparison::Equivalent => Outcome::Equivalent(difference),
        })
    })
}

/// Two files of `verify`s would pass for equivalent, whatever they claim.
fn only_claims(program: &Program) -> Option<Diagnostic> {
    let message =
        "only main formulas are compared, and one side has `verify` claims but no main formula";
    (program.queries().len() > 1 && !program.has_main()).then(|| Diagnostic::new(message))
}

fn undefined_on_the_empty(model: &str) -> Diagnostic {
    let message = format!(
        "the empty {model} has no position, so a formula that quantifies over the {model}'s \
         positions is undefined on it, even with `all1`"
    );
    let help = format!("to compare on the other {model}s only, add `assert ex1 x: x = x;` to both");
    Diagnostic { help: Some(help), ..Diagnostic::new(message) }
}

/// The value of one side, on those of the variables that it declares.
fn value_on(job: &Job<'_>, program: &Program, both: &Assignment) -> Result<Option<bool>, Error> {
    let declared: FxHashSet<_> = program.variables().iter().map(|own| &own.name).collect();
    let mut own = both.clone();
    own.values.retain(|(name, _)| declared.contains(name));
    own.tree.take_if(|_| !program.has_extent());
    job.session(program).evaluate(program.main(), &own)
}
