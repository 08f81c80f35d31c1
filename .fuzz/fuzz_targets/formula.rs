//! Any text is an error, meets a limit, or has witnesses that evaluate as claimed.
//!
//! `cargo +nightly fuzz run formula fuzz/corpus/formula formulas`, after making the first folder.

#![no_main]

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::time::Duration;

use mso::{Error, Options, Solver};

static SOLVER: LazyLock<Solver> = LazyLock::new(|| {
    let mut options = Options::default();
    options.timeout = Some(Duration::from_millis(200));
    // This counts the whole process, and libFuzzer stops it at 2 GB.
    options.max_memory = Some(1536 << 20);
    options.threads = Some(NonZeroUsize::MIN);
    Solver::new(options)
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(program) = SOLVER.parse(text) else { return };
    for query in program.queries() {
        let Ok(answer) = query.check() else { return };
        for (witness, claimed) in [(answer.example, true), (answer.counterexample, false)] {
            match witness.map(|witness| query.evaluate(&witness)) {
                None | Some(Err(Error::Limit(..))) => {}
                Some(value) => assert_eq!(value.unwrap(), Some(claimed)),
            }
        }
    }
});
