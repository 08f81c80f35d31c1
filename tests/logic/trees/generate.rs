//! Random programs about trees, whose quantifiers can be decided by trying finitely many values.
//!
//! Each written quantifier has one of three reasons:
//!
//! - Its variable's restriction, its own or the default, keeps it within a finite set.
//! - The program has no restriction at all, and the body is `x in S & …` or `x in S => …`.
//! - The body only compares terms that move by at most one step. Then a node that lies more than
//!   three steps off the paths to the values in scope behaves as its ancestor there does.
//!
//! A `let` and a call with a term hide a quantifier, which asks whether *any* value makes the body
//! defined. So their variables are *loose*: a restriction only keeps them within the extent or the
//! first two levels. If any value will do, then so will such a node, or the empty set.

use fastrand::Rng;

use super::program::Expr::{Apply, Root, Variable};
use super::program::{Binder, Expr, Function, Kind, Predicate, Program, Range, apply};
use super::world::{Name, RULES, VARIANTS, World, random_value};

/// The families of programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// WS2S, in which everything is defined.
    Classical,
    /// WS2S with `where`, `assert` and `restrict`.
    Restricted,
    /// The same with default restrictions.
    Defaults,
    AllPositions,
    /// M2L-Tree.
    Finite,
    /// WS2S whose quantifiers have no bounds, and so cannot be evaluated.
    Unbounded,
    /// The same without free variables.
    Sentence,
}

impl Style {
    pub const BOUNDED: [Self; 5] =
        [Self::Classical, Self::Restricted, Self::Defaults, Self::AllPositions, Self::Finite];

    fn is_bounded(self) -> bool {
        Self::BOUNDED.contains(&self)
    }
}

/// By kind. They are few, so that they are often shadowed and captured.
const NAMES: [[Name; 3]; 4] = [["a", "b", "c"], ["x", "y", "z"], ["P", "Q", "R"], ["s", "t", "r"]];
const KINDS: [Kind; 6] = [Kind::Boolean, Kind::Node, Kind::Node, Kind::Node, Kind::Set, Kind::Set];
const COMPARISONS: [&str; 7] = ["=", "=", "~=", "<", "<=", ">", ">="];
const CONNECTIVES: [&str; 5] = ["&", "&", "|", "=>", "<=>"];

#[derive(Clone, Default)]
struct Scope {
    /// Each with whether it is loose.
    names: Vec<(Name, Kind, bool)>,
    /// Whether terms stay clear of ranges, types and spaces, and so move by one step for each move.
    is_plain: bool,
    /// How many quantifiers and `let`s over nodes and sets lie around. Each multiplies the work.
    loops: u8,
}

impl Scope {
    fn with(&self, name: Name, kind: Kind, is_loose: bool) -> Self {
        let mut scope = self.without(name);
        scope.names.push((name, kind, is_loose));
        scope
    }

    fn without(&self, name: Name) -> Self {
        Self { names: self.names.iter().copied().filter(|it| it.0 != name).collect(), ..*self }
    }

    fn firm(&self) -> Self {
        Self { names: self.names.iter().copied().filter(|it| !it.2).collect(), ..*self }
    }
}

/// The variable is an element of the set, or a subset.
fn within(name: Name, kind: Kind, set: Expr) -> Expr {
    apply(if kind == Kind::Set { "sub" } else { "in" }, [Variable(name), set])
}

struct Generator {
    rng: Rng,
    style: Style,
    program: Program,
    /// The set that the default restrictions keep variables within.
    default_bound: Option<Expr>,
}

/// The main formula has a conjunct of each of the depths.
pub fn generate(style: Style, world: World, depths: &[u8], rng: Rng) -> Program {
    let (defaults, variables, predicates, assertions, formulas) = Default::default();
    let is_finite = style == Style::Finite;
    let program = Program {
        world,
        is_finite,
        extent: None,
        defaults,
        variables,
        predicates,
        assertions,
        formulas,
    };
    let mut generator = Generator { rng, style, program, default_bound: None };
    let mut scope = generator.header();
    if style != Style::Sentence {
        generator.free_variables(&mut scope);
    }
    for name in ["first", "second"].into_iter().take(generator.rng.usize(..=2)) {
        generator.predicate(name, &scope);
    }
    if generator.restricts() && generator.one_in(5) {
        generator.program.assertions = vec![generator.formula(1, &scope)];
    }
    let formula = |&depth: &u8| match style {
        Style::Sentence => generator.quantified(Kind::Set, depth, &scope),
        _ => generator.formula(depth, &scope),
    };
    generator.program.formulas = depths.iter().map(formula).collect();
    generator.program
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn restricts(&self) -> bool {
        self.style.is_bounded() && self.style != Style::Classical
    }

    fn is_in(&self, world: World, scope: &Scope) -> bool {
        self.program.world == world && !scope.is_plain
    }

    fn header(&mut self) -> Scope {
        let mut scope = Scope::default();
        if matches!(self.style, Style::Finite | Style::AllPositions) {
            let list = if self.style == Style::Finite { Vec::new() } else { self.list(&scope) };
            let restriction = Some(apply("true", []));
            self.program.extent = Some(Binder { list, restriction, ..Binder::new("$", Kind::Set) });
            scope = scope.with("$", Kind::Set, false);
        }
        self.default_bound = match self.style {
            Style::Finite => Some(Variable("$")),
            Style::Defaults => Some(self.shallow_set(4)),
            _ => return scope,
        };
        for (name, kind) in [("p", Kind::Node), ("S", Kind::Set)] {
            let mut restriction = within(name, kind, self.default_bound.clone().unwrap());
            if self.style == Style::Defaults && kind == Kind::Node && self.one_in(2) {
                let (root, other) = (
                    self.root(&scope),
                    self.node(1, &Scope { is_plain: true, ..Scope::default() }),
                );
                let is_at_home = Apply(Function::IsRoot(vec![name]), vec![root]);
                let exception = apply("|", [is_at_home, apply("~=", [Variable(name), other])]);
                restriction = apply("&", [restriction, exception]);
            }
            let restriction = Some(restriction);
            self.program.defaults.push(Binder { restriction, ..Binder::new(name, kind) });
        }
        scope
    }

    /// Some nodes of the first two levels.
    fn shallow_set(&mut self, count: usize) -> Expr {
        let scope = Scope { is_plain: true, ..Scope::default() };
        apply(",", Vec::from_iter((0..count).map(|_| self.node(1, &scope))))
    }

    fn free_variables(&mut self, scope: &mut Scope) {
        for at in 0..self.rng.usize(1..=3) {
            let kind = self.pick(&KINDS);
            let name = nth_name(kind, at);
            let mut binder = self.binder(name, kind, scope);
            *scope = scope.with(name, kind, false);
            binder.is_value =
                kind == Kind::Set && self.is_in(World::Typed, scope) && self.one_in(3);
            if self.restricts() && self.one_in(4) {
                binder.restriction = Some(self.atom(&Scope { is_plain: true, ..scope.clone() }));
            }
            self.program.variables.push(binder);
        }
    }

    fn predicate(&mut self, name: Name, scope: &Scope) {
        let (is_macro, mut scope, mut parameters) = (self.one_in(2), scope.clone(), Vec::new());
        for at in 0..self.rng.usize(1..=2) {
            let takes_universe = self.program.world != World::Unnamed && self.one_in(6);
            let kind = if takes_universe { Kind::Universe } else { self.pick(&KINDS) };
            let mut parameter = Binder::new(nth_name(kind, at), kind);
            if matches!(kind, Kind::Node | Kind::Set) && self.restricts() && self.one_in(5) {
                parameter.restriction = Some(within(parameter.name, kind, self.shallow_set(3)));
            }
            scope = scope.with(parameter.name, kind, true);
            parameters.push(parameter);
        }
        let body = self.formula(2, &Scope { loops: 1, ..scope });
        self.program.predicates.push(Predicate { name, is_macro, parameters, body });
    }

    fn list(&mut self, scope: &Scope) -> Vec<Name> {
        let variables = scope.names.iter().filter(|it| it.1 != Kind::Boolean).map(|it| it.0);
        let universes = self.program.world.universes().iter().copied().filter(|&it| it != "root");
        let mut names = Vec::from_iter(variables.chain(universes));
        self.rng.shuffle(&mut names);
        names.truncate(self.pick(&[0, 0, 1, 1, 2]));
        names
    }

    fn binder(&mut self, name: Name, kind: Kind, scope: &Scope) -> Binder {
        let list = if kind == Kind::Boolean { Vec::new() } else { self.list(&scope.without(name)) };
        Binder { list, ..Binder::new(name, kind) }
    }

    /// Mostly there is one, and often it is the innermost.
    fn variable(&mut self, kind: Kind, scope: &Scope) -> Option<Name> {
        let names = Vec::from_iter(scope.names.iter().filter(|it| it.1 == kind).map(|it| it.0));
        let innermost = *names.last().filter(|_| !self.one_in(8))?;
        Some(if self.one_in(3) { innermost } else { self.pick(&names) })
    }

    fn universe(&mut self, scope: &Scope) -> Name {
        let own = self.pick(self.program.world.universes());
        self.variable(Kind::Universe, scope).unwrap_or(own)
    }

    fn root(&mut self, scope: &Scope) -> Expr {
        Root(self.universe(scope))
    }

    fn moved(&mut self, term: Expr) -> Expr {
        match self.pick(&["^", "0", "1"]) {
            "^" => apply("^", [term]),
            path => Apply(Function::Down(path), vec![term]),
        }
    }

    fn node(&mut self, moves: u8, scope: &Scope) -> Expr {
        if moves == 0 || self.one_in(2) {
            return self.variable(Kind::Node, scope).map_or_else(|| self.root(scope), Variable);
        }
        let variant = &VARIANTS[self.rng.usize(..VARIANTS.len())];
        match self.is_in(World::Typed, scope) {
            true if self.one_in(2) => apply("tree_root", [self.set(moves - 1, scope)]),
            true if !variant.components.is_empty() => {
                let at = self.rng.usize(..variant.components.len());
                Apply(Function::Successor(variant, at), vec![self.node(0, scope)])
            }
            _ if moves > 1 && self.one_in(4) => {
                Apply(Function::Down(self.pick(&["01", "10"])), vec![self.node(0, scope)])
            }
            _ => {
                let node = self.node(moves - 1, scope);
                self.moved(node)
            }
        }
    }

    fn set(&mut self, moves: u8, scope: &Scope) -> Expr {
        match (self.rng.u8(..10), self.variable(Kind::Set, scope)) {
            (0 | 1, _) if moves > 0 => {
                let set = self.set(moves - 1, scope);
                self.moved(set)
            }
            (2 | 3, _) if moves > 0 => {
                let operands = [(); 2].map(|()| self.set(moves - 1, scope));
                apply(self.pick(&["union", "inter", "\\"]), operands)
            }
            (4, _) if moves > 0 && self.is_in(World::Typed, scope) => {
                let of = self.pick(&["List", "List", "Term", "Term", "Bit", "Box"]);
                let (text, leaves) = random_value(of, &mut self.rng);
                Apply(Function::Constant(of, text, leaves), vec![self.node(0, scope)])
            }
            (_, Some(name)) => Variable(name),
            (5..8, None) if !scope.is_plain => {
                apply("...", [self.node(0, scope), self.node(moves.min(1), scope)])
            }
            _ => {
                let count = self.rng.usize(1..=2);
                apply(",", Vec::from_iter((0..count).map(|_| self.node(moves.min(1), scope))))
            }
        }
    }

    fn term(&mut self, kind: Kind, scope: &Scope) -> Expr {
        match kind {
            Kind::Boolean => self.atom(scope),
            Kind::Node => self.node(1, scope),
            Kind::Set => self.set(1, scope),
            Kind::Universe => Variable(self.universe(scope)),
        }
    }

    fn atom(&mut self, scope: &Scope) -> Expr {
        let (moves, kind) =
            (if scope.is_plain { 1 } else { 2 }, self.pick(&[Kind::Node, Kind::Set]));
        let variant = &VARIANTS[self.rng.usize(..VARIANTS.len())];
        let is_typed = self.is_in(World::Typed, scope);
        match (self.rng.u8(..20), self.variable(Kind::Boolean, scope), self.list(scope)) {
            (0..3, Some(name), _) => Variable(name),
            (3, _, list) if !list.is_empty() => {
                Apply(Function::IsRoot(list), vec![self.node(moves, scope)])
            }
            (4..9, ..) if self.is_in(World::Guided, scope) => {
                let spaces = (0..self.rng.usize(1..=3)).map(|_| self.pick(&RULES).0).collect();
                Apply(Function::InSpaces(spaces), vec![self.term(kind, scope)])
            }
            (4, ..) if is_typed => apply("sometype", [self.term(kind, scope)]),
            (5, ..) if is_typed => Apply(Function::HasType(variant.of), vec![self.node(1, scope)]),
            (6 | 7, ..) if is_typed => apply("tree", [self.set(1, scope)]),
            (8, ..) if is_typed => {
                Apply(Function::HasVariant(variant), vec![self.node(1, scope), self.set(0, scope)])
            }
            (0..7 | 9..12, ..) => {
                apply(self.pick(&COMPARISONS), [self.node(moves, scope), self.node(1, scope)])
            }
            (7..16, ..) => {
                apply(self.pick(&["in", "notin"]), [self.node(1, scope), self.set(moves, scope)])
            }
            (16, ..) => apply("empty", [self.set(moves, scope)]),
            _ => {
                apply(self.pick(&["sub", "=", "~="]), [self.set(moves, scope), self.set(1, scope)])
            }
        }
    }

    fn formula(&mut self, depth: u8, scope: &Scope) -> Expr {
        let may_loop = !scope.is_plain && (scope.loops < 2 || !self.style.is_bounded());
        match self.rng.u8(..20) {
            0..6 if depth <= 1 && !scope.is_plain && !self.program.predicates.is_empty() => {
                self.call(scope)
            }
            _ if depth == 0 => self.atom(scope),
            0 | 1 => apply("~", [self.formula(depth - 1, scope)]),
            2 if self.restricts() => {
                let restriction = apply("restrict", [self.atom(&scope.firm())]);
                apply(self.pick(&CONNECTIVES), [restriction, self.formula(depth - 1, scope)])
            }
            6 | 7 if may_loop => {
                let kind = self.pick(&KINDS);
                let (name, term) = (self.pick(&NAMES[kind as usize]), self.term(kind, scope));
                let body = self.formula(depth - 1, &scope.with(name, kind, true));
                Expr::Let(kind, name, Box::new(term), Box::new(body))
            }
            8..15 if may_loop => {
                let kind = self.pick(&KINDS);
                self.quantified(kind, depth, scope)
            }
            _ => apply(self.pick(&CONNECTIVES), [(); 2].map(|()| self.formula(depth - 1, scope))),
        }
    }

    fn call(&mut self, scope: &Scope) -> Expr {
        let predicate = &self.program.predicates[self.rng.usize(..self.program.predicates.len())];
        let (name, kinds) =
            (predicate.name, Vec::from_iter(predicate.parameters.iter().map(|it| it.kind)));
        Expr::Call(name, kinds.into_iter().map(|kind| self.term(kind, scope)).collect())
    }

    /// A set with one value, which is small if its subsets are tried.
    fn bound(&mut self, kind: Kind, scope: &Scope) -> Expr {
        let scope = if self.restricts() { scope.firm() } else { scope.clone() };
        let scope = &Scope { is_plain: true, ..scope };
        match kind {
            Kind::Set => apply(",", [1, 1, 2].map(|moves| self.node(moves, scope))),
            _ => apply(
                "union",
                [self.set(1, scope), apply("...", [self.root(scope), self.node(2, scope)])],
            ),
        }
    }

    fn quantified(&mut self, kind: Kind, depth: u8, scope: &Scope) -> Expr {
        let (universal, name) = (self.one_in(2), self.pick(&NAMES[kind as usize]));
        let mut binder = self.binder(name, kind, scope);
        let mut inner = Scope { loops: scope.loops + 1, ..scope.with(name, kind, false) };
        let mut guard = None;
        let range = match self.default_bound.clone() {
            _ if kind == Kind::Boolean || !self.style.is_bounded() => Range::All,
            _ if kind == Kind::Node && scope.loops == 0 && self.one_in(4) => {
                binder.restriction = self.restricts().then(|| apply("true", []));
                inner.is_plain = true;
                Range::Near
            }
            Some(bound) if (kind == Kind::Node || scope.loops == 0) && !self.one_in(4) => {
                Range::Within(bound)
            }
            _ => {
                let bound = self.bound(kind, &scope.without(name));
                *(if self.restricts() { &mut binder.restriction } else { &mut guard }) =
                    Some(within(name, kind, bound.clone()));
                Range::Within(bound)
            }
        };
        let mut body = self.formula(depth - 1, &inner);
        // The one-point rule looks for an equation.
        let equation = (kind != Kind::Boolean && self.one_in(5))
            .then(|| apply("=", [Variable(name), self.term(kind, &inner.without(name))]));
        for premise in equation.into_iter().chain(guard) {
            body = apply(if universal { "=>" } else { "&" }, [premise, body]);
        }
        Expr::Quantified {
            universal,
            binder: binder.into(),
            range: range.into(),
            body: body.into(),
        }
    }
}

fn nth_name(kind: Kind, index: usize) -> Name {
    NAMES[kind as usize][index]
}
