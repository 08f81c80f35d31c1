//! The exact search where the goal is a Boolean combination of patterns and other formulas.
//!
//! A pattern's deterministic automaton can be exponential in its counted repetitions, and that of
//! many patterns in their number. So the goal is taken apart into cases, each of which says that
//! some patterns match and others do not. That is an inclusion between nondeterministic automata.

use rustc_hash::FxHashSet;

use super::domain::Domain;
use super::goal::{Goal, Witness};
use super::products::Products;
use crate::compile::{Closing, Compiler, Kernel};
use crate::diagram::Track;
use crate::limits::{Stop, deeper};
use crate::logic::{Atom, End, Formula, Shape, Technique, Var};
use crate::syntax::ast::Kind;
use crate::words::{Dfa, Placed, Role, first_outside};

/// The automaton of a pattern on the whole word, as it reads a witness, if it is nondeterministic.
/// The formula's sign is ignored.
pub(super) fn as_pattern<'a>(
    formula: &Formula,
    goal: &Goal,
    compiler: &Compiler<'a>,
) -> Option<Placed<'a>> {
    let Some(Atom::External(number, vars, _)) = compiler.store.as_atom(formula) else {
        return None;
    };
    let dfa = &compiler.setting.externals[number];
    let has_choices = dfa.tracks().last().is_some_and(|last| last.0 as usize >= vars.len());
    let role = |track: &Track| match vars.get(track.0 as usize) {
        None => Role::Choice,
        Some(_) if track.0 == 0 => Role::One,
        Some(&var) => Role::Read(var.into(), goal.inverted.contains(&var.into())),
    };
    (has_choices
        && compiler.may(Technique::Antichains)
        && goal.end == Some(End::Length(vars[0]))
        && vars.is_sorted_by(|a, b| a < b))
    .then(|| Placed { dfa, roles: dfa.tracks().iter().map(role).collect() })
}

/// What must hold in one case.
#[derive(Clone)]
struct Case {
    /// Patterns and their negations.
    literals: Vec<Formula>,
    /// Disjunctions and equivalences with patterns in them.
    mixed: Vec<Formula>,
    factors: Vec<Dfa>,
}

impl Products<'_, '_> {
    /// Whether connectives alone lie between one of the formulas and a pattern.
    pub(super) fn has_pattern(&self, formulas: &[Formula]) -> bool {
        let (mut pending, mut seen) = (formulas.to_vec(), FxHashSet::default());
        while let Some(formula) = pending.pop() {
            if !self.compiler.store.is_opaque(&formula) || !seen.insert(formula.node) {
                continue;
            }
            match self.compiler.store.view(&formula, |bound| bound) {
                Shape::And(parts) => pending.extend(parts),
                Shape::Iff(a, b) => pending.extend([a, b]),
                _ if as_pattern(&formula, self.goal, self.compiler).is_some() => return true,
                _ => {}
            }
        }
        false
    }

    /// Like [`Products::search`].
    pub(super) fn search_with_patterns(
        &mut self,
        goal: Vec<Formula>,
        factors: Vec<Dfa>,
    ) -> Result<Witness, Stop> {
        self.compiler.log.uses.note(Technique::Antichains);
        let mut cases_left = self.compiler.store.len() + self.compiler.tuning().pattern_cases;
        let case = Case { literals: Vec::new(), mixed: Vec::new(), factors };
        self.search_case(case, goal, &mut cases_left)
    }

    /// The first word of the case on which the formulas hold too.
    fn search_case(
        &mut self,
        mut case: Case,
        more: Vec<Formula>,
        cases_left: &mut usize,
    ) -> Result<Witness, Stop> {
        let mut plain = Vec::new();
        for part in self.compiler.store.flatten(more, self.compiler.setting.budget)? {
            self.compiler.meter.spend(part.vars.len())?;
            if as_pattern(&part, self.goal, self.compiler).is_some() {
                case.literals.push(part);
            } else if self.has_pattern(std::slice::from_ref(&part)) {
                case.mixed.push(part);
            } else {
                plain.push(part);
            }
        }
        let literals = FxHashSet::from_iter(&case.literals);
        if case.literals.iter().any(|literal| literals.contains(&!literal.clone())) {
            return Ok(None);
        }
        if *cases_left == 0 {
            plain.append(&mut case.mixed);
        }
        plain.iter().for_each(|part| self.compiler.keep(part));
        let closing = self.closing;
        for factor in self.compiler.supposing(|it| it.conjuncts(plain, false, closing))? {
            if factor.as_constant() == Some(false) {
                return Ok(None);
            }
            case.factors.push(factor.as_read(&self.goal.inverted, &mut self.compiler.meter)?);
        }
        let Some(mixed) = case.mixed.pop() else { return self.search_inclusion(case) };
        let alternatives = match self.compiler.store.view(&mixed, |bound| bound) {
            Shape::Iff(a, b) => {
                let b = b.negate_if(mixed.negated);
                vec![vec![a.clone(), b.clone()], vec![!a, !b]]
            }
            Shape::And(denied) => denied.into_iter().map(|part| vec![!part]).collect(),
            _ => unreachable!("only connectives are mixed"),
        };
        *cases_left = cases_left.saturating_sub(alternatives.len());
        let mut best = None;
        for more in alternatives {
            let found = deeper(|| self.search_case(case.clone(), more, cases_left))?;
            best = best.into_iter().chain(found).min();
        }
        Ok(best)
    }

    /// The patterns that match join the factors, each with choices of its own.
    fn search_inclusion(&mut self, Case { literals, factors, .. }: Case) -> Result<Witness, Stop> {
        let mut factors = self.with_positions_inside(factors)?;
        let end = self.goal.end.expect("patterns need an end");
        let read = factors.iter().flat_map(Dfa::tracks).map(|&track| Var::from(track));
        let own = literals.iter().flat_map(|literal| &literal.vars).copied();
        let first_choice = read.chain(own).map(|var| var.index() + 1).max().unwrap_or(0);
        let (mut next_choice, mut outer) = (first_choice, Vec::new());
        for literal in &literals {
            let pattern = as_pattern(literal, self.goal, self.compiler).expect("it is a literal");
            if literal.negated {
                outer.push(pattern);
                continue;
            }
            let Placed { dfa, roles } = pattern;
            let tracks = Vec::from_iter(roles.iter().map(|role| match *role {
                Role::Read(track, _) => track,
                Role::One => end.var().into(),
                Role::Choice => {
                    next_choice += 1;
                    Var::new(next_choice - 1, Kind::Set).into()
                }
            }));
            let placed =
                dfa.clone().rename(|track| tracks[dfa.tracks().partition_point(|&it| it < track)]);
            let closed = placed.close(Closing::End(end), self.compiler)?;
            factors.push(closed.as_read(&self.goal.inverted, &mut self.compiler.meter)?);
        }
        let all = self.compiler.multiply(factors)?;
        let role = |&track: &Track| match Var::from(track).index() < first_choice {
            true => Role::Read(track, false),
            false => Role::Choice,
        };
        let inner = Placed { dfa: &all, roles: all.tracks().iter().map(role).collect() };
        first_outside(&inner, &outer, &mut self.compiler.meter)
    }
}
