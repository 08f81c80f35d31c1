//! The grammar's actions: they move what was read into the arena.

use bumpalo::Bump;

use super::ast::{Binder, Declaration, Expr, Form, Kind, Name, Span};
use super::limits::MAX_NUMBER;
use super::sources::Source;
use crate::Error;

pub(super) type Node<'a> = &'a Expr<'a>;

/// A name with its `where`, whose kind is not yet known.
type Variable<'a> = (Name<'a>, Option<Node<'a>>);

/// What stands between two `;` of one file.
pub(super) enum Item<'a> {
    Header {
        span: Span,
        is_string: bool,
    },
    Include(Name<'a>),
    /// `universe a, b`, which MONA accepts and ignores outside tree mode.
    Universes,
    Declaration(Declaration<'a>),
}

pub(super) struct Builder<'a, 'b> {
    pub arena: &'a Bump,
    pub source: &'b Source,
}

impl<'a> Builder<'a, '_> {
    pub(super) fn node(&self, start: u32, form: Form<'a>, end: u32) -> Node<'a> {
        self.arena.alloc(Expr { span: Span { start, end }, form })
    }

    pub(super) fn slice<T: Copy>(&self, items: Vec<T>) -> &'a [T] {
        self.arena.alloc_slice_copy(&items)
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

    pub(super) fn binders(&self, kind: Kind, variables: Vec<Variable<'a>>) -> &'a [Binder<'a>] {
        let binder = |(name, restriction)| Binder { kind, name, restriction };
        self.arena.alloc_slice_fill_iter(variables.into_iter().map(binder))
    }

    /// A parameter without a kind takes the previous one's.
    pub(super) fn parameters(
        &self,
        parameters: Vec<(Option<Kind>, Variable<'a>)>,
    ) -> Result<&'a [Binder<'a>], Error> {
        let mut previous = None;
        let binders = parameters.into_iter().map(|(kind, (name, restriction))| {
            previous = kind.or(previous);
            let kind = previous.ok_or_else(|| {
                let help = "put `var0` (Boolean), `var1` (position) or `var2` (set) before it";
                self.source.error(name.span, "the first parameter needs a kind").with_help(help)
            })?;
            Ok(Binder { kind, name, restriction })
        });
        self.arena.alloc_slice_try_fill_iter(binders).map(|binders| &*binders)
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
