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
    /// It is written as `false`. As a conclusion, it claims that the premises never hold.
    Absurd,
    /// There may be more, but the formula was not looked into.
    Closed,
    /// Each operand has the value that it takes.
    Each(Vec<Reason>),
    /// One operand is enough.
    Either(Vec<Case>),
    /// The premise of a false implication holds, and its conclusion does not. One without a site
    /// is only the range of steps that a temporal operator speaks of.
    Given {
        premise: Formula,
        site: Option<Site>,
        alternatives: Vec<Alternative>,
        then: Box<Reason>,
    },
    /// Some values of a quantifier's variables decide it.
    Values(Box<Instance>),
}

/// An operand of a `|` in a premise.
#[derive(Clone)]
pub(crate) struct Alternative {
    pub site: Site,
    /// That the premise holds by way of it.
    pub holds: Formula,
    /// Those of the `|`s inside it.
    pub inner: Vec<Alternative>,
}

impl Alternative {
    /// Changes the formula of each, and of those inside.
    pub(crate) fn map_all(all: &mut [Self], map: &mut impl FnMut(Formula) -> Formula) {
        for alternative in all {
            alternative.holds = map(alternative.holds.clone());
            Self::map_all(&mut alternative.inner, map);
        }
    }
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
        matches!(self, Self::Plain | Self::Absurd)
    }

    /// Whether further premises may lie where nobody has looked.
    pub(crate) fn is_cut_short(&self) -> bool {
        match self {
            Self::Plain | Self::Absurd | Self::Each(_) => false,
            Self::Closed => true,
            Self::Either(cases) => cases.iter().all(|case| case.then.is_cut_short()),
            Self::Given { then, .. } => then.is_cut_short(),
            Self::Values(instance) => instance.then.is_cut_short(),
        }
    }

    /// Whether every conclusion is `false`, so that impossible premises are what is claimed.
    fn is_absurd(&self) -> bool {
        match self {
            Self::Absurd => true,
            Self::Plain | Self::Closed | Self::Each(_) => false,
            Self::Either(cases) => cases.iter().all(|case| case.then.is_absurd()),
            Self::Given { then, .. } => then.is_absurd(),
            Self::Values(instance) => instance.then.is_absurd(),
        }
    }

    /// That some values get past the first `most` premises on their way. With all of them, a
    /// conclusion is then put to the test. `adopt` gives the store's version of a formula.
    pub(crate) fn is_tested(
        &self,
        most: usize,
        adopt: &impl Fn(&Formula) -> Formula,
        store: &mut Store,
    ) -> Formula {
        let (vars, condition, then) = match self {
            Self::Plain | Self::Absurd | Self::Closed | Self::Each(_) => {
                return Formula::constant(true);
            }
            _ if most == 0 || self.is_absurd() => return Formula::constant(true),
            Self::Either(cases) => {
                let cases =
                    Vec::from_iter(cases.iter().map(|it| it.then.is_tested(most, adopt, store)));
                return store.or(cases);
            }
            Self::Given { premise, site: Some(_), then, .. } => {
                let parts = [adopt(premise), then.is_tested(most - 1, adopt, store)];
                return store.and(parts);
            }
            Self::Given { premise: range, site: None, then, .. } => (&[][..], range, &**then),
            Self::Values(it) => (&it.variables[..], &it.defined, &it.then),
        };
        match then.is_tested(most, adopt, store) {
            // These conditions are no premises, so alone they make nothing vacuous.
            always if always.as_constant() == Some(true) => always,
            tested => {
                let body = store.and([adopt(condition), tested]);
                store.exists(&Vec::from_iter(vars.iter().map(|named| named.var)), body)
            }
        }
    }

    /// The alternatives of all premises, each with that some values get as far as it and take it.
    pub(crate) fn alternatives(
        &self,
        adopt: &impl Fn(&Formula) -> Formula,
        store: &mut Store,
    ) -> Vec<Alternative> {
        let (vars, condition, then, own) = match self {
            Self::Plain | Self::Absurd | Self::Closed | Self::Each(_) => return Vec::new(),
            _ if self.is_absurd() => return Vec::new(),
            Self::Either(cases) => {
                return cases.iter().flat_map(|it| it.then.alternatives(adopt, store)).collect();
            }
            Self::Given { premise, alternatives, then, .. } => {
                (&[][..], premise, &**then, &alternatives[..])
            }
            Self::Values(it) => (&it.variables[..], &it.defined, &it.then, &[][..]),
        };
        let mut found = own.to_vec();
        Alternative::map_all(&mut found, &mut |holds| adopt(&holds));
        let mut later = then.alternatives(adopt, store);
        let vars = Vec::from_iter(vars.iter().map(|named| named.var));
        Alternative::map_all(&mut later, &mut |holds| {
            let body = store.and([adopt(condition), holds]);
            store.exists(&vars, body)
        });
        found.append(&mut later);
        found
    }

    /// The places of the first `most` premises on each way.
    pub(crate) fn premises(&self, most: usize) -> Vec<&Site> {
        match self {
            Self::Plain | Self::Absurd | Self::Closed | Self::Each(_) => Vec::new(),
            _ if most == 0 => Vec::new(),
            Self::Either(cases) => cases.iter().flat_map(|it| it.then.premises(most)).collect(),
            Self::Given { site, then, .. } => {
                site.iter().chain(then.premises(most - usize::from(site.is_some()))).collect()
            }
            Self::Values(instance) => instance.then.premises(most),
        }
    }
}
