//! Symbolic transducers: programs that turn one word into another, a letter at a time.
//!
//! A [`Transducer`] is read from the text of a `.st` file. It can be run, fused with the next one of
//! a pipeline, minimized, compared, and checked against a formula.
//!
//! ```
//! use mso::transducer::Transducer;
//! use mso::{Options, Solver};
//!
//! let options = Options::default();
//! let escape = Transducer::parse(
//!     r#"input char; output char; start s; end s;
//!        s -> s if x == '<' emit "&lt;";
//!        s -> s if x != '<' emit x;"#,
//!     &options,
//! )?;
//! let mut output = Vec::new();
//! Transducer::run(&[&escape], "1 < 2".as_bytes(), &mut output, &options)?;
//! assert_eq!(output, b"1 &lt; 2");
//!
//! // Escaping twice is escaping once.
//! let twice = escape.then(&escape, &options)?.minimize(&options)?;
//! assert_eq!(twice.difference(&escape, &options)?, None);
//!
//! // No output has a `<`, but one may have a `>`.
//! let without = |class: &str| {
//!     Solver::default().parse(&format!("m2l-str; alphabet unicode; ~matches(\"(?s).*{class}.*\");"))
//! };
//! assert!(escape.check(None, without("<")?.main(), &options)?.holds);
//! let refuted = escape.check(None, without(">")?.main(), &options)?;
//! assert_eq!(refuted.counterexample.unwrap().input, ['>' as u64]);
//! # Ok::<(), mso::Error>(())
//! ```

mod api;
mod check;
mod clean;
mod compare;
mod decide;
mod evaluate;
mod format;
mod fuse;
mod huffman;
mod letters;
mod liveness;
pub(crate) mod machine;
mod reach;
mod reduce;
pub(crate) mod run;
mod syntax;
pub(crate) mod term;

pub(crate) use self::check::{Finding, Language, check};
pub(crate) use self::compare::{Comparison, compare};
pub(crate) use self::decide::Workshop;
pub(crate) use self::evaluate::Evaluator;
pub(crate) use self::fuse::fuse_all;
pub(crate) use self::huffman::PrefixCode;
pub use self::letters::Type;
pub(crate) use self::reduce::reduce;
pub use crate::transducer::api::{
    Checked, Counterexample, Difference, Expression, Rejection, Rule, Transducer,
};
