//! The atoms of core formulas, and the constructors that keep them in one normal form.

use std::sync::Arc;

use super::{Formula, Link, NodeTerm, Passage, Replacement, Shape, Store, Var};
use crate::syntax::ast::Kind;

/// A position variable plus an integer, or an integer alone. Unlike the user's terms it does not
/// stop at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub var: Option<Var>,
    pub offset: i64,
}

impl Point {
    pub(crate) fn constant(offset: i64) -> Self {
        Self { var: None, offset }
    }

    pub(crate) fn plus(self, more: i64) -> Self {
        Self { var: self.var, offset: self.offset + more }
    }
}

impl From<Var> for Point {
    fn from(var: Var) -> Self {
        Self { var: Some(var), offset: 0 }
    }
}

/// Ascending ranges of numbers, each with its first and its last, that do not touch.
pub(crate) type Ranges = Arc<[(i64, i64)]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Boolean(Var),
    /// The point is an element of the set; false where the point is negative.
    Member(Point, Var),
    /// `x + gap <= y`, with a gap of at least 1.
    Before(Var, i64, Var),
    /// `x + gap = y`, with a gap of at least 0.
    Equal(Var, i64, Var),
    /// The position lies in one of the ranges, which are neither negative nor missing.
    Among(Var, Ranges),
    SameSet(Var, Var),
    /// The position lies in the word. Padding can make it so, so this says something only next to
    /// formulas that depend on padding.
    Inside(Var),
    /// An automaton from outside the logic, by its number in the theory, on these variables. At
    /// the listed places it reads a set but gets a position, which stands for all those before it.
    External(usize, Vec<Var>, Vec<usize>),
    /// Only on trees.
    Node(NodeTerm, Link),
    /// On trees, the set is the nodes of one value of the types. Each space has a passage.
    Value(Var, Arc<[Passage]>),
}

impl Atom {
    /// The position and the constant that the atom equates.
    pub(super) fn fixed_position(&self) -> Option<(Var, i64)> {
        match *self {
            Self::Among(var, ref ranges) if ranges.len() == 1 && ranges[0].0 == ranges[0].1 => {
                Some((var, ranges[0].0))
            }
            _ => None,
        }
    }

    /// The greatest number that it names.
    pub(crate) fn distance(&self) -> i64 {
        match *self {
            Self::Member(at, _) => at.offset.abs(),
            Self::Before(_, gap, _) | Self::Equal(_, gap, _) => gap,
            Self::Among(_, ref ranges) => ranges.last().map_or(0, |&(_, last)| last),
            Self::Boolean(_) | Self::SameSet(..) | Self::Inside(_) | Self::External(..) => 0,
            Self::Value(..) => 0,
            Self::Node(ref node, _) => node.path.len() as i64,
        }
    }

    pub(super) fn rename(&self, mut rename: impl FnMut(Var) -> Var) -> Self {
        match *self {
            Self::Boolean(b) => Self::Boolean(rename(b)),
            Self::Member(at, set) => {
                Self::Member(Point { var: at.var.map(&mut rename), ..at }, rename(set))
            }
            Self::Before(x, gap, y) => Self::Before(rename(x), gap, rename(y)),
            Self::Equal(x, gap, y) => Self::Equal(rename(x), gap, rename(y)),
            Self::Among(x, ref ranges) => Self::Among(rename(x), ranges.clone()),
            Self::Inside(x) => Self::Inside(rename(x)),
            Self::Node(ref node, ref link) => {
                Self::Node(node.rename(&mut rename), link.rename(rename))
            }
            Self::Value(set, ref passages) => Self::Value(rename(set), passages.clone()),
            Self::SameSet(a, b) => Self::SameSet(rename(a), rename(b)),
            Self::External(number, ref vars, ref ends) => {
                Self::External(number, vars.iter().copied().map(rename).collect(), ends.clone())
            }
        }
    }
}

impl Store {
    pub(super) fn atom(&mut self, atom: Atom) -> Formula {
        self.intern(&Shape::Atom(atom))
    }

    pub(crate) fn boolean(&mut self, var: Var) -> Formula {
        self.atom(Atom::Boolean(var))
    }

    pub(crate) fn member(&mut self, point: Point, set: Var) -> Formula {
        if point.var.is_none() && point.offset < 0 {
            return Formula::constant(false);
        }
        self.atom(Atom::Member(point, set))
    }

    /// `a <= b`
    pub(crate) fn at_most(&mut self, a: Point, b: Point) -> Formula {
        let gap = a.offset - b.offset;
        match (a.var, b.var) {
            (Some(x), Some(y)) if x != y && gap >= 1 => self.atom(Atom::Before(x, gap, y)),
            (Some(x), Some(y)) if x != y => !self.atom(Atom::Before(y, 1 - gap, x)),
            (Some(x), None) => self.among(x.into(), [(0, -gap)]),
            (None, Some(y)) => !self.among(y.into(), [(0, gap - 1)]),
            _ => Formula::constant(gap <= 0),
        }
    }

    pub(crate) fn less(&mut self, a: Point, b: Point) -> Formula {
        self.at_most(a.plus(1), b)
    }

    pub(crate) fn equal(&mut self, a: Point, b: Point) -> Formula {
        let gap = a.offset - b.offset;
        match (a.var, b.var) {
            (Some(x), Some(y)) if x != y && gap >= 0 => self.atom(Atom::Equal(x, gap, y)),
            (Some(x), Some(y)) if x != y => self.atom(Atom::Equal(y, -gap, x)),
            (Some(x), None) => self.among(x.into(), [(-gap, -gap)]),
            (None, Some(y)) => self.among(y.into(), [(gap, gap)]),
            _ => Formula::constant(gap == 0),
        }
    }

    /// The point lies in one of the ranges, which may come in any order, overlap or be empty.
    pub(crate) fn among(
        &mut self,
        point: Point,
        ranges: impl IntoIterator<Item = (i64, i64)>,
    ) -> Formula {
        let shifted =
            ranges.into_iter().map(|(a, b)| ((a - point.offset).max(0), b - point.offset));
        let mut ranges: Vec<(i64, i64)> = shifted.filter(|(first, last)| first <= last).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        match (point.var, ranges.first()) {
            (_, None) => Formula::constant(false),
            (None, Some(&(first, _))) => Formula::constant(first == 0),
            (Some(x), _) => self.atom(Atom::Among(x, ranges.into())),
        }
    }

    pub(crate) fn same_set(&mut self, a: Var, b: Var) -> Formula {
        if a == b { Formula::constant(true) } else { self.atom(Atom::SameSet(a, b)) }
    }

    pub(crate) fn inside(&mut self, position: Var) -> Formula {
        self.atom(Atom::Inside(position))
    }

    pub(crate) fn external(&mut self, number: usize, vars: Vec<Var>) -> Formula {
        self.atom(Atom::External(number, vars, Vec::new()))
    }

    /// The atom with `replacement` in the place of `var`.
    pub(super) fn substitute_in_atom(
        &mut self,
        atom: &Atom,
        var: Var,
        replacement: &Replacement,
    ) -> Formula {
        let variable = |own: Var| match *replacement {
            Replacement::Var(new) if own == var => new,
            _ => own,
        };
        let point = |own: Var| match *replacement {
            Replacement::Point(new) if own == var => new,
            _ => variable(own).into(),
        };
        match (atom, replacement) {
            (&Atom::SameSet(a, b), Replacement::Nodes(nodes)) => self
                .has_just(if a == var { b } else { a }, |store, it| {
                    store.among_nodes(&it.into(), nodes)
                }),
            (Atom::External(..), Replacement::Node(node)) => {
                self.bind(atom, var, |store, helper| store.same_node(node, &helper.into()))
            }
            (Atom::External(..) | Atom::Value(..), Replacement::Nodes(nodes)) => {
                self.bind(atom, var, |store, set| {
                    store.has_just(set, |store, it| store.among_nodes(&it.into(), nodes))
                })
            }
            (&Atom::SameSet(a, b), Replacement::Within(_)) => {
                self.has_just(if a == var { b } else { a }, |store, it| {
                    store.substitute_about_node((it.into(), Link::In(var)), var, replacement)
                })
            }
            (Atom::Value(..), Replacement::Within(_)) => self.bind(atom, var, |store, set| {
                store.substitute_in_atom(&Atom::SameSet(set, var), var, replacement)
            }),
            (Atom::Value(..), Replacement::Var(_)) => self.atom(atom.rename(variable)),
            // The only set of numbers that the rewrites bring to trees is the empty one.
            (Atom::Value(..), _) => Formula::constant(false),
            (Atom::Node(..), _)
            | (_, Replacement::Node(_) | Replacement::Nodes(_) | Replacement::Within(_)) => {
                let parts =
                    atom.about_node().expect("no other atom with a position occurs on trees");
                self.substitute_about_node(parts, var, replacement)
            }
            (&Atom::Member(at, set), &Replacement::Below(bound)) => {
                let conditions = [self.among(at, [(0, bound - 1)]), self.member(at, set)];
                self.and(conditions)
            }
            (&Atom::SameSet(a, b), &Replacement::Below(0)) => {
                self.has_elements(if a == var { b } else { a }, &[])
            }
            (&Atom::Member(at, _), Replacement::Elements(ranges)) => {
                self.among(at, ranges.iter().copied())
            }
            (&Atom::SameSet(a, b), Replacement::Elements(ranges)) => {
                self.has_elements(if a == var { b } else { a }, ranges)
            }
            (Atom::External(..), Replacement::Elements(ranges)) => {
                self.bind(atom, var, |store, helper| store.has_elements(helper, ranges))
            }
            (&Atom::Member(at, _), &Replacement::Before(end)) => {
                let bounds = [self.at_most(Point::constant(0), at), self.less(at, end.into())];
                self.and(bounds)
            }
            (&Atom::SameSet(a, b), &Replacement::Before(end)) => self
                .has_just(if a == var { b } else { a }, |store, at| {
                    store.less(at.into(), end.into())
                }),
            // A quantifier for the set would also try the automaton on padded words.
            (Atom::External(number, vars, ends), &Replacement::Before(end)) => {
                let places = (0..vars.len()).filter(|&at| vars[at] == var);
                let ends = ends.iter().copied().chain(places).collect();
                let vars = vars.iter().map(|&own| if own == var { end } else { own }).collect();
                self.atom(Atom::External(*number, vars, ends))
            }
            (_, Replacement::Below(_)) => self.atom(atom.clone()),
            (Atom::Boolean(_), Replacement::Formula(new)) => new.clone(),
            (&Atom::Boolean(b), _) => self.boolean(variable(b)),
            (&Atom::Member(at, set), _) => {
                self.member(at.var.map_or(at, |x| point(x).plus(at.offset)), variable(set))
            }
            (&Atom::Before(x, gap, y), _) => self.at_most(point(x).plus(gap), point(y)),
            (&Atom::Equal(x, gap, y), _) => self.equal(point(x).plus(gap), point(y)),
            (Atom::Among(x, ranges), _) => self.among(point(*x), ranges.iter().copied()),
            (&Atom::SameSet(a, b), _) => self.same_set(variable(a), variable(b)),
            (Atom::Inside(_) | Atom::External(..), Replacement::Var(_)) => {
                self.atom(atom.rename(variable))
            }
            (Atom::Inside(_), _) => Formula::constant(true),
            (Atom::External(..), Replacement::Point(point)) => {
                self.bind(atom, var, |store, helper| store.equal(*point, helper.into()))
            }
            (Atom::External(..), Replacement::Formula(value)) => {
                self.bind(atom, var, |store, helper| {
                    let variable = store.boolean(helper);
                    store.iff(variable, value.clone())
                })
            }
        }
    }

    /// The set has the elements in the ranges, and no others.
    fn has_elements(&mut self, set: Var, ranges: &[(i64, i64)]) -> Formula {
        self.has_just(set, |store, at| store.among(at.into(), ranges.iter().copied()))
    }

    /// The set's elements are the positions of which `is_listed` holds.
    fn has_just(&mut self, set: Var, is_listed: impl Fn(&mut Self, Var) -> Formula) -> Formula {
        let element = self.fresh(Kind::Position);
        let (member, listed) = (self.member(element.into(), set), is_listed(self, element));
        let differs = !self.iff(member, listed);
        !self.exists(&[element], differs)
    }

    /// For an atom that takes only variables: `ex helper: definition & atom`, with the helper for `var`.
    fn bind(
        &mut self,
        atom: &Atom,
        var: Var,
        definition: impl FnOnce(&mut Self, Var) -> Formula,
    ) -> Formula {
        let helper = self.fresh(var.kind());
        let parts = [
            definition(self, helper),
            self.atom(atom.rename(|own| if own == var { helper } else { own })),
        ];
        let body = self.and(parts);
        self.exists(&[helper], body)
    }
}
