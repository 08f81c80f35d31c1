//! A syntax tree that shares nothing with the library's, and its text.

use std::fmt::{self, Display, Formatter};

use super::world::{Name, Path, Variant, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Boolean,
    Node,
    Set,
    /// Only of a parameter.
    Universe,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Variable(Name),
    /// That of a universe, or of a parameter that stands for one.
    Root(Name),
    Apply(Function, Vec<Expr>),
    Quantified {
        universal: bool,
        binder: Box<Binder>,
        range: Box<Range>,
        body: Box<Expr>,
    },
    Let(Kind, Name, Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub enum Function {
    /// By its spelling. `,` lists nodes, and `...` is a range.
    Sign(&'static str),
    Down(Path),
    IsRoot(Vec<Name>),
    InSpaces(Vec<Name>),
    HasType(Name),
    HasVariant(&'static Variant),
    Successor(&'static Variant, usize),
    /// A type, the text of a value, and the paths to its leaves.
    Constant(Name, String, Vec<String>),
}

pub fn apply(sign: &'static str, operands: impl Into<Vec<Expr>>) -> Expr {
    Expr::Apply(Function::Sign(sign), operands.into())
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub kind: Kind,
    /// Universes, and variables that stand for theirs. None for all.
    pub list: Vec<Name>,
    pub restriction: Option<Expr>,
    /// Whether it is declared with `tree`.
    pub is_value: bool,
}

impl Binder {
    pub fn new(name: Name, kind: Kind) -> Self {
        Self { name, kind, list: Vec::new(), restriction: None, is_value: false }
    }
}

/// Finitely many values that give a quantifier the same result as all values do. It is no part of
/// the text; `generate.rs` says why each one suffices.
#[derive(Clone, Debug)]
pub enum Range {
    /// The elements of this set, or its subsets.
    Within(Expr),
    /// The nodes down to three steps below the roots, the values in scope and their ancestors.
    Near,
    /// All values, which can only be tried for a Boolean.
    All,
}

#[derive(Debug)]
pub struct Predicate {
    pub name: Name,
    pub is_macro: bool,
    pub parameters: Vec<Binder>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Program {
    pub world: World,
    /// Whether the header declares the extent and the default restrictions.
    pub is_finite: bool,
    /// The hidden set `$`.
    pub extent: Option<Binder>,
    /// At most one of each kind.
    pub defaults: Vec<Binder>,
    pub variables: Vec<Binder>,
    pub predicates: Vec<Predicate>,
    pub assertions: Vec<Expr>,
    /// The conjuncts of the main formula.
    pub formulas: Vec<Expr>,
}

fn joined(items: &[impl ToString]) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(", ")
}

impl Display for Binder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.list.is_empty() {
            write!(f, "[{}] ", joined(&self.list))?;
        }
        match &self.restriction {
            Some(restriction) => write!(f, "{} where {restriction}", self.name),
            None => f.write_str(self.name),
        }
    }
}

impl Function {
    fn write(&self, operands: &[Expr], f: &mut Formatter<'_>) -> fmt::Result {
        let all = joined(operands);
        match (self, operands) {
            (Self::Sign(word), []) => f.write_str(word),
            (Self::Sign(","), _) => write!(f, "{{{all}}}"),
            (Self::Sign("..."), [first, last]) => write!(f, "{{{first}, ..., {last}}}"),
            (Self::Sign("^"), _) => write!(f, "{all}^"),
            (Self::Sign(sign), [left, right]) => write!(f, "({left} {sign} {right})"),
            (Self::Sign(name), _) => write!(f, "{name}({all})"),
            (Self::Down(path), _) => write!(f, "{all}.{path}"),
            (Self::IsRoot(list), _) => write!(f, "root({all}, [{}])", joined(list)),
            (Self::InSpaces(spaces), _) => write!(f, "in_state_space({all}, {})", joined(spaces)),
            (Self::HasType(of), _) => write!(f, "type({all}, {of})"),
            (Self::HasVariant(it), _) => write!(f, "variant({all}, {}, {})", it.of, it.name),
            (Self::Successor(it, at), _) => {
                write!(f, "succ({all}, {}, {}, {})", it.of, it.name, it.components[*at].0)
            }
            (Self::Constant(of, value, _), _) => write!(f, "const_tree({all}, {of}: {value})"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) | Self::Root(name @ "root") => f.write_str(name),
            Self::Root(name) => write!(f, "root({name})"),
            Self::Apply(function, operands) => function.write(operands, f),
            Self::Quantified { universal, binder, body, .. } => {
                let word = if *universal { "all" } else { "ex" };
                write!(f, "({word}{} {binder}: {body})", binder.kind as u8)
            }
            Self::Let(kind, name, value, body) => {
                write!(f, "(let{} {name} = {value} in {body})", *kind as u8)
            }
            Self::Call(name, arguments) => write!(f, "{name}({})", joined(arguments)),
        }
    }
}

fn declaration(binder: &Binder) -> String {
    match binder.kind {
        _ if binder.is_value => format!("tree {binder}"),
        Kind::Universe => format!("universe {binder}"),
        kind => format!("var{} {binder}", kind as u8),
    }
}

/// Each declaration has a line of its own.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let header = if self.is_finite { "m2l-tree" } else { "ws2s" };
        write!(f, "{header};\n{}", self.world.declarations())?;
        let mut lines = Vec::new();
        if !self.is_finite {
            lines.extend(self.extent.iter().map(|it| declaration(it) + "; allpos $"));
            lines.extend(self.defaults.iter().map(|Binder { name, kind, restriction, .. }| {
                format!("defaultwhere{}({name}) = {}", *kind as u8, restriction.as_ref().unwrap())
            }));
        }
        lines.extend(self.variables.iter().map(declaration));
        for Predicate { name, is_macro, parameters, body } in &self.predicates {
            let parameters = joined(&Vec::from_iter(parameters.iter().map(declaration)));
            let keyword = if *is_macro { "macro" } else { "pred" };
            lines.push(format!("{keyword} {name}({parameters}) = {body}"));
        }
        lines.extend(self.assertions.iter().map(|formula| format!("assert {formula}")));
        lines.extend(self.formulas.iter().map(Expr::to_string));
        lines.iter().try_for_each(|line| writeln!(f, "{line};"))
    }
}
