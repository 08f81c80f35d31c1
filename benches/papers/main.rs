//! The experiments of D'Antoni and Veanes, "Minimization of Symbolic Automata".
//!
//! `cargo bench --bench papers -- [FILTER] [--write]` prints a table for each experiment whose
//! name contains the filter. `--write` also puts the tables into `docs/experiments.md` and draws
//! them in `docs/plots/`.

mod measure;
mod minterms;
mod mso_families;
mod random_dfas;
mod regexes;
mod report;
mod string_int;
mod table;

use report::Report;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Experiment = fn() -> Outcome<Report>;

/// Each name is also that of any plot, and of a pair of markers in `docs/experiments.md`.
const EXPERIMENTS: &[(&str, Experiment)] = &[
    ("random-dfa-letters", || random_dfas::by_letters()?.lines()),
    ("random-dfa-states", || random_dfas::by_states()?.lines()),
    ("regexes", || regexes::run()?.points()),
    ("minterms", || minterms::run()?.lines()),
    ("string-int", || string_int::over_pairs()?.lines()),
    ("string-int-z3", || string_int::over_z3()?.lines()),
    ("mso-chain-plain", || mso_families::plain("chain")?.lines()),
    ("mso-reach", mso_families::reach),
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
        if name.ends_with("z3")
            && std::process::Command::new("z3").arg("-version").output().is_err()
        {
            println!("{name}: left out, since `z3` is not on the PATH\n");
            continue;
        }
        let report = run()?;
        println!("{name}: {}, {}\n\n{}", report.title, report.unit, report.to_markdown());
        if has_flag("--write") {
            report.write_to_docs(name)?;
        }
    }
    Ok(())
}
