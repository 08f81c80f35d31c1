//! Random programs whose infinite quantifiers can be decided by trying finitely many values.
//!
//! Each written quantifier has one of three reasons:
//!
//! - Its variable's restriction, its own or the default, sets a bound. Beyond that the body is
//!   undefined or, if the variable does not occur, the same as within.
//! - The program has no restriction at all, and the body is `x <= t & …` or `x <= t => …`.
//! - The body has no quantifier, `let` or call. Constants are at most 3 and a term moves a value
//!   by at most 4, so all positions more than 3 + 4 + 4 past the values in scope behave alike.
//!
//! A `let` and a call with a term hide a quantifier, which asks whether *any* value makes the body
//! defined. So their variables are *loose*: restrictions may only compare them with constants up
//! to 2, bound them from above, or make one of them the bound of another loose variable. That
//! last step happens at most once in each of two predicates and the query. If any value will do,
//! then so will a position up to 7 or a subset of {0, …, 3}.

use fastrand::Rng;

use super::tree::Expr::{Number, Truth, Variable};
use super::tree::{
    Binder, End, Expr, Kind, LETTERS, Name, Offset, Predicate, Program, Range, binary, unary,
};

/// The families of programs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// WS1S, in which everything is defined.
    Classical,
    /// WS1S with `where`, `assert` and `restrict`.
    Restricted,
    /// The same with default restrictions.
    Defaults,
    Strings,
    Letters,
    AllPositions,
    LastPosition,
}

/// Few names, so that they are often shadowed and captured. A row has one of each kind.
const NAMES: [[Name; 3]; 3] = [["u", "x", "P"], ["v", "y", "Q"], ["w", "z", "R"]];
const KINDS: [Kind; 5] = [Kind::Boolean, Kind::Position, Kind::Position, Kind::Set, Kind::Set];
const COMPARISONS: [&str; 6] = ["=", "~=", "<", "<=", ">", ">="];
const CONNECTIVES: [&str; 5] = ["&", "|", "=>", "<=>", "<=>"];

/// Where a variable may appear in restrictions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Anywhere,
    /// Loose, but it may bound another variable.
    AsBound,
    Nowhere,
}

type Scope = Vec<(Name, Kind, Use)>;

fn without_loose(scope: &Scope) -> Scope {
    scope.iter().copied().filter(|&(.., usable)| usable == Use::Anywhere).collect()
}

fn without_names(scope: &Scope, names: &[Name]) -> Scope {
    scope.iter().copied().filter(|(name, ..)| !names.contains(name)).collect()
}

/// The variable is at most `bound`, or all its elements are.
fn bounded(name: Name, kind: Kind, bound: Expr) -> Expr {
    match kind {
        Kind::Set => {
            binary(Variable(name), "sub", Expr::SetLiteral(vec![(Number(0), Some(bound))]))
        }
        _ => binary(Variable(name), "<=", bound),
    }
}

struct Generator {
    rng: Rng,
    program: Program,
    restricts: bool,
    /// The bound that the default restrictions set, if there are any.
    default_bound: Option<Expr>,
}

/// A generator whose program has all its declarations, and the names that a formula sees.
fn declarations(style: Style, rng: Rng) -> (Generator, Scope) {
    let restricts = style != Style::Classical;
    let mut generator =
        Generator { rng, program: Program::default(), restricts, default_bound: None };
    let mut scope = generator.header(style);
    generator.free_variables(&mut scope);
    for name in ["first", "second"].into_iter().take(generator.rng.usize(..=2)) {
        generator.predicate(name, &scope);
    }
    if restricts && generator.one_in(5) {
        let assertion = generator.formula(1, &scope);
        generator.program.assertions.push(assertion);
    }
    (generator, scope)
}

/// A program without queries, further variables that its declarations do not see, and formulas
/// about all of the variables.
pub fn generate_parts(
    style: Style,
    rng: Rng,
    parts: usize,
    extra: usize,
) -> (Program, Vec<Binder>, Vec<Expr>) {
    let (mut generator, mut scope) = declarations(style, rng);
    let extra = Vec::from_iter(["i", "j"].into_iter().take(extra).map(|name| Binder {
        name,
        kind: generator.pick(&KINDS),
        restriction: None,
    }));
    scope.extend(extra.iter().map(|binder| (binder.name, binder.kind, Use::Anywhere)));
    let parts = (0..parts).map(|at| generator.formula(2 - at as u8 % 2, &scope)).collect();
    (generator.program, extra, parts)
}

pub fn generate(style: Style, rng: Rng) -> Program {
    let (mut generator, scope) = declarations(style, rng);
    let mut queries = vec![vec![generator.formula(3, &scope)]];
    match generator.rng.u8(..8) {
        0 => queries[0].push(generator.formula(1, &scope)),
        1 => queries.push(vec![generator.formula(2, &scope)]),
        _ => {}
    }
    Program { queries, ..generator.program }
}

impl Generator {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// One or two different names.
    fn names(&mut self, kind: Kind) -> Vec<Name> {
        let mut names = NAMES.map(|row| row[kind as usize]).to_vec();
        self.rng.shuffle(&mut names);
        names.truncate(1 + usize::from(self.one_in(4)));
        names
    }

    fn header(&mut self, style: Style) -> Scope {
        let (end, bound) = match style {
            Style::Classical | Style::Restricted => return Vec::new(),
            Style::Defaults => (End::None, Number(self.rng.u32(1..=2))),
            Style::Strings | Style::Letters => (End::String, unary("max", Variable("$"))),
            Style::AllPositions => (End::AllPositions, unary("max", Variable("$"))),
            Style::LastPosition => (End::LastPosition, Variable("$")),
        };
        (self.program.end, self.program.has_alphabet) = (end, style == Style::Letters);
        if matches!(end, End::None | End::String) || !self.one_in(3) {
            for (kind, relation) in [(Kind::Position, "in"), (Kind::Set, "sub")] {
                let mut restriction = bounded("it", kind, bound.clone());
                if end == End::String {
                    restriction = binary(Variable("it"), relation, Variable("$"));
                } else if self.one_in(4) {
                    restriction = binary(restriction, "&", self.against_constant("it", kind));
                }
                let restriction = Some(restriction);
                self.program.defaults.push(Binder { name: "it", kind, restriction });
            }
            self.default_bound = Some(bound);
        }
        match end {
            End::None => Vec::new(),
            End::LastPosition => vec![("$", Kind::Position, Use::Anywhere)],
            End::String | End::AllPositions => vec![("$", Kind::Set, Use::Anywhere)],
        }
    }

    fn free_variables(&mut self, scope: &mut Scope) {
        for row in &NAMES[..self.rng.usize(1..=if self.program.has_alphabet { 1 } else { 3 })] {
            let kind = self.pick(&KINDS);
            let name = row[kind as usize];
            scope.push((name, kind, Use::Anywhere));
            let is_restricted = self.restricts && self.one_in(5);
            let restriction = is_restricted.then(|| self.atom(scope));
            self.program.variables.push(Binder { name, kind, restriction });
        }
    }

    fn predicate(&mut self, name: Name, globals: &Scope) {
        let is_macro = self.one_in(3);
        let (mut scope, mut parameters) = (globals.clone(), Vec::new());
        for row in &NAMES[..self.pick(&[0, 1, 1, 1, 2, 2])] {
            let kind = self.pick(&KINDS);
            let name = row[kind as usize];
            let is_restricted = self.restricts && kind != Kind::Boolean && self.one_in(3);
            let restriction = is_restricted.then(|| self.against_constant(name, kind));
            parameters.push(Binder { name, kind, restriction });
            scope = without_names(&scope, &[name]);
            scope.push((name, kind, if is_macro { Use::Nowhere } else { Use::AsBound }));
        }
        let body = self.formula(2, &scope);
        self.program.predicates.push(Predicate { name, is_macro, parameters, body });
    }

    fn against_constant(&mut self, name: Name, kind: Kind) -> Expr {
        let constant = Number(self.rng.u32(..=2));
        match kind {
            Kind::Set if self.one_in(3) => bounded(name, kind, constant),
            Kind::Set => binary(constant, self.pick(&["in", "notin"]), Variable(name)),
            _ => binary(Variable(name), self.pick(&COMPARISONS), constant),
        }
    }

    fn formula(&mut self, depth: u8, scope: &Scope) -> Expr {
        let Some(below) = depth.checked_sub(1) else { return self.atom(scope) };
        match self.rng.u8(..16) {
            0 => unary("~", self.formula(below, scope)),
            1..=4 => self.bounded_quantifier(below, scope),
            5 => self.unbounded_quantifier(scope),
            6 | 7 => self.local_definitions(below, scope),
            8 if self.restricts => unary("restrict", self.formula(below, &without_loose(scope))),
            9..=12 if !self.program.predicates.is_empty() => self.call(scope),
            _ => {
                let left = self.formula(below, scope);
                binary(left, self.pick(&CONNECTIVES), self.formula(below, scope))
            }
        }
    }

    fn bounded_quantifier(&mut self, depth: u8, scope: &Scope) -> Expr {
        let (universal, kind) = (self.rng.bool(), self.pick(&KINDS));
        let names = self.names(kind);
        let mut scope = without_names(scope, &names);
        let (mut binders, mut guards) = (Vec::new(), Vec::new());
        for name in names {
            let (bound, restriction, usable) = self.bound(name, kind, &scope);
            let mut binder = Binder { name, kind, restriction };
            if !self.restricts {
                guards.extend(binder.restriction.take());
            }
            binders.push((binder, Range::UpTo(bound)));
            scope.push((name, kind, usable));
        }
        let connective = if universal { "=>" } else { "&" };
        let body = self.formula(depth, &scope);
        let body = guards.into_iter().fold(body, |body, guard| binary(guard, connective, body));
        Expr::Quantified { universal, binders, body: Box::new(body) }
    }

    /// A bound, the formula that sets it unless the default does, and what the variable is fit for.
    fn bound(&mut self, name: Name, kind: Kind, scope: &Scope) -> (Expr, Option<Expr>, Use) {
        if kind == Kind::Boolean {
            let scope = [without_loose(scope), vec![(name, kind, Use::Anywhere)]].concat();
            return (Number(0), self.one_in(4).then(|| self.atom(&scope)), Use::Anywhere);
        }
        if let Some(bound) = self.default_bound.clone().filter(|_| !self.one_in(3)) {
            return (bound, None, Use::Anywhere);
        }
        let loose = scope.iter().find(|own| (own.1, own.2) == (Kind::Position, Use::AsBound));
        if let Some(&(other, ..)) = loose.filter(|_| kind == Kind::Position && self.rng.bool()) {
            let restriction = binary(Variable(name), "<", Variable(other));
            return (Variable(other), Some(restriction), Use::Nowhere);
        }
        let mut scope = without_loose(scope);
        let bound = match kind {
            Kind::Set => Number(self.rng.u32(..=2)),
            _ => self.position(1, &scope),
        };
        let mut restriction = bounded(name, kind, bound.clone());
        if self.one_in(3) {
            scope.push((name, kind, Use::Anywhere));
            restriction = binary(restriction, "&", self.atom(&scope));
        }
        (bound, Some(restriction), Use::Anywhere)
    }

    fn unbounded_quantifier(&mut self, scope: &Scope) -> Expr {
        let (name, kind) = (self.pick(&NAMES)[1], Kind::Position);
        let mut scope = without_names(scope, &[name]);
        scope.push((name, kind, Use::Anywhere));
        let restriction = match self.rng.u8(..3) {
            _ if !self.restricts => None,
            0 => Some(self.atom(&without_loose(&scope))),
            _ => Some(Truth(true)),
        };
        let body = Box::new(binary(self.atom(&scope), self.pick(&CONNECTIVES), self.atom(&scope)));
        let binders = vec![(Binder { name, kind, restriction }, Range::Far)];
        Expr::Quantified { universal: self.rng.bool(), binders, body }
    }

    fn local_definitions(&mut self, depth: u8, scope: &Scope) -> Expr {
        let kind = self.pick(&KINDS);
        let names = self.names(kind);
        let values = names.iter().map(|&name| (name, self.term(kind, scope))).collect();
        let mut scope = without_names(scope, &names);
        let usable = if kind == Kind::Boolean { Use::Anywhere } else { Use::AsBound };
        scope.extend(names.iter().map(|&name| (name, kind, usable)));
        Expr::Let(kind, values, Box::new(self.formula(depth, &scope)))
    }

    fn call(&mut self, scope: &Scope) -> Expr {
        let predicate = &self.program.predicates[self.rng.usize(..self.program.predicates.len())];
        let name = predicate.name;
        let kinds: Vec<Kind> = predicate.parameters.iter().map(|own| own.kind).collect();
        Expr::Call(name, kinds.into_iter().map(|kind| self.term(kind, scope)).collect())
    }

    fn term(&mut self, kind: Kind, scope: &Scope) -> Expr {
        match kind {
            Kind::Boolean => self.atom(scope),
            Kind::Position => self.position(1, scope),
            Kind::Set => self.set(1, scope),
        }
    }

    /// Inner variables are preferred, so that most of them occur.
    fn variable(&mut self, kind: Kind, scope: &Scope) -> Option<Expr> {
        let fitting: Vec<Name> = scope.iter().filter(|v| v.1 == kind).map(|v| v.0).collect();
        let last = fitting.len().checked_sub(1).filter(|_| !self.one_in(8))?;
        Some(Variable(fitting[self.rng.usize(..=last).max(self.rng.usize(..=last))]))
    }

    fn atom(&mut self, scope: &Scope) -> Expr {
        let depth = self.pick(&[0, 0, 1, 1, 2]);
        let kind = if scope.is_empty() { Kind::Position } else { self.pick(scope).1 };
        if self.program.has_alphabet && self.one_in(3) {
            return Expr::Letter(self.pick(&LETTERS), Box::new(self.position(depth, scope)));
        }
        match (kind, self.rng.u8(..8)) {
            (Kind::Boolean, _) => self.variable(kind, scope).unwrap_or(Truth(self.rng.bool())),
            (_, 0..=2) => {
                let element = self.position(depth, scope);
                binary(element, self.pick(&["in", "notin"]), self.set(depth, scope))
            }
            (Kind::Position, _) => {
                let left = self.position(depth, scope);
                binary(left, self.pick(&COMPARISONS), self.position(depth, scope))
            }
            (Kind::Set, 3) => unary("empty", self.set(depth, scope)),
            (Kind::Set, _) => {
                let left = self.set(depth, scope);
                binary(left, self.pick(&["=", "~=", "sub"]), self.set(depth, scope))
            }
        }
    }

    fn offset(&mut self) -> Offset {
        Offset { subtract: self.rng.bool(), amount: self.pick(&[-1, 0, 1, 1, 1, 2, 2]) }
    }

    fn position(&mut self, depth: u8, scope: &Scope) -> Expr {
        if depth == 0 || self.one_in(4) {
            return self.variable(Kind::Position, scope).unwrap_or(Number(self.rng.u32(..=3)));
        }
        match (self.rng.u8(..6), self.position(depth - 1, scope)) {
            (0 | 1, _) => unary(self.pick(&["min", "max"]), self.set(depth - 1, scope)),
            // `1 - 2` would be a constant expression, which does not stop at 0.
            (_, constant @ Number(_)) => constant,
            (2, term) => {
                let modulus = self.position(depth - 1, scope);
                Expr::Modulo(Box::new(term), self.offset(), Box::new(modulus))
            }
            (_, term) => Expr::Shift(Box::new(term), self.offset()),
        }
    }

    fn set(&mut self, depth: u8, scope: &Scope) -> Expr {
        if depth == 0 || self.one_in(4) {
            return self.variable(Kind::Set, scope).unwrap_or(Expr::Bits(self.rng.u32(..12)));
        }
        let below = depth - 1;
        match self.rng.u8(..3) {
            0 => Expr::Shift(Box::new(self.set(below, scope)), self.offset()),
            1 => {
                let left = self.set(below, scope);
                binary(left, self.pick(&["union", "inter", "\\"]), self.set(below, scope))
            }
            _ => {
                let elements = (0..self.rng.u8(..=2)).map(|_| {
                    let first = self.position(below, scope);
                    (first, self.rng.bool().then(|| self.position(below, scope)))
                });
                Expr::SetLiteral(elements.collect())
            }
        }
    }
}
