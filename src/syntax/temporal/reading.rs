//! The choices in reading a temporal formula: those that the user makes, and how all turned out.

use crate::syntax::ast::Span;

/// The notation of a temporal formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Operators are whole words, and every other word is an atom, even `Fdone` or `ff`.
    Plain,
    /// That of Spot, in which `GFa` is `G F a`.
    Spot,
    /// That of Lydia, as far as its reading is beyond doubt.
    Lydia,
}

/// What a plain `X` says at the last step of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// It is false, as in ltlf2dfa, aaltaf and BLACK.
    Strong,
    /// It is true, as in Spot and Lydia.
    Weak,
}

/// The step of a trace at which a temporal formula is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// The first, as is usual.
    First,
    /// The last, as is usual for a formula that only speaks of the past.
    Last,
}

/// What the user has chosen. The rest is left to the text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choices {
    pub dialect: Option<Dialect>,
    pub next: Option<Next>,
    pub step: Option<Step>,
}

impl Choices {
    /// The dialect whose tokens and precedences hold.
    pub(super) fn notation(self) -> Dialect {
        self.dialect.unwrap_or(Dialect::Plain)
    }
}

/// How a temporal formula was read.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// That of a plain `X`, if the text has one.
    pub next: Option<Next>,
    pub step: Step,
    /// In the order of the text. There are none if it is one formula without a name.
    pub requirements: Vec<Requirement>,
}

/// The places in `name := formula;`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirement {
    pub name: Span,
    pub formula: Span,
}

impl Reading {
    /// The name of the requirement in which `part` lies.
    pub(crate) fn name_around(&self, part: Span) -> Option<Span> {
        let earlier = self.requirements.partition_point(|it| it.formula.end < part.end);
        let requirement = self.requirements.get(earlier)?;
        (requirement.formula.start <= part.start).then_some(requirement.name)
    }
}
