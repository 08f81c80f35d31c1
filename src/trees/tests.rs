//! Laws of the kernel, on seeded random automata and on those of random formulas.
//!
//! In tests every projection looks for a simulation at once, so these reach the pruning too.

mod compiled;
mod laws;
mod minimality;
mod values;

#[path = "../../tests/logic/trees"]
pub(crate) mod reference {
    pub(crate) mod evaluate;
    pub(crate) mod generate;
    pub(crate) mod program;
    #[expect(dead_code, reason = "the integration tests use the rest")]
    pub(crate) mod sample;
    pub(crate) mod world;
}

use std::sync::OnceLock;

use bumpalo::Bump;

use super::Gta;
use crate::compile::{Compiler, Log, Minimizer, Setting};
use crate::limits::Budget;
use crate::logic::{Conventions, Rewriter, Techniques, Theory, Uses, lower};
use crate::sfa::BitVectors;
use crate::syntax::{self, Sources};

/// `tests/logic/campaign.rs` says what the variables mean.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("MSO_FIRST_SEED").unwrap_or(0);
    first..first + setting("MSO_SEEDS").unwrap_or(usual)
}

/// The program, with its main formula rewritten.
pub(crate) fn theory(text: &str, budget: &Budget) -> Theory {
    let (arena, mut sources) = (Bump::new(), Sources::default());
    let root = sources.add("<test>", text.to_owned(), None).unwrap();
    let file = syntax::parse(&arena, &mut sources, root, false, budget).unwrap();
    let conventions = Conventions { allow_files: false, last_position_strings: false };
    let mut theory = lower(file, &sources, conventions, budget).unwrap();
    let (store, claim) =
        (std::sync::Arc::get_mut(&mut theory.store).unwrap(), &mut theory.claims[0]);
    Rewriter::run(store, vec![claim], Techniques::ALL, budget, &mut Uses::default()).unwrap();
    theory
}

pub(crate) fn compiler<'a>(
    theory: &Theory,
    techniques: Techniques,
    budget: &'a Budget,
) -> Compiler<'a, Gta> {
    static LETTERS: OnceLock<BitVectors> = OnceLock::new();
    let setting = Setting {
        techniques,
        minimizer: Minimizer::Diagram,
        threads: None,
        letters: &LETTERS,
        externals: &[],
        guide: theory.forest.as_ref().map(|forest| forest.guide.clone()),
        budget,
    };
    Compiler::new(&theory.store, setting, Log::new(None))
}
