//! Tree to core formula: names, types and restrictions are resolved, and what is left is a
//! hash-consed, two-valued formula over a handful of atoms.

mod alphabet;
mod atom;
mod claim;
mod constants;
mod declared;
mod depth;
mod doubt;
mod extent;
mod formula;
mod landmarks;
mod length;
mod lower;
mod nodes;
mod ordinary;
mod outline;
pub(crate) mod partition;
mod restrictions;
mod rewrite;
mod store;
mod substitute;
mod technique;
mod theory;
mod typing;

pub(crate) use alphabet::{Alphabet, Letters};
pub(crate) use atom::{Atom, Point};
pub(crate) use claim::Claim;
pub(crate) use declared::{Declared, Range};
pub(crate) use doubt::Bounds;
pub(crate) use formula::{Formula, NodeId, Shape, Var};
pub(crate) use lower::{Conventions, Outliner, Relowered, lower, lower_again};
pub(crate) use nodes::{Anchor, Forest, Link, NodeTerm};
pub(crate) use ordinary::{Fork, ForkKind, OrdinaryClaim, Semantics};
pub(crate) use outline::{Alternative, Case, Conjunct, Instance, Reason, Site};
pub(crate) use rewrite::Rewriter;
pub(crate) use store::Store;
pub(crate) use substitute::Replacement;
pub(crate) use technique::{Technique, Techniques, Uses};
pub(crate) use theory::{End, Export, External, Heading, Named, Role, Signature, Theory};
pub(crate) use typing::{Branching, Component, Constructor, Passage, Type, Typing};
