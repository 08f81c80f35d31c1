//! A formula about the letters around one position is one letter predicate, an oxidd BDD, and
//! not a chain of products. Its bits are ordered by letter and then by track, so what is left of
//! the BDD after a letter is the state of the automaton.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Builder, Dfa, Ref, Stop, Track};
use crate::budget::Limit;
use crate::compile::{Compiler, MAX_WINDOW, Operation};
use crate::guard::{Algebra, BitGuard, BitVectors};
use crate::logic::{Anchor, Atom, Formula, Shape, Store, Technique, Var, deeper};

/// Lighter formulas take the kernel less time than oxidd takes to start.
const MIN_WEIGHT: usize = 5;

/// A letter, counted from the anchor, and a variable that is read from it.
type Bit = (i64, Var);
/// Booleans come before all other letters.
const FIRST_LETTER: i64 = -1;

fn bit(atom: &Atom) -> Option<Bit> {
    match *atom {
        Atom::Boolean(var) => Some((FIRST_LETTER, var)),
        Atom::Member(at, set) => Some((at.offset, set)),
        _ => None,
    }
}

/// The bits that the formulas read, in order, unless they are too many.
fn bits(store: &Store, formulas: &[Formula]) -> Option<Vec<Bit>> {
    let (mut bits, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = formulas.to_vec();
    while let Some(formula) = pending.pop() {
        if formula.vars.len() > MAX_WINDOW || bits.len() > MAX_WINDOW {
            return None;
        }
        match store.view(&formula, |bound| bound) {
            Shape::Atom(atom) => bits.extend(bit(&atom).filter(|bit| !bits.contains(bit))),
            shape if seen.insert(formula) => pending.extend(shape.children().cloned()),
            _ => {}
        }
    }
    bits.sort_unstable();
    Some(bits)
}

struct Predicate<'a> {
    store: &'a Store,
    letters: &'a BitVectors,
    bits: &'a [Bit],
    done: FxHashMap<Formula, BitGuard>,
    compiler: &'a Compiler<'a>,
}

impl Predicate<'_> {
    fn all(&mut self, formulas: &[Formula]) -> Result<BitGuard, Limit> {
        formulas
            .iter()
            .rev()
            .try_fold(self.letters.top(), |all, part| self.letters.and(&self.guard(part)?, &all))
    }

    fn guard(&mut self, formula: &Formula) -> Result<BitGuard, Limit> {
        if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        self.compiler.setting.budget.check()?;
        let positive = match self.store.view(formula, |bound| bound) {
            Shape::And(parts) => deeper(|| self.all(&parts))?,
            Shape::Iff(a, b) => deeper(|| self.letters.iff(&self.guard(&a)?, &self.guard(&b)?))?,
            Shape::Atom(atom) => self
                .letters
                .bit(self.bits.partition_point(|&other| Some(other) < bit(&atom)) as u32)?,
            _ => self.letters.top(),
        };
        let guard = if formula.negated { self.letters.not(&positive)? } else { positive };
        self.done.insert(formula.clone(), guard.clone());
        Ok(guard)
    }
}

/// What is left of the predicate, and the next letter; no letter before the anchor is reached.
type State = (BitGuard, Option<i64>);

/// Turns the predicate into the diagrams of an automaton.
struct Reader<'a> {
    letters: &'a BitVectors,
    bits: &'a [Bit],
    tracks: &'a [Track],
    anchor: Option<Var>,
    done: FxHashMap<(BitGuard, i64), Ref>,
    choices: FxHashMap<(u32, Ref, Ref), Ref>,
}

impl Reader<'_> {
    fn level(&self, var: Var) -> u32 {
        self.tracks.partition_point(|&track| track < var.into()) as u32
    }

    fn successors(
        &mut self,
        builder: &mut Builder<'_, '_, State>,
        (rest, letter): &State,
    ) -> Result<Ref, Stop> {
        let here = self.read(builder, rest, letter.unwrap_or(0))?;
        match (letter, self.anchor) {
            (None, Some(anchor)) => {
                let later = builder.leaf((rest.clone(), None))?;
                builder.choose(self.level(anchor), (here, later), &mut self.choices)
            }
            _ => Ok(here),
        }
    }

    fn read(
        &mut self,
        builder: &mut Builder<'_, '_, State>,
        rest: &BitGuard,
        letter: i64,
    ) -> Result<Ref, Stop> {
        let Some((bit, low, high)) = self.letters.split(rest) else {
            return builder.leaf((rest.clone(), Some(0)));
        };
        let (own_letter, var) = self.bits[bit as usize];
        if own_letter > letter {
            return builder.leaf((rest.clone(), (letter != FIRST_LETTER).then_some(letter + 1)));
        }
        let key = (rest.clone(), letter);
        if let Some(&known) = self.done.get(&key) {
            return Ok(known);
        }
        let (low, high) = (self.read(builder, &low, letter)?, self.read(builder, &high, letter)?);
        let diagram = builder.node(self.level(var), low, high)?;
        self.done.insert(key, diagram);
        Ok(diagram)
    }
}

impl Compiler<'_> {
    /// Whether the formula is few enough bits around one position to be one letter predicate.
    pub(crate) fn is_window(&self, formula: &Formula) -> bool {
        self.may(Technique::Window)
            && self.store.anchor(formula) != Anchor::Loose
            && bits(&self.store, std::slice::from_ref(formula)).is_some()
    }

    /// The automaton of the conjunction of `formulas`, if that is a letter predicate.
    pub(super) fn window(&mut self, formulas: &[Formula]) -> Result<Option<Dfa>, Stop> {
        let store = &*self.store;
        let anchor =
            match formulas.iter().fold(Anchor::Booleans, |all, f| all.join(store.anchor(f))) {
                Anchor::Loose => return Ok(None),
                Anchor::At(position) => Some(position),
                Anchor::Booleans | Anchor::Origin => None,
            };
        let weight: usize = formulas.iter().map(|formula| store.weight(formula)).sum();
        if !self.may(Technique::Window) || weight < MIN_WEIGHT {
            return Ok(None);
        }
        let Some(bits) = &bits(store, formulas) else { return Ok(None) };
        let letters = self.setting.letters.get_or_init(BitVectors::new);
        let guard = Predicate { store, letters, bits, done: FxHashMap::default(), compiler: self }
            .all(formulas)?;
        let mut tracks: Vec<Track> =
            bits.iter().map(|&(_, var)| var).chain(anchor).map(Track::from).collect();
        tracks.sort();
        tracks.dedup();
        let (done, choices) = Default::default();
        let mut reader = Reader { letters, bits, tracks: &tracks, anchor, done, choices };
        self.log.uses.note(Technique::Window);
        let automaton = self.step(Operation::Atom, &[], |meter| {
            let step = |builder: &mut Builder<'_, '_, State>, state: Option<&State>| match state {
                None => reader.read(builder, &guard, FIRST_LETTER),
                Some(state) => reader.successors(builder, state),
            };
            let (automaton, states) = Dfa::build(tracks.clone(), step, meter)?;
            Ok(automaton.settle_by_padding(|state| {
                let rest = &states[state.index()].0;
                (letters.is_top(rest) || letters.is_bottom(rest)).then(|| letters.is_top(rest))
            }))
        })?;
        Ok(Some(automaton))
    }
}
