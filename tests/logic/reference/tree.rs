//! A syntax tree that shares nothing with the library's.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Boolean,
    Position,
    Set,
}

pub type Name = &'static str;

/// The alphabet of the programs that have one. Three letters leave one code of two bits unused.
pub const LETTERS: [char; 3] = ['a', 'b', 'c'];

/// A formula or a term. Operators and functions go by their spelling.
#[derive(Clone, Debug)]
pub enum Expr {
    Variable(Name),
    Truth(bool),
    Number(u32),
    /// `pconst(n)`.
    Bits(u32),
    /// Elements, and ranges with their last element.
    SetLiteral(Vec<(Expr, Option<Expr>)>),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Shift(Box<Expr>, Offset),
    Modulo(Box<Expr>, Offset, Box<Expr>),
    Letter(char, Box<Expr>),
    Quantified {
        universal: bool,
        binders: Vec<(Binder, Range)>,
        body: Box<Expr>,
    },
    Let(Kind, Vec<(Name, Expr)>, Box<Expr>),
    Call(Name, Vec<Expr>),
}

pub fn unary(operator: &'static str, operand: Expr) -> Expr {
    Expr::Unary(operator, Box::new(operand))
}

pub fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}

/// `+ amount` or `- amount`, where the amount may be negative too.
#[derive(Clone, Copy, Debug)]
pub struct Offset {
    pub subtract: bool,
    pub amount: i32,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub kind: Kind,
    pub restriction: Option<Expr>,
}

/// Finitely many values that give a quantifier the same result as all values do. It is no part of
/// the text; `generate.rs` says why each one suffices.
#[derive(Clone, Debug)]
pub enum Range {
    /// Positions up to the value of this term, or the sets of those.
    UpTo(Expr),
    /// Positions up to one that is far beyond every value in scope.
    Far,
}

#[derive(Debug)]
pub struct Predicate {
    pub name: Name,
    pub is_macro: bool,
    pub parameters: Vec<Binder>,
    pub body: Expr,
}

/// How a program speaks of the end of the word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    #[default]
    None,
    /// `m2l-str`, which declares `$` and the default restrictions.
    String,
    /// `allpos $`.
    AllPositions,
    /// `lastpos $`.
    LastPosition,
}

#[derive(Debug, Default)]
pub struct Program {
    pub end: End,
    pub has_alphabet: bool,
    pub variables: Vec<Binder>,
    /// At most one of each kind.
    pub defaults: Vec<Binder>,
    pub predicates: Vec<Predicate>,
    pub assertions: Vec<Expr>,
    /// The main formula's conjuncts, and then each `verify` alone.
    pub queries: Vec<Vec<Expr>>,
}
