//! What a temporal formula means, as the tree of a program in M2L-Str.
//!
//! Each operator becomes a quantifier over steps, with each operand once, and every node keeps the
//! place of its temporal text. So lowering shares equal subformulas, and errors, explanations and
//! conflicts point into that text.

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::ast::{Binary, Form as Shape, Temporal, Unary};
use super::{Next, atom_name};
use crate::Error;
use crate::budget::Poll;
use crate::logic::deeper;
use crate::syntax::ast::{
    Arithmetic, Binder, Declaration, DeclarationForm, Expr, File, Form, Header, Kind, Name,
    Quantifier, Relation, Sort, Span,
};
use crate::syntax::sources::Source;

/// The set of all steps. No atom has a `"` in its name.
const STEPS: &str = "\"steps\"";
/// Each level is up to three of a program, which has a limit of its own.
const MAX_NESTING: usize = 50_000;

type Node<'a> = &'a Expr<'a>;

/// Where a subformula is read.
#[derive(Clone, Copy)]
enum Step {
    First,
    Last,
    /// At the bound variable with this number, modulo three.
    Bound(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Future,
    Past,
}

pub(super) struct Translator<'a, 'b> {
    pub source: &'b Source,
    pub make: Maker<'a>,
    pub next: Next,
    pub poll: Poll<'b>,
}

/// Makes nodes with one place.
#[derive(Clone, Copy)]
pub(super) struct Maker<'a> {
    arena: &'a Bump,
    /// An operator needs at most two beside the step that it is read at.
    variables: [&'a str; 3],
    span: Span,
}

impl<'a> Translator<'a, '_> {
    /// The program whose free sets are the `atoms`.
    pub(super) fn program(
        &mut self,
        formula: &Temporal<'_>,
        atoms: &[Name<'a>],
        at_end: bool,
    ) -> Result<File<'a>, Error> {
        let (body, make) = (
            self.at(if at_end { Step::Last } else { Step::First }, formula, 0)?,
            self.make.at(formula.span),
        );
        let steps = Name { text: STEPS, span: formula.span };
        let set = |name| Binder {
            kind: Kind::Set,
            name,
            restriction: None,
            universes: &[],
            sort: Sort::Plain,
        };
        let not_empty = Binder { restriction: Some(make.is_step(Step::First)), ..set(steps) };
        let forms = [
            DeclarationForm::Variables(make.arena.alloc([not_empty])),
            DeclarationForm::AllPos(steps),
            DeclarationForm::Variables(
                make.arena.alloc_slice_fill_iter(atoms.iter().copied().map(set)),
            ),
            DeclarationForm::Formula(body),
        ];
        let declarations =
            make.arena.alloc(forms.map(|form| Declaration { span: formula.span, form }));
        Ok(File { header: Header::default(), declarations })
    }

    fn at(&mut self, now: Step, formula: &Temporal<'_>, depth: usize) -> Result<Node<'a>, Error> {
        self.poll.after(16)?;
        if depth > MAX_NESTING {
            let message =
                format!("operators are nested more than {MAX_NESTING} deep, which is the limit");
            return Err(self.source.error(formula.span, message));
        }
        let (make, plain_next) = (self.make.at(formula.span), self.next);
        let name = atom_name(self.source.slice(formula.span));
        let mut at = |step, operand: &Temporal<'_>| deeper(|| self.at(step, operand, depth + 1));
        let [then, between] = [now.fresh(), now.fresh().fresh()];
        Ok(match formula.form {
            Shape::Atom => make.relation(
                Relation::In,
                make.step(now),
                make.node(Form::Name(make.arena.alloc_str(name))),
            ),
            Shape::Truth(value) => make.node(Form::Truth(value)),
            Shape::Last => {
                make.relation(Relation::NotIn, make.after(now), make.node(Form::Name(STEPS)))
            }
            Shape::All(operands) | Shape::Any(operands) => {
                let parts = operands.iter().map(|operand| at(now, operand));
                let parts = &*make.arena.alloc_slice_copy(&parts.collect::<Result<Vec<_>, _>>()?);
                make.node(if let Shape::All(_) = formula.form {
                    Form::And(parts)
                } else {
                    Form::Or(parts)
                })
            }
            Shape::Unary(Unary::Not, operand) => make.not(at(now, operand)?),
            Shape::Unary(operator, operand) => {
                use Unary::*;
                let is_past = matches!(operator, Yesterday | WeakYesterday | Once | Historically);
                let direction = if is_past { Direction::Past } else { Direction::Future };
                let reaches = match operator {
                    Eventually | Always | Once | Historically => make.ordered(direction, now, then),
                    _ => make.adjacent(direction, now, then),
                };
                let is_universal =
                    matches!(operator, WeakNext | Always | WeakYesterday | Historically)
                        || operator == Next && plain_next == super::Next::Weak;
                let holds = at(then, operand)?;
                if is_universal {
                    make.every(then, reaches, holds)
                } else {
                    make.some(then, &[reaches, holds])
                }
            }
            Shape::Binary(Binary::Implies, a, b) => {
                make.node(Form::Implies(at(now, a)?, at(now, b)?))
            }
            Shape::Binary(Binary::Iff, a, b) => make.node(Form::Iff(at(now, a)?, at(now, b)?)),
            Shape::Binary(Binary::Until, a, b) => {
                make.until(Direction::Future, now, at(between, a)?, at(then, b)?)
            }
            Shape::Binary(Binary::Since, a, b) => {
                make.until(Direction::Past, now, at(between, a)?, at(then, b)?)
            }
            Shape::Binary(Binary::Release, a, b) => make.not(make.until(
                Direction::Future,
                now,
                make.not(at(between, a)?),
                make.not(at(then, b)?),
            )),
            // At every step from now on, a holds or b has held by then.
            Shape::Binary(Binary::WeakUntil, a, b) => {
                let [from_now, by_then] = [(now, between), (between, then)]
                    .map(|(x, y)| make.ordered(Direction::Future, x, y));
                let cases =
                    [at(then, a)?, make.some(between, &[from_now, by_then, at(between, b)?])];
                make.every(
                    then,
                    make.ordered(Direction::Future, now, then),
                    make.node(Form::Or(make.arena.alloc(cases))),
                )
            }
        })
    }
}

impl Step {
    fn fresh(self) -> Self {
        if let Self::Bound(number) = self { Self::Bound((number + 1) % 3) } else { Self::Bound(0) }
    }
}

impl<'a> Maker<'a> {
    pub(super) fn new(arena: &'a Bump, atoms: &FxHashSet<&str>) -> Self {
        let variables = ["step", "step'", "step''"].map(|name| {
            let mut name = name.to_owned();
            while atoms.contains(&*name) {
                name.insert(0, '_');
            }
            &*arena.alloc_str(&name)
        });
        Self { arena, variables, span: Span::default() }
    }

    fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// `goal` is read at the first new step after `now`, and `meanwhile` at the second.
    fn until(
        self,
        direction: Direction,
        now: Step,
        meanwhile: Node<'a>,
        goal: Node<'a>,
    ) -> Node<'a> {
        let [then, between] = [now.fresh(), now.fresh().fresh()];
        let strictly =
            if direction == Direction::Future { Relation::Less } else { Relation::Greater };
        let range = [
            self.ordered(direction, now, between),
            self.relation(strictly, self.step(between), self.step(then)),
        ];
        let all_along = self.every(between, self.and(&range), meanwhile);
        self.some(then, &[self.ordered(direction, now, then), goal, all_along])
    }

    fn ordered(self, direction: Direction, from: Step, to: Step) -> Node<'a> {
        let relation = if direction == Direction::Future {
            Relation::LessEqual
        } else {
            Relation::GreaterEqual
        };
        self.relation(relation, self.step(from), self.step(to))
    }

    fn adjacent(self, direction: Direction, from: Step, to: Step) -> Node<'a> {
        let (earlier, later) = if direction == Direction::Future { (from, to) } else { (to, from) };
        self.relation(Relation::Equal, self.step(later), self.after(earlier))
    }

    fn after(self, step: Step) -> Node<'a> {
        self.node(Form::Arithmetic(Arithmetic::Add, self.step(step), self.node(Form::Number(1))))
    }

    fn some(self, step: Step, parts: &[Node<'a>]) -> Node<'a> {
        self.quantified(
            Quantifier::Exists,
            step,
            self.and(&[&[self.is_step(step)], parts].concat()),
        )
    }

    fn every(self, step: Step, premise: Node<'a>, conclusion: Node<'a>) -> Node<'a> {
        let body = Form::Implies(self.and(&[self.is_step(step), premise]), conclusion);
        self.quantified(Quantifier::All, step, self.node(body))
    }

    fn quantified(self, quantifier: Quantifier, step: Step, body: Node<'a>) -> Node<'a> {
        let Form::Name(text) = self.step(step).form else {
            unreachable!("only a fresh step is bound")
        };
        let name = Name { text, span: self.span };
        let binder = Binder {
            kind: Kind::Position,
            name,
            restriction: None,
            universes: &[],
            sort: Sort::Plain,
        };
        self.node(Form::Quantified(quantifier, self.arena.alloc([binder]), body))
    }

    fn is_step(self, step: Step) -> Node<'a> {
        self.relation(Relation::In, self.step(step), self.node(Form::Name(STEPS)))
    }

    fn step(self, step: Step) -> Node<'a> {
        self.node(match step {
            Step::First => Form::Number(0),
            Step::Last => Form::Max(self.node(Form::Name(STEPS))),
            Step::Bound(number) => Form::Name(self.variables[number]),
        })
    }

    fn relation(self, relation: Relation, a: Node<'a>, b: Node<'a>) -> Node<'a> {
        self.node(Form::Relation(relation, a, b))
    }

    fn and(self, parts: &[Node<'a>]) -> Node<'a> {
        self.node(Form::And(self.arena.alloc_slice_copy(parts)))
    }

    fn not(self, operand: Node<'a>) -> Node<'a> {
        self.node(Form::Not(operand))
    }

    fn node(self, form: Form<'a>) -> Node<'a> {
        self.arena.alloc(Expr { span: self.span, form })
    }
}
