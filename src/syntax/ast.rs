//! The syntax tree. Its nodes live in a bumpalo arena, so dropping a deep tree costs nothing.
//!
//! Formulas, positions, sets and integers share one expression type: which of them a name
//! stands for is known only once names are resolved, and type errors read better than syntax errors.

/// A range of bytes. All files of a program share one range of offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// A name, or the contents of a string literal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// True or false: `var0`.
    Boolean,
    /// A natural number, or a node of a tree: `var1`.
    Position,
    /// A finite set of positions: `var2`.
    Set,
}

/// A whole program, with every `include` replaced by the declarations of its file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct File<'a> {
    pub header: Header,
    pub declarations: &'a [Declaration<'a>],
}

/// The logic: `ws1s` by default, `m2l-str`, `ws2s` or `m2l-tree`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Header {
    pub span: Span,
    pub is_on_trees: bool,
    /// Whether it declares `$`.
    pub is_finite: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration<'a> {
    pub span: Span,
    pub form: DeclarationForm<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum DeclarationForm<'a> {
    Formula(&'a Expr<'a>),
    Variables(&'a [Binder<'a>]),
    Constant(Name<'a>, &'a Expr<'a>),
    Predicate(&'a Predicate<'a>),
    Assert(&'a Expr<'a>),
    DefaultWhere(Kind, Name<'a>, &'a Expr<'a>),
    AllPos(Name<'a>),
    LastPos(Name<'a>),
    Verify(Option<Name<'a>>, &'a Expr<'a>),
    Cover(Name<'a>, &'a Expr<'a>),
    Execute(&'a Expr<'a>),
    /// `alphabet {a, b, c}`
    Letters(&'a [Name<'a>]),
    /// `alphabet ascii`; any name parses.
    NamedAlphabet(Name<'a>),
    Tree(TreeDeclaration<'a>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TreeDeclaration<'a> {
    Universes(&'a [Universe<'a>]),
    Guide(&'a [Rule<'a>]),
    Type(&'a TypeDefinition<'a>),
}

/// A space of a guide, and those of its children.
pub(crate) type Rule<'a> = [Name<'a>; 3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Universe<'a> {
    pub name: Name<'a>,
    /// Its path or its type.
    pub place: Option<Name<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TypeDefinition<'a> {
    pub name: Name<'a>,
    pub variants: &'a [Variant<'a>],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant<'a> {
    pub name: Name<'a>,
    /// Each with its type.
    pub components: &'a [(Name<'a>, Name<'a>)],
}

/// `root`, or a keyword of tree mode with its arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeCall<'a> {
    pub keyword: Name<'a>,
    pub arguments: &'a [&'a Expr<'a>],
    /// Those of `root(t, [u, v])`.
    pub universes: &'a [Name<'a>],
}

/// A `pred` or a `macro`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Predicate<'a> {
    pub name: Name<'a>,
    pub is_macro: bool,
    pub parameters: &'a [Binder<'a>],
    pub body: &'a Expr<'a>,
}

/// A variable where it is declared, with its `where`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binder<'a> {
    pub kind: Kind,
    pub name: Name<'a>,
    pub restriction: Option<&'a Expr<'a>>,
    /// Those that it is confined to; none for all.
    pub universes: &'a [Name<'a>],
    pub sort: Sort,
}

impl Binder<'_> {
    /// The name, with its `where`.
    pub(crate) fn span(&self) -> Span {
        let end = self.restriction.map_or(self.name.span, |condition| condition.span).end;
        Span { end, ..self.name.span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Plain,
    /// A set that is declared with `tree`.
    Tree,
    /// A parameter that stands for a universe. Its kind is Boolean, but it has no value.
    Universe,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr<'a> {
    pub span: Span,
    pub form: Form<'a>,
}

/// Parentheses leave no node.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form<'a> {
    Name(&'a str),
    Number(i64),
    /// A string literal, which parses only as an argument of a call.
    Text(&'a str),
    Truth(bool),
    Call(Name<'a>, &'a [&'a Expr<'a>]),
    Not(&'a Expr<'a>),
    /// `a & b & c`: two or more operands.
    And(&'a [&'a Expr<'a>]),
    /// `a | b | c`: two or more operands.
    Or(&'a [&'a Expr<'a>]),
    Implies(&'a Expr<'a>, &'a Expr<'a>),
    Iff(&'a Expr<'a>, &'a Expr<'a>),
    Relation(Relation, &'a Expr<'a>, &'a Expr<'a>),
    /// `empty(T)`
    IsEmpty(&'a Expr<'a>),
    Quantified(Quantifier, &'a [Binder<'a>], &'a Expr<'a>),
    Let(Kind, &'a [(Name<'a>, &'a Expr<'a>)], &'a Expr<'a>),
    Restrict(&'a Expr<'a>),
    Prefix(&'a Expr<'a>),
    Export(Name<'a>, &'a Expr<'a>),
    /// The file, and pairs of its variable and ours.
    Import(Name<'a>, &'a [(Name<'a>, Name<'a>)]),
    Arithmetic(Arithmetic, &'a Expr<'a>, &'a Expr<'a>),
    Negative(&'a Expr<'a>),
    /// `term + offset % modulus`, or with `subtract`, `term - offset % modulus`.
    Modulo {
        subtract: bool,
        term: &'a Expr<'a>,
        offset: &'a Expr<'a>,
        modulus: &'a Expr<'a>,
    },
    Min(&'a Expr<'a>),
    Max(&'a Expr<'a>),
    /// `{0, x, 3,...,y}`: each element, or the two ends of a range. `empty` has no elements.
    SetLiteral(&'a [(&'a Expr<'a>, Option<&'a Expr<'a>>)]),
    SetOperation(SetOperation, &'a Expr<'a>, &'a Expr<'a>),
    /// `pconst(n)`
    Bits(&'a Expr<'a>),
    /// `term.digits`
    Step(&'a Expr<'a>, &'a Name<'a>),
    /// `term^`
    Parent(&'a Expr<'a>),
    Tree(&'a TreeCall<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    In,
    NotIn,
    Sub,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOperation {
    Union,
    Intersection,
    Difference,
}
