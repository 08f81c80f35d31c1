//! For each algebra, a few atoms and a letter from each of their minterms, so that trying these
//! letters is as good as trying all. Also random guards and automata over those atoms.

use fastrand::Rng;
use mso::sfa::{Algebra, BitVectors, Builder, Discrete, Intervals, Pairs, Sfa, StateId, Strings};

use crate::Outcome;

/// A set of indices into [`Alphabet::letters`], worked out without the algebra.
pub type Mask = u32;

pub struct Alphabet<A: Algebra> {
    pub algebra: A,
    pub letters: Vec<A::Letter>,
    atoms: Vec<(A::Guard, Mask)>,
}

pub fn mask<L>(letters: &[L], holds: impl Fn(&L) -> bool) -> Mask {
    letters.iter().enumerate().map(|(i, letter)| Mask::from(holds(letter)) << i).sum()
}

pub fn bits() -> Outcome<Alphabet<BitVectors>> {
    let algebra = BitVectors::new();
    let letters: Vec<Vec<bool>> =
        (0..8).map(|n| (0..3).map(|i| n >> i & 1 == 1).collect()).collect();
    let atoms = (0..3).map(|i| Ok((algebra.bit(i)?, mask(&letters, |bits| bits[i as usize]))));
    let atoms = atoms.collect::<Outcome<_>>()?;
    Ok(Alphabet { algebra, letters, atoms })
}

fn intervals<T: Discrete>(letters: &[T], ranges: &[(T, T)]) -> Outcome<Alphabet<Intervals<T>>> {
    let atoms = ranges.iter().map(|&(a, b)| ((a..=b).into(), mask(letters, |&x| a <= x && x <= b)));
    Ok(Alphabet { algebra: Intervals::new(), letters: letters.to_vec(), atoms: atoms.collect() })
}

pub fn integers() -> Outcome<Alphabet<Intervals<i64>>> {
    let (min, max) = (i64::MIN, i64::MAX);
    intervals(&[min, -5, 0, 1, 4, 10, max], &[(min, 0), (-5, 3), (0, 9), (max, max)])
}

pub fn characters() -> Outcome<Alphabet<Intervals<char>>> {
    let (before_gap, after_gap) = ('\u{d7ff}', '\u{e000}');
    let ranges = [('a', 'z'), ('m', before_gap), (after_gap, char::MAX), ('\0', '\0')];
    intervals(&['\0', '0', 'a', 'm', before_gap, after_gap], &ranges)
}

pub fn strings() -> Outcome<Alphabet<Strings>> {
    let (algebra, letters) = (Strings::new(), ["", "a", "b", "other"].map(String::from).to_vec());
    let atoms = (0..3).map(|i| (algebra.equal_to(&letters[i]), 1 << i)).collect();
    Ok(Alphabet { algebra, letters, atoms })
}

pub fn pairs() -> Outcome<Alphabet<Pairs<Strings, Intervals<i64>>>> {
    let (strings, integers) = (Strings::new(), Intervals::new());
    let algebra = Pairs::new(strings, integers);
    let letters = ["a", "b", "c"].map(|s| [-1, 0, 7].map(|n| (s.to_string(), n))).concat();
    let mut atoms = Vec::new();
    for (constant, bound) in [("a", 0), ("b", 7)] {
        let equal = algebra.rectangle(&strings.equal_to(constant), &integers.top())?;
        let less = algebra.rectangle(&strings.top(), &(i64::MIN..=bound - 1).into())?;
        atoms.push((equal, mask(&letters, |letter| letter.0 == constant)));
        atoms.push((less, mask(&letters, |letter| letter.1 < bound)));
    }
    Ok(Alphabet { algebra, letters, atoms })
}

impl<A: Algebra> Alphabet<A> {
    pub fn guard(&self, rng: &mut Rng, depth: u32) -> Outcome<(A::Guard, Mask)> {
        if depth == 0 {
            return Ok(self.atoms[rng.usize(..self.atoms.len())].clone());
        }
        let ((a, x), (b, y)) = (self.guard(rng, depth - 1)?, self.guard(rng, depth - 1)?);
        Ok(match rng.u8(..4) {
            0 => (self.algebra.and(&a, &b)?, x & y),
            1 => (self.algebra.or(&a, &b)?, x | y),
            2 => (self.algebra.minus(&a, &b)?, x & !y),
            _ => (self.algebra.not(&a)?, !x & mask(&self.letters, |_| true)),
        })
    }

    /// Any automaton: nondeterministic, incomplete, infeasible, with unreachable states.
    pub fn nfa(&self, rng: &mut Rng) -> Outcome<Sfa<A>> {
        let (mut builder, states) = (Builder::new(self.algebra.clone()), rng.u32(1..=4));
        for _ in 0..states {
            let source = builder.add_state(rng.u8(..3) == 0);
            for _ in 0..rng.u8(1..=3) {
                let target = StateId::new(rng.u32(..states));
                builder.add_transition(source, self.guard(rng, 1)?.0, target);
            }
        }
        Ok(builder.build(StateId::new(rng.u32(..states)))?)
    }

    /// A complete deterministic automaton. Random states are rarely equivalent, so these are
    /// copies of a few, and one in ten has its acceptance flipped to make near misses.
    pub fn dfa(&self, rng: &mut Rng) -> Outcome<Sfa<A>> {
        let (originals, copies) = (rng.u32(1..=6), rng.u32(1..=4));
        let mut builder = Builder::new(self.algebra.clone());
        for _ in 0..originals {
            let (mut moves, mut rest) = (Vec::new(), self.algebra.top());
            for _ in 0..rng.u8(..3) {
                let (guard, _) = self.guard(rng, 1)?;
                moves.push((self.algebra.and(&rest, &guard)?, rng.u32(..originals)));
                rest = self.algebra.minus(&rest, &guard)?;
            }
            moves.push((rest, rng.u32(..originals)));
            let accepting = rng.bool();
            for _ in 0..copies {
                let source = builder.add_state(accepting != (rng.u8(..10) == 0));
                for (guard, original) in &moves {
                    let (cut, _) = self.guard(rng, 0)?;
                    for half in [self.algebra.and(guard, &cut)?, self.algebra.minus(guard, &cut)?] {
                        let target = StateId::new(original * copies + rng.u32(..copies));
                        builder.add_transition(source, half, target);
                    }
                }
            }
        }
        Ok(builder.build(StateId::new(0))?)
    }

    /// All words up to the length, shortest first.
    pub fn words(&self, length: usize) -> Vec<Vec<A::Letter>> {
        let mut words = vec![Vec::new()];
        let mut next = 0;
        while words[next].len() < length {
            let prefix = words[next].clone();
            words.extend(
                self.letters.iter().map(|l| [&prefix[..], std::slice::from_ref(l)].concat()),
            );
            next += 1;
        }
        words
    }

    /// Where each letter takes each state. Panics unless that is exactly one state.
    pub fn table(&self, dfa: &Sfa<A>) -> Vec<Vec<usize>> {
        let step = |state, letter| {
            let transitions = dfa.transitions(state).iter();
            let mut taken = transitions.filter(|t| self.algebra.contains(&t.guard, letter));
            let target = taken.next().expect("the automaton is complete").target;
            assert!(taken.all(|t| t.target == target), "the automaton is deterministic");
            target.index()
        };
        dfa.states().map(|state| self.letters.iter().map(|l| step(state, l)).collect()).collect()
    }
}
