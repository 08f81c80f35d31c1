//! The tree of a temporal formula.

use crate::syntax::ast::Span;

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
    Yesterday,
    WeakYesterday,
    Once,
    Historically,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Binary {
    Implies,
    Iff,
    Until,
    WeakUntil,
    Release,
    Since,
}
