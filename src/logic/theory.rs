//! A program once its names are resolved.

use std::sync::Arc;

use super::{Alphabet, Claim, Forest, Formula, Store, Var};
use crate::sfa::{Intervals, Sfa};
use crate::syntax::ast::Span;

/// A free variable.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: String,
    pub var: Var,
    /// Where the name stands.
    pub span: Span,
}

/// The hidden position variable that ties a program to the length of the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    /// The position after the last. The `allpos` set is the set of those before it.
    Length(Var),
    /// The `lastpos` variable.
    Last(Var),
}

impl End {
    pub(crate) fn var(self) -> Var {
        let (Self::Length(var) | Self::Last(var)) = self;
        var
    }

    pub(crate) fn rename(self, rename: impl FnOnce(Var) -> Var) -> Self {
        match self {
            Self::Length(var) => Self::Length(rename(var)),
            Self::Last(var) => Self::Last(rename(var)),
        }
    }
}

/// An automaton to write to a file.
#[derive(Clone, Debug)]
pub(crate) struct Export {
    pub path: String,
    pub span: Span,
    pub variables: Vec<Named>,
    /// The theory's, if the formula speaks of it.
    pub end: Option<End>,
    pub claim: Claim,
}

impl Export {
    pub(crate) fn signature<'a>(&'a self, theory: &'a Theory) -> Signature<'a> {
        Signature { variables: &self.variables, end: self.end, ..theory.signature() }
    }
}

/// What an [`Atom::External`](super::Atom::External) stands for.
#[derive(Clone, Debug)]
pub(crate) enum External {
    /// The words that the automaton in a file accepts or, with `defined`, accepts or rejects.
    /// The atom has our variable for each of `theirs`.
    Import { path: String, span: Span, theirs: Vec<Named>, defined: bool },
    /// The words that match, by a nondeterministic automaton. The atom has the length of the word and then the bits of a letter.
    Regex { automaton: Sfa<Intervals<char>>, span: Span },
}

/// What a program says of one of its formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Main,
    /// That it is valid. With its place among the `verify`s, from 1.
    Verify(usize),
    /// That it has an example.
    Cover,
}

#[derive(Clone)]
pub(crate) struct Heading {
    pub role: Role,
    pub title: Option<String>,
    /// That of the declaration; for the main formula, of its first part.
    pub span: Span,
}

#[derive(Clone)]
pub(crate) struct Theory {
    pub store: Arc<Store>,
    /// The free variables in the order of declaration, without the hidden ones.
    pub variables: Vec<Named>,
    pub end: Option<End>,
    pub alphabet: Option<Alphabet>,
    /// Only in tree mode, which has neither of the last two.
    pub forest: Option<Forest>,
    /// The main formula, and then each `verify` and `cover`.
    pub claims: Vec<Claim>,
    /// One for each claim.
    pub headings: Vec<Heading>,
    /// Whether the main formula was written. If not, it is `true`.
    pub has_main: bool,
    /// Whether it was written, and as more than `true`.
    pub main_says_something: bool,
    pub has_assert: bool,
    /// Whether ordinary logic may read it otherwise than MONA does.
    pub has_forks: bool,
    /// Whether an `ex` has left no trace in the formulas, since its body does not depend on it.
    pub has_idle_exists: bool,
    pub exports: Vec<Export>,
    pub externals: Vec<External>,
    /// Whether `prefix` occurs. Its value can change when the word is padded, which all rewrites
    /// assume that it does not.
    pub has_prefix: bool,
    /// What is allowed, but is likely to be a slip.
    pub warnings: Vec<(Span, &'static str)>,
    /// The first few parameters that their predicates ignore.
    pub unused_parameters: Vec<Span>,
    /// Those of `letter` and `matches`, with their quotes.
    pub patterns: Vec<Span>,
}

/// What the words of a query consist of.
#[derive(Clone, Copy)]
pub(crate) struct Signature<'a> {
    pub variables: &'a [Named],
    pub end: Option<End>,
    pub alphabet: Option<&'a Alphabet>,
    pub forest: Option<&'a Forest>,
    /// The hidden set of all nodes.
    pub extent: Option<Var>,
}

impl<'a> Signature<'a> {
    /// The hidden sets, whose tracks follow those of the variables: the bits of a letter, or the extent.
    pub(crate) fn hidden(&self) -> impl Iterator<Item = Var> + Clone + use<'a> {
        self.alphabet.into_iter().flat_map(|alphabet| &alphabet.bits).copied().chain(self.extent)
    }

    /// That of other variables, with nothing hidden.
    pub(crate) fn only<'b>(self, variables: &'b [Named]) -> Signature<'b>
    where
        'a: 'b,
    {
        Signature { variables, end: None, alphabet: None, forest: self.forest, extent: None }
    }
}

impl Theory {
    pub(crate) fn new() -> Self {
        Self {
            store: Arc::new(Store::new()),
            variables: Vec::new(),
            end: None,
            alphabet: None,
            forest: None,
            claims: Vec::new(),
            headings: Vec::new(),
            exports: Vec::new(),
            externals: Vec::new(),
            has_main: false,
            main_says_something: false,
            has_assert: false,
            has_forks: false,
            has_idle_exists: false,
            has_prefix: false,
            warnings: Vec::new(),
            unused_parameters: Vec::new(),
            patterns: Vec::new(),
        }
    }

    pub(crate) fn signature(&self) -> Signature<'_> {
        let (alphabet, forest) = (self.alphabet.as_ref(), self.forest.as_ref());
        let extent = forest.and_then(|forest| forest.extent);
        Signature { variables: &self.variables, end: self.end, alphabet, forest, extent }
    }

    /// The formulas of the claims and the exports.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let claims = self.claims.iter().chain(self.exports.iter().map(|export| &export.claim));
        claims.flat_map(|claim| [&claim.truth, &claim.defined])
    }
}
