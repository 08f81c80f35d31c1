//! The experiments of D'Antoni and Veanes, "Minimization of Symbolic Automata".
//!
//! `cargo bench --bench papers -- [FILTER] [--write]` prints a table for each experiment whose
//! name contains the filter. `--write` also puts the tables into `docs/experiments.md` and draws
//! them in `docs/plots/`.

mod measure;
mod minterms;
mod mso_families;
#[path = "../../src/format/plot.rs"]
mod plot;
mod random_dfas;
mod regexes;
mod string_int;
mod table;

use table::Table;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Experiment = fn() -> Outcome<Table>;

/// Each name is also that of a plot, and of a pair of markers in `docs/experiments.md`.
const EXPERIMENTS: &[(&str, Experiment)] = &[
    ("random-dfa-letters", random_dfas::by_letters),
    ("random-dfa-states", random_dfas::by_states),
    ("regexes", regexes::run),
    ("minterms", minterms::run),
    ("string-int", string_int::run),
    ("mso-chain-plain", || mso_families::plain("chain")),
    ("mso-chain-rewritten", || mso_families::rewritten("chain")),
    ("mso-marked-plain", || mso_families::plain("chain-marked")),
    ("mso-marked-rewritten", || mso_families::rewritten("chain-marked")),
    ("mso-other-plain", || mso_families::plain("chain-marked-other")),
    ("mso-other-rewritten", || mso_families::rewritten("chain-marked-other")),
    ("mso-guarded-plain", || mso_families::plain("chain-guarded")),
    ("mso-guarded-rewritten", || mso_families::rewritten("chain-guarded")),
];

fn main() -> Outcome {
    let (flags, filters): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|argument| argument.starts_with('-'));
    let has_flag = |name| flags.iter().any(|flag| flag == name);
    // `cargo test --all-targets` runs this program too, unoptimized and without the flag.
    if !has_flag("--bench") {
        return Ok(());
    }
    let chosen = |name: &str| filters.is_empty() || filters.iter().any(|part| name.contains(part));
    if !EXPERIMENTS.iter().any(|(name, _)| chosen(name)) {
        let names = Vec::from_iter(EXPERIMENTS.iter().map(|(name, _)| *name));
        eprintln!("no experiment matches; there are {}", names.join(", "));
    }
    for (name, run) in EXPERIMENTS.iter().filter(|(name, _)| chosen(name)) {
        let table = run()?;
        println!("{name}: {}, in milliseconds\n\n{}", table.title, table.to_markdown());
        if has_flag("--write") {
            table.write_to_docs(name)?;
        }
    }
    Ok(())
}
