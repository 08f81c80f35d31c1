//! Transducers, through the library. The tests that are ignored need other programs:
//! `cargo test --test transducer -- --ignored`.

mod claims;
mod examples;
mod large;
mod minimal;
mod model;
mod peers;
mod random;
mod solver;
mod syntax;
mod terms;

use mso::Options;
use mso::transducer::{Rejection, Transducer};

fn options() -> Options {
    let mut options = Options::default();
    options.timeout = Some(std::time::Duration::from_secs(120));
    options
}

#[track_caller]
fn parse(text: &str) -> Transducer {
    Transducer::parse(text, &options()).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

fn path(name: &str) -> String {
    format!("{}/formulas/transducers/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn example(name: &str) -> Transducer {
    let loaded = Transducer::load(path(&format!("{name}.st")), &options()).unwrap();
    assert_eq!(loaded.warnings(), []);
    loaded
}

fn fuse(pipeline: &[Transducer]) -> Transducer {
    pipeline[1..].iter().fold(pipeline[0].clone(), |all, next| all.then(next, &options()).unwrap())
}

/// Minimized, written and read again.
fn minimize(transducer: &Transducer) -> Transducer {
    parse(&transducer.minimize(&options()).unwrap().to_string())
}

fn run(pipeline: &[Transducer], input: &[u8]) -> (Vec<u8>, Option<Rejection>) {
    let mut output = Vec::new();
    let rejection = Transducer::run(&Vec::from_iter(pipeline), input, &mut output, &options());
    (output, rejection.unwrap())
}

fn letters(text: &str) -> Vec<u64> {
    text.chars().map(u64::from).collect()
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MSO_SEEDS").map_or(usual, |it| it.parse::<u64>().unwrap().max(usual))
}
