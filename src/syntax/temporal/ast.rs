//! The tree of a temporal formula.

use crate::syntax::ast::Span;

/// The limit on operators inside each other, and on a bound. Each level is up to three of a program,
/// which has a limit of its own.
pub(super) const MAX_NESTING: usize = 50_000;

/// A named requirement, or the only formula of a text.
#[derive(Clone, Copy)]
pub(in crate::syntax) struct Part<'a> {
    pub name: Option<Span>,
    pub formula: &'a Temporal<'a>,
}

#[derive(Clone, Copy)]
pub(in crate::syntax) struct Temporal<'a> {
    pub span: Span,
    pub form: Form<'a>,
}

#[derive(Clone, Copy)]
pub(in crate::syntax) enum Form<'a> {
    /// Its name is found through its span.
    Atom,
    Truth(bool),
    Last,
    Unary(Unary, &'a Temporal<'a>),
    Binary(Binary, &'a Temporal<'a>, &'a Temporal<'a>),
    All(&'a [&'a Temporal<'a>]),
    Any(&'a [&'a Temporal<'a>]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Unary {
    Not,
    /// A plain `X`, which is one of the next two.
    Next,
    StrongNext,
    WeakNext,
    Eventually,
    Always,
    /// `X[3]` or `X[3!]`
    NextAfter {
        steps: u16,
        is_strong: bool,
    },
    EventuallyIn(Bounds),
    AlwaysIn(Bounds),
    Yesterday,
    WeakYesterday,
    Once,
    Historically,
}

impl Unary {
    pub(super) fn is_past(self) -> bool {
        matches!(self, Self::Yesterday | Self::WeakYesterday | Self::Once | Self::Historically)
    }
}

/// The steps ahead that `F[2:4]` or `G[2:!]` speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) struct Bounds {
    pub from: u16,
    pub to: Option<u16>,
    /// Whether it has a `!`, and so is short for a formula with `X[!]`, and not with a plain `X`.
    pub is_strong: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Binary {
    Implies,
    Iff,
    Xor,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
    Since,
}
