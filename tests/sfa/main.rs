//! Symbolic automata against brute force, the `regex` crate and the papers' examples.

mod algebras;
mod alphabet;
mod limits;
mod minimizers;
mod operations;
mod regexes;
mod smt;

use mso::sfa::Minimizer;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const MINIMIZERS: [Minimizer; 4] =
    [Minimizer::Moore, Minimizer::Hopcroft, Minimizer::Symbolic, Minimizer::Incremental];

/// Makes a module of tests that run the generic function `$check` over each algebra.
macro_rules! over_each_algebra {
    ($check:ident) => {
        mod $check {
            $crate::over_each_algebra!($check: bits, integers, characters, strings, pairs);
        }
    };
    ($check:ident: $($alphabet:ident),*) => {$(
        #[test]
        fn $alphabet() -> $crate::Outcome {
            super::$check(&$crate::alphabet::$alphabet()?, &mut fastrand::Rng::with_seed(1))
        }
    )*};
}
use over_each_algebra;
