//! Seeds and solvers for the random tests. Environment variables make a long campaign of them:
//!
//! | variable | meaning |
//! |---|---|
//! | `MSO_SEEDS` | how many seeds each test takes |
//! | `MSO_FIRST_SEED` | the seed to begin with |
//! | `MSO_SIZE` | the size of the formulas that test the optimizations |
//!
//! ```text
//! MSO_SEEDS=5000 cargo test --release --test logic
//! ```

use std::num::NonZeroUsize;
use std::ops::Range;

use mso::{Options, Solver};

pub fn setting(name: &str) -> Option<u64> {
    let value = std::env::var(name).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{name} must be a number, not `{value}`")))
}

pub fn seeds(usual_count: u64) -> Range<u64> {
    let first = setting("MSO_FIRST_SEED").unwrap_or(0);
    first..first + setting("MSO_SEEDS").unwrap_or(usual_count)
}

pub fn options(rewrite: bool, threads: usize) -> Options {
    let mut options = Options::default();
    options.rewrite = rewrite;
    options.allow_files = true;
    options.threads = NonZeroUsize::new(threads);
    options
}

/// A solver without optimizations and one with them, each with a name for messages.
pub fn both_solvers() -> [(&'static str, Solver); 2] {
    [("plain", Solver::new(options(false, 1))), ("optimized", Solver::new(options(true, 1)))]
}

/// Shows the program under test when anything panics, be it an assertion or the library.
pub struct ShowOnPanic<'a> {
    pub seed: u64,
    pub text: &'a str,
}

impl Drop for ShowOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("MSO_FIRST_SEED={} MSO_SEEDS=1 repeats this:\n{}", self.seed, self.text);
        }
    }
}
