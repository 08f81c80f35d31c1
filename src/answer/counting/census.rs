//! The number of ways to finish a word from each state and node, one letter after another.

use std::cell::Cell;

use num_bigint::BigUint;
use num_integer::Integer;

use super::canonical::canonical;
use crate::answer::Automaton;
use crate::diagram::{Ref, StateId, Status, Track};
use crate::error::Error;
use crate::limits::{Budget, Bulky, Limit, Meter};
use crate::syntax::ast::Kind;
use crate::words::Dfa;

/// The longest words that are counted or drawn.
const MAX_LENGTH: usize = 20_000_000;

/// Work is measured in digits of 64 bits.
const WORK_BETWEEN_POLLS: u64 = 1 << 14;

/// A division yields at most this many bits of a letter, which keeps it short.
const BITS_PER_DIVISION: usize = 1 << 10;

/// The bits that one letter chooses. All others are 0.
pub(super) struct Choices {
    tracks: Vec<Track>,
    /// For each level, how many of the tracks lie before it, and whether it is one of them.
    levels: Vec<(usize, bool)>,
}

impl Choices {
    fn new(dfa: &Dfa, tracks: Vec<Track>) -> Self {
        let place =
            |track| tracks.binary_search(track).map_or_else(|at| (at, false), |at| (at, true));
        Self { levels: dfa.tracks().iter().map(place).collect(), tracks }
    }
}

/// For one letter and each diagram, by [`Ref::slot`], the number of ways to choose the bits from
/// the diagram's first test on, and the rest of the word.
pub(super) type Ways = Vec<BigUint>;

pub(super) struct Census<'a> {
    dfa: Dfa,
    pub length: usize,
    /// The Booleans.
    pub first: Choices,
    /// The other variables and the alphabet's letter.
    pub later: Choices,
    pub budget: &'a Budget,
    unpolled: Cell<u64>,
}

impl<'a> Census<'a> {
    pub(super) fn new(
        automaton: &Automaton,
        length: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        if length > MAX_LENGTH {
            return Err(Error::input(format!(
                "the length {length} is beyond the limit of {MAX_LENGTH}"
            )));
        }
        let dfa = canonical(automaton, &mut Meter::new(budget))?;
        let variables = automaton.tracks();
        let (first, later) = (0..variables.len() as u32)
            .map(Track)
            .partition(|track| variables[track.0 as usize].kind == Kind::Boolean);
        let (first, later) = (Choices::new(&dfa, first), Choices::new(&dfa, later));
        Ok(Self { dfa, length, first, later, budget, unpolled: Cell::new(0) })
    }

    pub(super) fn start(&self) -> Ref {
        self.dfa.graph().start
    }

    pub(super) fn root(&self, state: StateId) -> Ref {
        self.dfa.graph().roots[state.index()]
    }

    /// The number of examples. `visit` gets each number of letters from 0 to the length, with the
    /// number of accepted words of that many letters from each state.
    pub(super) fn total(
        &self,
        mut visit: impl FnMut(usize, &[BigUint]) -> Result<(), Limit>,
    ) -> Result<BigUint, Limit> {
        let accepts = |&status: &Status| BigUint::from(status == Status::Accept);
        self.budget.reserve(self.dfa.states() * size_of::<BigUint>())?;
        let mut endings: Vec<BigUint> = self.dfa.status().iter().map(accepts).collect();
        for letters in 0..self.length {
            visit(letters, &endings)?;
            endings = self.longer(&self.ways(endings, &self.later)?)?;
        }
        visit(self.length, &endings)?;
        Ok(self.through(&self.ways(endings, &self.first)?, &self.first, 0, self.start()))
    }

    /// The ways for a letter after which each state has so many `endings`.
    pub(super) fn ways(&self, endings: Vec<BigUint>, choices: &Choices) -> Result<Ways, Limit> {
        self.budget.reserve(self.dfa.nodes() * size_of::<BigUint>())?;
        let mut ways = Bulky::new(endings, self.budget);
        ways.reverse();
        ways.reserve_exact(self.dfa.nodes());
        for node in &self.dfa.graph().nodes {
            let (before, is_chosen) = choices.levels[node.level as usize];
            let next = before + usize::from(is_chosen);
            let mut sum = self.through(&ways, choices, next, node.low);
            if is_chosen {
                sum += self.through(&ways, choices, next, node.high);
            }
            self.spend(&sum)?;
            ways.push(sum);
        }
        Ok(ways.into_inner())
    }

    pub(super) fn copy(&self, numbers: &[BigUint]) -> Result<Vec<BigUint>, Limit> {
        numbers.iter().map(|number| self.spend(number).map(|()| number.clone())).collect()
    }

    /// The endings of each state that begin with the letter of `ways`.
    pub(super) fn longer(&self, ways: &Ways) -> Result<Vec<BigUint>, Limit> {
        let endings = self.dfa.graph().roots.iter().map(|&root| {
            let endings = self.through(ways, &self.later, 0, root);
            self.spend(&endings).map(|()| endings)
        });
        endings.collect()
    }

    /// The number of ways to go on to `diagram` when `made` choices are made.
    fn through(&self, ways: &Ways, choices: &Choices, made: usize, diagram: Ref) -> BigUint {
        &ways[diagram.slot(self.dfa.states())] << (self.before(choices, diagram) - made)
    }

    /// The number of choices that come before the diagram's first test.
    fn before(&self, choices: &Choices, diagram: Ref) -> usize {
        if diagram.is_leaf() {
            return choices.tracks.len();
        }
        choices.levels[self.dfa.graph().nodes[diagram.index()].level as usize].0
    }

    /// Reads one letter of the word that has the given `rank`, in lexicographic order, among those
    /// from `diagram`. Returns its 1s and the next state, and leaves the rank of the rest.
    pub(super) fn unrank(
        &self,
        ways: &Ways,
        choices: &Choices,
        mut diagram: Ref,
        rank: &mut BigUint,
    ) -> Result<(Vec<Track>, StateId), Limit> {
        let (mut ones, mut made) = (Vec::new(), 0);
        loop {
            self.spend(rank)?;
            let untested = &choices.tracks[made..self.before(choices, diagram)];
            let mut left = untested.len();
            for tracks in untested.chunks(BITS_PER_DIVISION) {
                let (unit, bits) = (&ways[diagram.slot(self.dfa.states())], tracks.len() as u64);
                left -= tracks.len();
                let chosen;
                (chosen, *rank) = if left == 0 {
                    rank.div_rem(unit)
                } else {
                    self.budget.check()?;
                    rank.div_rem(&(unit << left))
                };
                let places = tracks.iter().zip((0..bits).rev());
                ones.extend(
                    places.filter(|&(_, place)| chosen.bit(place)).map(|(&track, _)| track),
                );
            }
            if diagram.is_leaf() {
                return Ok((ones, diagram.state()));
            }
            let node = self.dfa.graph().nodes[diagram.index()];
            let (before, is_chosen) = choices.levels[node.level as usize];
            (made, diagram) = (before + usize::from(is_chosen), node.low);
            let with_zero = self.through(ways, choices, made, node.low);
            if *rank >= with_zero {
                *rank -= with_zero;
                ones.push(choices.tracks[before]);
                diagram = node.high;
            }
        }
    }

    /// Accounts for an operation on a number of this size.
    fn spend(&self, number: &BigUint) -> Result<(), Limit> {
        let work = self.unpolled.get() + 8 + number.bits() / 64;
        self.unpolled.set(work % WORK_BETWEEN_POLLS);
        if work < WORK_BETWEEN_POLLS {
            return Ok(());
        }
        self.budget.check()?;
        // The next operation makes an operand and a result of about this size.
        self.budget.reserve(number.bits() as usize / 4)
    }
}
