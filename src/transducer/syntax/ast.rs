//! The tree of a transducer. Its terms are one list, operands first, so that nothing recurses.

use crate::syntax::ast::Span;
use crate::transducer::term::Operator;

/// An index into [`Tree::nodes`].
pub(in crate::transducer) type Id = usize;

#[derive(Default)]
pub(in crate::transducer) struct Tree {
    pub nodes: Vec<(Node, Span)>,
    pub declarations: Vec<Declaration>,
}

pub(in crate::transducer) struct Declaration {
    pub span: Span,
    pub form: Form,
    /// Where its nodes end. They start where those of the one before end.
    pub nodes_end: Id,
}

/// A span stands for the name or the literal in it.
pub(in crate::transducer) enum Form {
    Version,
    Input(Span),
    Output(Span),
    Register(Span, Span, Id),
    Let(Span, Id),
    Start(Span, Vec<Emitted>),
    Rule(Rule),
}

pub(in crate::transducer) struct Rule {
    pub source: Span,
    /// A finalizer has none.
    pub target: Option<Span>,
    pub guard: Option<Id>,
    pub output: Vec<Emitted>,
    pub updates: Vec<(Span, Id)>,
}

#[derive(Clone, Copy)]
pub(in crate::transducer) enum Emitted {
    Term(Id),
    Text(Span),
}

#[derive(Clone, Copy)]
pub(in crate::transducer) enum Node {
    Number,
    Character,
    Truth(bool),
    Name,
    Group(Id),
    Not(Id),
    Negative(Id),
    Binary(Operator, Id, Id),
    /// A term, the start of a range, how the term compares with its end, and that end.
    In(Id, Id, Operator, Id),
    Choice(Id, Id, Id),
}

impl Tree {
    pub(in crate::transducer) fn add(&mut self, start: u32, node: Node, end: u32) -> Id {
        self.nodes.push((node, Span { start, end }));
        self.nodes.len() - 1
    }

    pub(in crate::transducer) fn binary(&mut self, operator: Operator, a: Id, b: Id) -> Id {
        let (first, last) = (self.nodes[a.min(b)].1, self.nodes[a.max(b)].1);
        self.add(first.start, Node::Binary(operator, a, b), last.end)
    }

    pub(in crate::transducer) fn declare(&mut self, span: Span, form: Form) {
        self.declarations.push(Declaration { span, form, nodes_end: self.nodes.len() });
    }
}
