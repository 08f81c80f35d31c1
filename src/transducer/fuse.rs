//! Fusion: one machine for two in a row. The second runs symbolically on what each rule of the first
//! emits, and a path is dropped as soon as its guard is unsatisfiable.

use rustc_hash::FxHashMap;

use super::decide::{Decider, Workshop};
use super::machine::{Control, Machine, Rule, State, StateId};
use super::term::{Images, LETTER, Term, Terms};
use crate::error::Error;

/// How far the second machine has come within one rule of the first.
#[derive(Clone)]
struct Path {
    guard: Term,
    /// `None` after a finalizer.
    state: Option<StateId>,
    output: Vec<Term>,
    /// Those of the second machine's variables.
    values: Vec<Term>,
}

struct Fusion<'a> {
    second: &'a Machine,
    decider: Decider<'a>,
}

/// The machine of a pipeline that is not empty, and whose types meet.
pub(crate) fn fuse_all(pipeline: &[&Machine], workshop: &Workshop<'_>) -> Result<Machine, Error> {
    pipeline[1..].iter().try_fold(pipeline[0].clone(), |first, next| fuse(&first, next, workshop))
}

/// It has the pairs of states that are reached.
pub(super) fn fuse(
    first: &Machine,
    second: &Machine,
    workshop: &Workshop<'_>,
) -> Result<Machine, Error> {
    let signature = first.signature.joined(&second.signature);
    let mut decider = Decider::new(workshop, signature, Terms::default())?;
    let own = first.signature.registers.len();
    let mut front = first.copy_into(&mut decider.terms, &decider.variables, 0..=own);
    for rule in front.rules_mut() {
        workshop.budget.check()?;
        rule.guard = decider.with_valid_output(rule.guard, &rule.output, first.signature.output)?;
    }
    // The place of the letter is filled at each step.
    let unchanged = decider.variables[own..].to_vec();
    let mut fusion = Fusion { second, decider };
    let (start, opening) = fusion.open(&mut front, own)?;

    let mut pairs = vec![(front.start, start)];
    let (mut numbers, mut states) = (FxHashMap::from_iter([(pairs[0], 0)]), Vec::new());
    while let Some(&(p, q)) = pairs.get(states.len()) {
        let mut rules = Vec::new();
        for rule in &front.states[p].rules {
            let (output, values) = (Vec::new(), unchanged.clone());
            let path = Path { guard: rule.guard, state: Some(q), output, values };
            let letters = rule.output.iter().copied().map(Some);
            for path in fusion.run(path, letters.chain(rule.target.is_none().then_some(None)))? {
                let target = rule.target.zip(path.state).map(|pair| {
                    *numbers.entry(pair).or_insert_with(|| {
                        pairs.push(pair);
                        pairs.len() - 1
                    })
                });
                let changed = (own..).zip(path.values).skip(1).filter(|_| target.is_some());
                let changed = changed.filter(|&(variable, term)| term != unchanged[variable - own]);
                let updates = rule.updates.iter().copied().chain(changed).collect();
                rules.push(Rule { guard: path.guard, output: path.output, updates, target });
            }
        }
        fusion.decider.join_rules(&mut rules);
        let name = match (&front.states[p].name, &second.control.states[q].name) {
            (name, _) if second.control.states.len() == 1 => name.clone(),
            (_, name) if front.states.len() == 1 => name.clone(),
            (a, b) => format!("{a}_{b}"),
        };
        states.push(State { name, rules });
    }
    Ok(fusion.decider.close(Control { start: 0, opening, states }))
}

impl Fusion<'_> {
    /// The second machine's state and output after the first one's initial output; its registers,
    /// which follow `own` others, get their values then. Unless exactly one path reads that output,
    /// it is left for the first rule.
    fn open(&mut self, front: &mut Control, own: usize) -> Result<(StateId, Vec<u64>), Error> {
        let Control { start, opening, .. } = &self.second.control;
        let mut constants =
            |all: &[u64]| all.iter().map(|&it| self.decider.terms.constant(it)).collect();
        let (output, values) =
            (constants(opening), constants(&self.second.signature.initial_point()));
        let letters: Vec<Term> = constants(&front.opening);
        let path = Path { guard: Term::TRUE, state: Some(*start), output, values };
        let paths = self.run(path, letters.into_iter().map(Some))?;
        let Decider { terms, signature, .. } = &mut self.decider;
        let [Path { state: Some(state), output, values, .. }] = &paths[..] else {
            front.delay_opening(terms);
            return Ok((*start, opening.clone()));
        };
        let value = |&term: &Term| terms.as_constant(term).expect("it has no variable");
        for (register, term) in signature.registers[own..].iter_mut().zip(&values[1..]) {
            register.initial = value(term);
        }
        Ok((*state, output.iter().map(value).collect()))
    }

    /// The paths that go on from one by the letters, of which `None` is the end of the input.
    fn run(
        &mut self,
        path: Path,
        letters: impl Iterator<Item = Option<Term>>,
    ) -> Result<Vec<Path>, Error> {
        let mut paths = Vec::from_iter(self.decider.may_hold(path.guard)?.then_some(path));
        for letter in letters {
            let mut next = Vec::new();
            for path in paths {
                self.decider.budget().check()?;
                self.step(path, letter, &mut next)?;
            }
            paths = if next.len() > 1 { self.joined(next) } else { next };
        }
        Ok(paths)
    }

    fn step(
        &mut self,
        mut path: Path,
        letter: Option<Term>,
        next: &mut Vec<Path>,
    ) -> Result<(), Error> {
        let (Self { second, decider }, mut images) = (self, Images::default());
        path.values[LETTER] = letter.unwrap_or(Term::FALSE);
        let mut image = |decider: &mut Decider<'_>, term: Term| {
            decider.terms.substitute(Some(&second.terms), term, &path.values, &mut images)
        };
        let mut taken = Vec::new();
        let rules = path.state.iter().flat_map(|&state| &second.control.states[state].rules);
        for rule in rules.filter(|rule| rule.target.is_some() == letter.is_some()) {
            let condition = image(decider, rule.guard);
            let Some(both) = decider.meet(path.guard, condition)? else { continue };
            let guard = if decider.implies(path.guard, condition)? { path.guard } else { both };
            let output = Vec::from_iter(rule.output.iter().map(|&term| image(decider, term)));
            let guard = decider.with_valid_output(guard, &output, second.signature.output)?;
            if decider.may_hold(guard)? {
                let updates = rule.updates.iter().map(|&(at, term)| (at, image(decider, term)));
                taken.push(Rule { guard, output, updates: updates.collect(), target: rule.target });
            }
        }
        path.values[LETTER] = Term::FALSE;
        for (mut path, rule) in std::iter::repeat_n(path, taken.len()).zip(taken) {
            (path.guard, path.state) = (rule.guard, rule.target);
            path.output.extend(rule.output);
            rule.updates.into_iter().for_each(|(variable, term)| path.values[variable] = term);
            next.push(path);
        }
        Ok(())
    }

    /// Makes one path of those that differ only in their guards, so that n letters do not make 2^n.
    fn joined(&mut self, paths: Vec<Path>) -> Vec<Path> {
        let (mut places, mut joined) = (FxHashMap::default(), Vec::<Path>::new());
        for path in paths {
            let effect = (path.state, path.output.clone(), path.values.clone());
            let place = *places.entry(effect).or_insert(joined.len());
            match joined.get_mut(place) {
                Some(first) => first.guard = self.decider.terms.either(first.guard, path.guard),
                None => joined.push(path),
            }
        }
        joined
    }
}
