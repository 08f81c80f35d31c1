//! The meaning of a program about trees, by trying values. `None` is "undefined" throughout.

use super::program::{Binder, Expr, Function, Kind, Predicate, Program, Range};
use super::sample::{Sample, Value, subsets};
use super::world::{Name, Node, Nodes, is_value, space_of, spanned, type_of};

use Value::{Boolean, Set};

/// One bit for each universe.
type Home = u8;

/// What a name stands for, which decides what happens when it is passed to a predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Variable,
    /// The variable for a term that a predicate got.
    Helper,
    /// A term that a macro got.
    Term,
}

#[derive(Clone)]
struct Binding {
    name: Name,
    home: Home,
    origin: Origin,
    /// A term can have any number of them.
    values: Option<Vec<Value>>,
}

type Scope = Vec<Binding>;

/// A variable, and the values to try for it.
struct Trial<'a> {
    binder: &'a Binder,
    binding: Binding,
    /// Whether all other values are tried too, though only for whether the body is defined.
    is_quantified: bool,
}

struct Evaluator<'a> {
    program: &'a Program,
    /// The universes and the free variables.
    globals: Scope,
}

/// The value of the main formula.
pub fn evaluate(program: &Program, sample: &Sample) -> Option<bool> {
    let universe = |(at, &name): (u8, _)| Binding::new(name, 1 << at, Vec::new());
    let mut scope = Vec::from_iter((0..).zip(program.world.universes()).map(universe));
    let mut evaluator = Evaluator { program, globals: scope.clone() };
    let extent = program.extent.as_ref().map(|it| (evaluator.listed(&it.list, &scope), &sample[0]));
    for (binder, value) in program.free().zip(sample) {
        let home = evaluator.listed(&binder.list, &scope);
        let is_in_extent = |node: Node| match extent {
            Some((home, Set(all))) if lies_in(node, home) => {
                node.lineage().all(|it| all.contains(&it))
            }
            _ => true,
        };
        value.nodes().all(|node| lies_in(node, home) && is_in_extent(node)).then_some(())?;
        // The restriction of a free variable applies even if that does not occur.
        evaluator.bind(binder, Binding::new(binder.name, home, vec![value.clone()]), &mut scope);
        scope.last()?.values.as_ref()?;
        evaluator.globals = scope.clone();
    }
    for assertion in &program.assertions {
        evaluator.truth(assertion, &mut scope)?.then_some(())?;
    }
    program.formulas.iter().try_fold(true, |all, it| Some(all & evaluator.truth(it, &mut scope)?))
}

fn lies_in(node: Node, home: Home) -> bool {
    home >> node.universe & 1 == 1
}

fn look_up(name: Name, scope: &Scope) -> &Binding {
    scope.iter().rfind(|binding| binding.name == name).expect("the name is in scope")
}

impl Binding {
    fn new(name: Name, home: Home, values: Vec<Value>) -> Self {
        Self { name, home, origin: Origin::Variable, values: Some(values) }
    }
}

impl Evaluator<'_> {
    fn listed(&self, list: &[Name], scope: &Scope) -> Home {
        let names = if list.is_empty() { self.program.world.universes() } else { list };
        names.iter().fold(0, |all, name| all | look_up(name, scope).home)
    }

    fn home(&self, term: &Expr, scope: &Scope) -> Home {
        match term {
            Expr::Variable(name) | Expr::Root(name) => look_up(name, scope).home,
            Expr::Apply(Function::Sign("\\" | "..."), operands) => self.home(&operands[0], scope),
            Expr::Apply(_, operands) => {
                operands.iter().fold(0, |all, it| all | self.home(it, scope))
            }
            _ => 0,
        }
    }

    /// Adds a variable with one value to the scope. Unless that is allowed, it is undefined.
    fn bind(&self, binder: &Binder, binding: Binding, scope: &mut Scope) {
        scope.push(binding.clone());
        let default = self.program.defaults.iter().find(|default| default.kind == binder.kind);
        let is_shaped = !binder.is_value
            || matches!(binding.values.as_deref(), Some([Set(set)]) if is_value(set));
        let is_allowed = match (&binder.restriction, default) {
            (Some(own), _) => self.truth(own, scope),
            (None, Some(&Binder { name, restriction: Some(ref default), .. }))
                if binding.origin == Origin::Variable && !binder.is_value =>
            {
                let mut scope = [&self.globals[..], &[Binding { name, ..binding }]].concat();
                self.truth(default, &mut scope)
            }
            _ => Some(true),
        };
        if is_allowed != Some(true) || !is_shaped {
            scope.last_mut().unwrap().values = None;
        }
    }

    /// An atom holds if it does for some values of its terms.
    fn truth(&self, expr: &Expr, scope: &mut Scope) -> Option<bool> {
        Some(self.values(expr, scope)?.contains(&Boolean(true)))
    }

    fn values_of_kind(&self, kind: Kind, expr: &Expr, scope: &mut Scope) -> Option<Vec<Value>> {
        match kind {
            Kind::Boolean => Some(vec![Boolean(self.truth(expr, scope)?)]),
            _ => self.values(expr, scope),
        }
    }

    /// Every `?` here is the rule that one undefined operand makes the result undefined.
    fn values(&self, expr: &Expr, scope: &mut Scope) -> Option<Vec<Value>> {
        let truth = match expr {
            Expr::Variable(name) => return look_up(name, scope).values.clone(),
            Expr::Root(name) => {
                let universe = look_up(name, scope).home.ilog2() as usize;
                return Some(vec![Value::Node(Node::root(universe))]);
            }
            Expr::Apply(Function::Sign(sign @ ("&" | "|" | "=>" | "<=>")), operands) => {
                let (a, b) = (self.truth(&operands[0], scope)?, self.truth(&operands[1], scope)?);
                match *sign {
                    "&" => a && b,
                    "|" => a || b,
                    "=>" => !a || b,
                    _ => a == b,
                }
            }
            Expr::Apply(Function::Sign("~"), operands) => !self.truth(&operands[0], scope)?,
            Expr::Apply(Function::Sign("restrict"), operands) => {
                self.truth(&operands[0], scope).filter(|&holds| holds)?
            }
            Expr::Apply(Function::Sign(sign @ ("~=" | "notin")), operands) => {
                let positive = Function::Sign(if *sign == "~=" { "=" } else { "in" });
                !self.results(&positive, operands, scope)?.contains(&Boolean(true))
            }
            // Each node of a range chooses its own values for the ends.
            Expr::Apply(range @ Function::Sign("..."), ends) => {
                let paths = self.results(range, ends, scope)?;
                return Some(vec![Set(paths.iter().flat_map(Value::nodes).collect())]);
            }
            Expr::Apply(function, operands) => return self.results(function, operands, scope),
            Expr::Quantified { universal, binder, range, body } => {
                let home = self.listed(&binder.list, scope);
                let values = self.range(binder.kind, home, range, scope);
                let binding = Binding::new(binder.name, home, values);
                let trial = Trial { binder, binding, is_quantified: false };
                self.exists(&[trial], (body, *universal), scope)? != *universal
            }
            Expr::Let(kind, name, term, body) => {
                let values = self.values_of_kind(*kind, term, scope)?;
                let (binder, binding) =
                    (&Binder::new(name, *kind), Binding::new(name, self.home(term, scope), values));
                self.exists(
                    &[Trial { binder, binding, is_quantified: true }],
                    (body, false),
                    scope,
                )?
            }
            Expr::Call(name, arguments) => {
                let predicate = self.program.predicates.iter().find(|it| it.name == *name);
                self.call(predicate.expect("it is declared"), arguments, scope)?
            }
        };
        Some(vec![Boolean(truth)])
    }

    /// What the function gives, for each choice of values for its operands.
    fn results(&self, function: &Function, of: &[Expr], scope: &mut Scope) -> Option<Vec<Value>> {
        let mut choices = vec![Vec::new()];
        for operand in of {
            let values = self.values(operand, scope)?;
            let longer = |choice: &Vec<Value>| {
                Vec::from_iter(values.iter().map(|it| [choice, std::slice::from_ref(it)].concat()))
            };
            choices = choices.iter().flat_map(longer).collect();
        }
        let result = |choice: &Vec<Value>| match (function, &choice[..]) {
            (Function::IsRoot(list), &[Value::Node(node)]) => {
                vec![Boolean(node.level() == 1 && lies_in(node, self.listed(list, scope)))]
            }
            _ => apply(function, choice),
        };
        Some(choices.iter().flat_map(result).collect())
    }

    fn range(&self, kind: Kind, home: Home, range: &Range, scope: &mut Scope) -> Vec<Value> {
        let mut nodes: Nodes = match range {
            // Where the bound is undefined, no value meets the restriction.
            Range::Within(bound) => {
                self.values(bound, scope).iter().flatten().flat_map(Value::nodes).collect()
            }
            Range::Near => {
                let known = scope.iter().flat_map(|it| it.values.iter().flatten());
                let known = known.flat_map(Value::nodes).chain(self.program.world.nodes(1));
                let known = Nodes::from_iter(known.flat_map(Node::lineage));
                known.into_iter().flat_map(|node| node.subtree(4)).collect()
            }
            Range::All => return vec![Boolean(false), Boolean(true)],
        };
        nodes.retain(|&node| lies_in(node, home));
        if kind == Kind::Set {
            return subsets(&Vec::from_iter(nodes)).map(Set).collect();
        }
        // A variable that does not occur needs a value too.
        nodes.insert(Node::root(home.ilog2() as usize));
        nodes.into_iter().map(Value::Node).collect()
    }

    /// The best that some values make of the body or its negation, where undefined < false < true.
    fn exists(&self, trials: &[Trial<'_>], goal: (&Expr, bool), scope: &mut Scope) -> Option<bool> {
        let [Trial { binder, binding, is_quantified }, rest @ ..] = trials else {
            return Some(self.truth(goal.0, scope)? != goal.1);
        };
        let others = || match binder.kind {
            Kind::Boolean => vec![Boolean(false), Boolean(true)],
            Kind::Node => {
                let known = self.globals.iter().flat_map(|it| it.values.iter().flatten());
                let nodes = self.program.world.nodes(2).chain(known.flat_map(Value::nodes));
                nodes.filter(|&node| lies_in(node, binding.home)).map(Value::Node).collect()
            }
            _ => vec![Set(Nodes::new())],
        };
        let mut with = |value: &Value| {
            self.bind(binder, Binding { values: Some(vec![value.clone()]), ..*binding }, scope);
            let result = self.exists(rest, goal, scope);
            scope.pop();
            result
        };
        let mut best = None;
        for value in binding.values.as_ref()? {
            best = best.max(with(value));
            if best == Some(true) {
                break;
            }
        }
        best.or_else(|| {
            (*is_quantified && others().iter().any(|other| with(other).is_some())).then_some(false)
        })
    }

    fn call(&self, predicate: &Predicate, arguments: &[Expr], scope: &mut Scope) -> Option<bool> {
        let (mut inner, mut trials) = (self.globals.clone(), Vec::new());
        for (binder, argument) in predicate.parameters.iter().zip(arguments) {
            let binding = Binding {
                name: binder.name,
                home: self.home(argument, scope),
                origin: match argument {
                    Expr::Variable(name) => look_up(name, scope).origin,
                    _ => Origin::Term,
                },
                values: self.values_of_kind(binder.kind, argument, scope),
            };
            if predicate.is_macro || binder.kind == Kind::Universe {
                inner.push(binding);
                continue;
            }
            binding.values.as_ref()?;
            let is_quantified = binding.origin == Origin::Term;
            let origin = if is_quantified { Origin::Helper } else { binding.origin };
            trials.push(Trial { binder, binding: Binding { origin, ..binding }, is_quantified });
        }
        self.exists(&trials, (&predicate.body, false), &mut inner)
    }
}

fn is_below(node: Node, other: Node) -> bool {
    node.lineage().any(|it| it == other)
}

/// The values of a term, or the one of an atom.
fn apply(function: &Function, operands: &[Value]) -> Vec<Value> {
    use Function::{Constant, Down, HasType, HasVariant, InSpaces, Sign, Successor};
    use Value::Node as At;
    vec![match (function, operands) {
        (Sign("true"), []) => Boolean(true),
        (Down(path), [term]) => term.moved(|node| node.down(path)),
        (Sign("^"), [term]) => term.moved(Node::up),
        (Sign(","), nodes) => Set(nodes.iter().flat_map(Value::nodes).collect()),
        (Sign("..."), &[At(first), At(last)]) => {
            Set(last.lineage().filter(|&node| is_below(node, first)).collect())
        }
        (Sign("union"), [Set(a), Set(b)]) => Set(a | b),
        (Sign("inter"), [Set(a), Set(b)]) => Set(a & b),
        (Sign("\\"), [Set(a), Set(b)]) => Set(a - b),
        (Sign("="), [a, b]) => Boolean(a == b),
        (Sign("<="), &[At(a), At(b)]) | (Sign(">="), &[At(b), At(a)]) => Boolean(is_below(b, a)),
        (Sign("<"), &[At(a), At(b)]) | (Sign(">"), &[At(b), At(a)]) => {
            Boolean(a != b && is_below(b, a))
        }
        (Sign("in"), [At(node), Set(set)]) => Boolean(set.contains(node)),
        (Sign("sub"), [Set(a), Set(b)]) => Boolean(a.is_subset(b)),
        (Sign("empty"), [Set(set)]) => Boolean(set.is_empty()),
        (InSpaces(spaces), [term]) => {
            Boolean(term.nodes().all(|it| spaces.contains(&space_of(it))))
        }
        (Sign("sometype"), [term]) => Boolean(term.nodes().all(|it| type_of(it).is_some())),
        (HasType(of), &[At(node)]) => Boolean(type_of(node) == Some(of)),
        (HasVariant(it), [At(node), Set(set)]) => {
            Boolean(type_of(*node) == Some(it.of) && set.contains(&node.down(it.path)))
        }
        (Successor(it, at), [At(node)]) => At(node.down(it.path).down(it.components[*at].1)),
        (Sign("tree"), [Set(set)]) => Boolean(is_value(set)),
        (Sign("tree_root"), [Set(set)]) => {
            let is_top = |node: &Node| !node.lineage().skip(1).any(|it| set.contains(&it));
            return set.iter().copied().filter(is_top).map(At).collect();
        }
        (Constant(of, ..), &[At(top)]) if type_of(top) != Some(of) => return Vec::new(),
        (Constant(_, _, leaves), &[At(top)]) => Set(spanned(top, leaves)),
        _ => panic!("{function:?} {operands:?}"),
    }]
}
