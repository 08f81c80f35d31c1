//! The grammar's actions: they move what was read into the arena.

use std::cell::Cell;

use bumpalo::Bump;

use super::ast::{Binder, Declaration, Expr, Form, Header, Kind, Name, Sort, Span, TreeCall};
use super::lexer::Token;
use super::limits::{MAX_NUMBER, MAX_OPEN, nested_too_deep};
use super::sources::Source;
use crate::error::Error;
use crate::limits::{Budget, Limit};

const CLOSINGS_PER_CHECK: usize = 4096;

pub(super) type Node<'a> = &'a Expr<'a>;

/// A name with its `where`, whose kind is not yet known.
type Variable<'a> = (Name<'a>, Option<Node<'a>>);

/// What stands between two `;` of one file.
pub(super) enum Item<'a> {
    Header(Header),
    Include(Name<'a>),
    Declaration(Declaration<'a>),
}

pub(super) struct Builder<'a, 'b> {
    pub arena: &'a Bump,
    source: &'b Source,
    budget: &'b Budget,
    /// The brackets and operators that have begun to wait for their right end, and those that have it.
    opened: Cell<usize>,
    closed: Cell<usize>,
    follows_minus: Cell<bool>,
    /// The limit that a list would have passed. The list was left empty, so the tree is of no use.
    stopped: Cell<Option<Limit>>,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub(super) fn new(arena: &'a Bump, source: &'b Source, budget: &'b Budget) -> Self {
        let (opened, closed, follows_minus, stopped) = Default::default();
        Self { arena, source, budget, opened, closed, follows_minus, stopped }
    }

    /// Sees each token on its way to the parser.
    #[inline]
    pub(super) fn admit(&self, token: Token, span: Span) -> Result<(), Error> {
        use Token::{
            CloseBrace, CloseParen, Iff, Implies, Let, Max, Min, Minus, Not, OpenBrace, OpenParen,
            Quantifier,
        };
        let follows_minus = self.follows_minus.replace(token == Minus);
        match token {
            OpenParen | OpenBrace | Not | Implies | Iff | Quantifier(_) | Let(_) | Min | Max => {}
            Minus if follows_minus => {}
            CloseParen | CloseBrace => return self.close(),
            _ => return self.go_on(),
        }
        self.opened.update(|count| count + 1);
        if self.opened.get() <= self.closed.get() + MAX_OPEN {
            return self.go_on();
        }
        Err(self.source.error(span, nested_too_deep()))
    }

    fn close(&self) -> Result<(), Error> {
        self.closed.update(|count| count + 1);
        if self.closed.get().is_multiple_of(CLOSINGS_PER_CHECK) {
            self.budget.check()?;
        }
        self.go_on()
    }

    #[inline]
    pub(super) fn go_on(&self) -> Result<(), Error> {
        self.stopped.get().map_or(Ok(()), |limit| Err(limit.into()))
    }

    /// The items in the arena, or none at a limit.
    fn list<T>(&self, items: impl ExactSizeIterator<Item = T>) -> &'a [T] {
        let mut poll = self.budget.poll();
        let list = self.budget.reserve(items.len() * size_of::<T>()).and_then(|()| {
            self.arena.alloc_slice_try_fill_iter(items.map(|item| poll.after(1).map(|()| item)))
        });
        list.inspect_err(|&limit| self.stopped.set(Some(limit))).map_or(&[], |list| list)
    }

    /// A node that is open to the right. Any number of those can end at one token.
    pub(super) fn nested(&self, start: u32, form: Form<'a>, end: u32) -> Result<Node<'a>, Error> {
        self.close().map(|()| self.node(start, form, end))
    }

    pub(super) fn node(&self, start: u32, form: Form<'a>, end: u32) -> Node<'a> {
        self.arena.alloc(Expr { span: Span { start, end }, form })
    }

    pub(super) fn slice<T: Copy>(&self, items: Vec<T>) -> &'a [T] {
        self.list(items.into_iter())
    }

    pub(super) fn operands(&self, mut first: Vec<Node<'a>>, last: Node<'a>) -> &'a [Node<'a>] {
        first.push(last);
        self.slice(first)
    }

    pub(super) fn name(&self, span: Span) -> Name<'a> {
        Name { text: self.arena.alloc_str(self.source.slice(span)), span }
    }

    /// The contents of a string literal. The span includes the quotes.
    pub(super) fn text(&self, span: Span) -> Name<'a> {
        Name { span, ..self.name(Span { start: span.start + 1, end: span.end - 1 }) }
    }

    pub(super) fn number(&self, span: Span) -> Result<i64, Error> {
        let number = self.source.slice(span).parse().ok().filter(|&number| number <= MAX_NUMBER);
        number.ok_or_else(|| {
            self.source.error(span, format!("this number is larger than the limit of {MAX_NUMBER}"))
        })
    }

    pub(super) fn binders(
        &self,
        (kind, sort): (Kind, Sort),
        universes: &'a [Name<'a>],
        variables: Vec<Variable<'a>>,
    ) -> &'a [Binder<'a>] {
        let binder = |(name, restriction)| Binder { kind, name, restriction, universes, sort };
        self.list(variables.into_iter().map(binder))
    }

    /// A parameter without a kind takes the previous one's.
    pub(super) fn parameters(
        &self,
        parameters: Vec<(Option<(Kind, Sort)>, Variable<'a>)>,
    ) -> Result<&'a [Binder<'a>], Error> {
        let Some(&(first, (name, _))) = parameters.first() else { return Ok(&[]) };
        let mut previous = first.ok_or_else(|| {
            let help = "put `var0` (Boolean), `var1` (position) or `var2` (set) before it";
            self.source.error(name.span, "the first parameter needs a kind").with_help(help)
        })?;
        Ok(self.list(parameters.into_iter().map(|(kind, (name, restriction))| {
            previous = kind.unwrap_or(previous);
            Binder { kind: previous.0, name, restriction, universes: &[], sort: previous.1 }
        })))
    }

    pub(super) fn tree_call(
        &self,
        keyword: Name<'a>,
        arguments: Vec<Node<'a>>,
        universes: &'a [Name<'a>],
    ) -> Form<'a> {
        Form::Tree(self.arena.alloc(TreeCall {
            keyword,
            arguments: self.slice(arguments),
            universes,
        }))
    }

    /// `pconst` is not reserved: it is special only where it is called.
    pub(super) fn call(&self, name: Name<'a>, arguments: Vec<Node<'a>>) -> Result<Form<'a>, Error> {
        match (name.text, arguments.as_slice()) {
            ("pconst", [number]) if !matches!(number.form, Form::Text(_)) => Ok(Form::Bits(number)),
            ("pconst", _) => Err(self.source.error(name.span, "`pconst` takes one integer")),
            _ => Ok(Form::Call(name, self.slice(arguments))),
        }
    }
}
