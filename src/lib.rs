//! A decision procedure for monadic second-order logic on words (WS1S and M2L-Str) and on binary
//! trees (WS2S and M2L-Tree), written in MONA's language.
//!
//! A [`Solver`] reads a [`Program`], each of whose [`Query`]s has a verdict, witnesses and an
//! [`Automaton`].
//!
//! ```
//! use mso::{Assignment, Solver, Value, Verdict};
//!
//! let program = Solver::default().parse("var1 x; var2 P; x > 2 & P = {0, x};")?;
//! let answer = program.main().check()?;
//! assert_eq!(answer.verdict, Verdict::Satisfiable);
//! assert_eq!(answer.example.unwrap().get("P"), Some(&Value::Set(vec![0, 3])));
//!
//! let other = Assignment::new(8).with("x", Value::Position(7)).with("P", Value::Set(vec![0, 7]));
//! assert_eq!(program.main().evaluate(&other)?, Some(true));
//! assert_eq!(program.main().automaton()?.variables().len(), 2);
//! # Ok::<(), mso::Error>(())
//! ```
//!
//! On trees, a position is a [`Node`]. Where these pages call a witness shortest, it is then least
//! in depth, and [`Program::draw`] shows it.
//!
//! ```
//! use mso::{Assignment, Format, Solver, Value};
//!
//! let program = Solver::default().parse("m2l-tree; var1 x; x.0 in $ & x.1 in $;")?;
//! let example = program.main().example()?.unwrap();
//! assert_eq!(program.draw(&example, Format::Text)?, "root  x\n├─0\n└─1\n");
//!
//! // Unless `with_tree` gives more, the tree has only the values' nodes and their ancestors.
//! let leaf = Assignment::default().with("x", Value::Node("root.1".parse()?));
//! assert_eq!(program.main().evaluate(&leaf)?, Some(false));
//! # Ok::<(), mso::Error>(())
//! ```
//!
//! With [`Options::logic`], a text is a temporal formula. An [`Automaton`] can be walked.
//!
//! Errors are values, and say where their cause is.
//!
//! ```
//! let error = mso::Solver::default().parse("var1 first;\nfirst < frist;").unwrap_err();
//! assert_eq!(error.to_string(), "<text>:2:9: `frist` is not declared");
//! assert_eq!(error.diagnostic().help.as_deref(), Some("did you mean `first`?"));
//! ```
//!
//! [`Options`] limit time and memory, and let another thread cancel the work.
//!
//! ```
//! use mso::{Cancel, Error, Limit, Options, Solver};
//!
//! let cancel = Cancel::new();
//! let mut options = Options::default();
//! options.timeout = Some(std::time::Duration::from_secs(60));
//! options.cancel = Some(cancel.clone());
//! let program = Solver::new(options).parse("var2 P; ex1 x: x in P & x + 60 in P;")?;
//!
//! std::thread::spawn(move || cancel.cancel());
//! assert!(matches!(program.main().automaton(), Err(Error::Limit(Limit::Cancelled, _))));
//! # Ok::<(), mso::Error>(())
//! ```
//!
//! [`sfa`] has symbolic automata over any alphabet, and their classical minimizers, and
//! [`transducer`] has programs on words, whose outputs can be checked against a formula.
//!
//! Without the default features `cli` and `svg`, the crate has no command and cannot write an
//! automaton as [`Format::Svg`], and needs neither clap, plotters nor layout-rs.

// docs/architecture.md has the order in which these build on each other.
mod answer;
mod api;
#[cfg(feature = "cli")]
#[doc(hidden)] // It is public only for the binary, the Python package and the benchmarks.
pub mod cli;
mod compile;
mod diagram;
mod error;
mod format;
mod limits;
mod logic;
mod picture;
mod search;
pub mod sfa;
mod syntax;
pub mod transducer;
mod trees;
mod words;

pub use answer::{
    Answer, Assignment, Automaton, Comparison, Consistency, Count, Explanation, Node, Passage,
    Proof, Value, Variable, Verdict,
};
pub use answer::{Letter, StateSpace, TreeAutomaton};
pub use api::{Edge, Limited, Logic, Options, Program, Query, Solver};
pub use compile::Minimizer;
pub use diagram::Status;
pub use error::{Diagnostic, Error, Place};
pub use format::Format;
pub use limits::{Cancel, Limit};
pub use syntax::ast::Kind;
pub use syntax::temporal::{Dialect, Next, Step};
