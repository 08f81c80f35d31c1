//! What a temporal formula means, as the tree of a program in M2L-Str.
//!
//! Each operator becomes a quantifier over steps, with each operand once, and every node keeps the
//! place of its temporal text. So lowering shares equal subformulas, and errors, explanations and
//! conflicts point into that text.

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::ast::{Binary, Bounds, Form as Shape, MAX_NESTING, Part, Temporal, Unary};
use super::lexer::atom_name;
use super::{Dialect, Next};
use crate::error::Error;
use crate::limits::{Poll, deeper};
use crate::syntax::ast::{
    Arithmetic, Binder, Declaration, DeclarationForm, Expr, File, Form, Header, Kind, Name,
    Quantifier, Relation, Sort, Span,
};
use crate::syntax::sources::Source;

/// The set of all steps. No atom has a `"` in its name.
const STEPS: &str = "\"steps\"";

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
    pub dialect: Dialect,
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
    /// The program whose free sets are the `atoms`, with a main formula for each part.
    pub(super) fn program(
        &mut self,
        parts: &[Part<'_>],
        atoms: &[Name<'a>],
        read_at: super::Step,
    ) -> Result<File<'a>, Error> {
        let ends = parts.first().zip(parts.last());
        let span = ends.map_or_else(Span::default, |(first, last)| Span {
            start: first.formula.span.start,
            end: last.formula.span.end,
        });
        let make = self.make.at(span);
        let steps = Name { text: STEPS, span };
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
        ];
        let mut declarations = Vec::from(forms.map(|form| Declaration { span, form }));
        let now = if read_at == super::Step::Last { Step::Last } else { Step::First };
        for Part { formula, .. } in parts {
            let form = DeclarationForm::Formula(self.at(now, formula, 0)?);
            declarations.push(Declaration { span: formula.span, form });
        }
        let declarations = make.arena.alloc_slice_copy(&declarations);
        Ok(File { header: Header::default(), declarations })
    }

    fn at(&mut self, now: Step, formula: &Temporal<'_>, depth: usize) -> Result<Node<'a>, Error> {
        self.poll.after(16)?;
        if depth > MAX_NESTING {
            let message =
                format!("operators are nested more than {MAX_NESTING} deep, which is the limit");
            return Err(self.source.error(formula.span, message));
        }
        let make = self.make.at(formula.span);
        let is_plain_strong = self.next == Next::Strong;
        let resolved = |it: Bounds| Bounds { is_strong: it.is_strong || is_plain_strong, ..it };
        let mut at = |step, operand: &Temporal<'_>| deeper(|| self.at(step, operand, depth + 1));
        let [then, between] = [now.fresh(), now.fresh().fresh()];
        Ok(match formula.form {
            Shape::Atom => {
                let name = atom_name(self.source.slice(formula.span), self.dialect);
                let set = make.node(Form::Name(make.arena.alloc_str(&name)));
                make.relation(Relation::In, make.step(now), set)
            }
            Shape::Truth(value) => make.node(Form::Truth(value)),
            Shape::Last => make.ends_before(now, 1),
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
            Shape::Unary(Unary::NextAfter { steps, is_strong }, operand) => {
                let bounds = resolved(Bounds { from: steps, to: Some(steps), is_strong });
                if bounds.is_strong {
                    make.eventually_in(now, bounds, at(then, operand)?)
                } else {
                    make.always_in(now, bounds, at(then, operand)?)
                }
            }
            Shape::Unary(Unary::EventuallyIn(bounds), operand) => {
                make.eventually_in(now, resolved(bounds), at(then, operand)?)
            }
            Shape::Unary(Unary::AlwaysIn(bounds), operand) => {
                make.always_in(now, resolved(bounds), at(then, operand)?)
            }
            Shape::Unary(operator, operand) => {
                use Unary::*;
                let direction =
                    if operator.is_past() { Direction::Past } else { Direction::Future };
                let reaches = match operator {
                    Eventually | Always | Once | Historically => make.ordered(direction, now, then),
                    _ => make.adjacent(direction, now, then),
                };
                let is_universal =
                    matches!(operator, WeakNext | Always | WeakYesterday | Historically)
                        || operator == Next && !is_plain_strong;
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
            Shape::Binary(Binary::Xor, a, b) => {
                make.not(make.node(Form::Iff(at(now, a)?, at(now, b)?)))
            }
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
            Shape::Binary(Binary::WeakUntil, a, b) => {
                make.weak_until(now, at(then, a)?, at(between, b)?)
            }
            Shape::Binary(Binary::StrongRelease, a, b) => {
                make.not(make.weak_until(now, make.not(at(then, a)?), make.not(at(between, b)?)))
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

    /// At every step from `now` on, `meanwhile` holds or `goal` has held by then. The former is read
    /// at the first new step, and the latter at the second.
    fn weak_until(self, now: Step, meanwhile: Node<'a>, goal: Node<'a>) -> Node<'a> {
        let [then, between] = [now.fresh(), now.fresh().fresh()];
        let [from_now, by_then] =
            [(now, between), (between, then)].map(|(x, y)| self.ordered(Direction::Future, x, y));
        let has_held = self.some(between, &[from_now, by_then, goal]);
        self.every(then, self.ordered(Direction::Future, now, then), self.or([meanwhile, has_held]))
    }

    /// `holds` is read at the first new step. With a weak next, it is enough that the trace ends early.
    fn eventually_in(self, now: Step, bounds: Bounds, holds: Node<'a>) -> Node<'a> {
        let found = self.some(now.fresh(), &[self.within(now, bounds), holds]);
        if bounds.is_strong {
            return found;
        }
        self.or([self.ends_before(now, bounds.to.unwrap_or(bounds.from)), found])
    }

    fn always_in(self, now: Step, bounds: Bounds, holds: Node<'a>) -> Node<'a> {
        if bounds.is_strong {
            let weak = Bounds { is_strong: false, ..bounds };
            return self.not(self.eventually_in(now, weak, self.not(holds)));
        }
        self.every(now.fresh(), self.within(now, bounds), holds)
    }

    /// That the first new step lies so far after `now`.
    fn within(self, now: Step, Bounds { from, to, .. }: Bounds) -> Node<'a> {
        let compare = |relation, steps| {
            self.relation(relation, self.step(now.fresh()), self.after(now, steps))
        };
        match to {
            None => compare(Relation::GreaterEqual, from),
            Some(to) if to == from => compare(Relation::Equal, from),
            Some(to) => {
                self.and(&[compare(Relation::GreaterEqual, from), compare(Relation::LessEqual, to)])
            }
        }
    }

    /// That fewer than so many steps follow.
    fn ends_before(self, now: Step, steps: u16) -> Node<'a> {
        self.relation(Relation::NotIn, self.after(now, steps), self.node(Form::Name(STEPS)))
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
        self.relation(Relation::Equal, self.step(later), self.after(earlier, 1))
    }

    fn after(self, step: Step, steps: u16) -> Node<'a> {
        let offset = self.node(Form::Number(steps.into()));
        self.node(Form::Arithmetic(Arithmetic::Add, self.step(step), offset))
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

    fn or(self, cases: [Node<'a>; 2]) -> Node<'a> {
        self.node(Form::Or(self.arena.alloc(cases)))
    }

    fn not(self, operand: Node<'a>) -> Node<'a> {
        self.node(Form::Not(operand))
    }

    fn node(self, form: Form<'a>) -> Node<'a> {
        self.arena.alloc(Expr { span: self.span, form })
    }
}
