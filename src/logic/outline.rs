//! The outermost structure of a claim as its author wrote it, which lowering and rewriting lose.

use super::{Formula, Named, Store};
use crate::syntax::ast::Span;

/// A piece of the text, and the calls that lead to it, the outermost first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub span: Span,
    pub calls: Vec<Span>,
}

/// A conjunct of the main formula or of an `assert`.
pub(crate) struct Conjunct {
    pub site: Site,
    /// That it is defined and true.
    pub holds: Formula,
}

/// Why a formula has a given value. Its formulas also have the variables of the steps above them.
pub(crate) enum Reason {
    /// There is no more to say.
    Plain,
    /// There may be, but the formula was not looked into.
    Closed,
    /// Each operand has the value that it takes.
    Each(Vec<Reason>),
    /// One operand is enough.
    Either(Vec<Case>),
    /// The premise of a false implication holds, and its conclusion does not.
    Given { premise: Formula, site: Site, then: Box<Reason> },
    /// Some values of a quantifier's variables decide it.
    Values(Box<Instance>),
}

pub(crate) struct Case {
    /// That this operand decides.
    pub applies: Formula,
    /// Its place, if it is a conjunct that fails.
    pub culprit: Option<Site>,
    pub then: Reason,
}

pub(crate) struct Instance {
    pub variables: Vec<Named>,
    /// That the body is defined, and has the value.
    pub decides: Formula,
    pub defined: Formula,
    /// The variables' restrictions, which `defined` lacks if they do not occur.
    pub restricted: Formula,
    pub then: Reason,
}

impl Reason {
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self, Self::Plain)
    }

    /// Whether further premises may lie where nobody has looked.
    pub(crate) fn is_cut_short(&self) -> bool {
        match self {
            Self::Plain | Self::Each(_) => false,
            Self::Closed => true,
            Self::Either(cases) => cases.iter().all(|case| case.then.is_cut_short()),
            Self::Given { then, .. } => then.is_cut_short(),
            Self::Values(instance) => instance.then.is_cut_short(),
        }
    }

    /// That some values get past the premises, so that a conclusion is put to the test.
    pub(crate) fn is_tested(&self, store: &mut Store) -> Formula {
        match self {
            Self::Plain | Self::Closed | Self::Each(_) => Formula::constant(true),
            Self::Either(cases) => {
                let cases = Vec::from_iter(cases.iter().map(|case| case.then.is_tested(store)));
                store.or(cases)
            }
            Self::Given { premise, then, .. } => {
                let parts = [premise.clone(), then.is_tested(store)];
                store.and(parts)
            }
            Self::Values(instance) => match instance.then.is_tested(store) {
                // The claim is undefined where no value makes the body defined.
                always if always.as_constant() == Some(true) => always,
                tested => {
                    let vars = Vec::from_iter(instance.variables.iter().map(|named| named.var));
                    let body = store.and([instance.defined.clone(), tested]);
                    store.exists(&vars, body)
                }
            },
        }
    }

    /// Adds the places of the premises.
    pub(crate) fn premises<'a>(&'a self, found: &mut Vec<&'a Site>) {
        match self {
            Self::Plain | Self::Closed | Self::Each(_) => {}
            Self::Either(cases) => cases.iter().for_each(|case| case.then.premises(found)),
            Self::Given { site, then, .. } => {
                found.push(site);
                then.premises(found);
            }
            Self::Values(instance) => instance.then.premises(found),
        }
    }
}
