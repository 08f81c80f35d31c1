//! Quantifying tracks of an intersection by reading the words from their end.
//!
//! Encoders of temporal and dynamic logic give each subformula a set, whose bit at one position
//! follows from those at the next. Forwards, each such bit is a guess, and the product of only some
//! of the automata has a state for every combination. Backwards, nothing is guessed, and the product
//! of all of them at once has only the combinations that occur.

mod marks;
mod residues;
mod tuples;

use self::tuples::{MAX_TRACKS, Tuples};
use super::determinize::Reversal;
use super::{Determinization, Dfa, Means, Wire};
use crate::diagram::{Status, Track};
use crate::limits::{Meter, Stop};

/// The work, which can pause and go on.
pub(crate) struct Backwards {
    stage: Stage,
    /// The mirrored tracks in the order of the product: marks, which decide most, then the other
    /// visible ones, then the hidden ones.
    order: Vec<Track>,
    visible: usize,
    /// Whether only the first 0 on a track means anything.
    is_mark: fn(Track) -> bool,
    means: Means,
}

enum Stage {
    /// The factors that are still to be reversed, the one at hand, and the others.
    Reversing(Vec<Dfa>, Option<Reversal>, Vec<Dfa>),
    Multiplying(Box<Tuples>),
    Projecting(Box<Determinization>),
    /// The projection, whose tracks are still in the order of the product.
    Reordering(Dfa),
    Returning(Reversal),
}

impl Backwards {
    /// For the projection with padding of the factors' intersection, unless one reads the first
    /// letter or very many tracks. `forget` is sorted.
    pub(crate) fn new(
        factors: &[Dfa],
        forget: &[Track],
        is_mark: fn(Track) -> bool,
        means: Means,
    ) -> Option<Self> {
        if !factors.iter().all(|it| it.graph.start.is_leaf() && it.tracks.len() <= MAX_TRACKS) {
            return None;
        }
        let is_hidden = |track: Track| forget.binary_search(&track).is_ok();
        let mut tracks = Vec::from_iter(factors.iter().flat_map(Dfa::tracks).copied());
        tracks.sort_unstable_by_key(|&it| (is_hidden(it), !is_mark(it), Reversal::mirror(it)));
        tracks.dedup();
        Some(Self {
            stage: Stage::Reversing(factors.to_vec(), None, Vec::new()),
            visible: tracks.partition_point(|&track| !is_hidden(track)),
            order: tracks.into_iter().map(Reversal::mirror).collect(),
            is_mark,
            means,
        })
    }

    /// How often the product has had to guess a hidden bit, while it is being made.
    pub(crate) fn guesses(&self) -> usize {
        if let Stage::Multiplying(tuples) = &self.stage { tuples.guesses } else { 0 }
    }

    /// The automaton, which need not be minimal. After [`Stop::Allowance`], another call goes on.
    pub(crate) fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        loop {
            self.stage = match &mut self.stage {
                Stage::Reversing(waiting, at_hand, reversed) => {
                    while let Some(factor) = waiting.last() {
                        let reversal = match at_hand {
                            Some(reversal) => reversal,
                            None => {
                                let tidy = factor.with_tidy_marks(self.is_mark, meter)?;
                                at_hand.insert(Reversal::new(&tidy, meter)?)
                            }
                        };
                        reversed.push(reversal.go_on(meter)?);
                        *at_hand = None;
                        waiting.pop();
                    }
                    Stage::Multiplying(Box::new(Tuples::new(
                        reversed,
                        &self.order,
                        self.visible,
                        meter,
                    )?))
                }
                Stage::Multiplying(tuples) => {
                    let nfa = tuples.go_on(meter)?;
                    Stage::Projecting(Box::new(Determinization::new(nfa, self.means, meter)?))
                }
                Stage::Projecting(work) => {
                    let backwards = work.go_on(meter)?;
                    Stage::Reordering(meter.without_pause(|meter| backwards.minimize(meter))?)
                }
                Stage::Reordering(backwards) => {
                    let ordered = backwards.permute(|place| self.order[place.0 as usize], meter)?;
                    Stage::Returning(meter.without_pause(|meter| Reversal::new(&ordered, meter))?)
                }
                Stage::Returning(reversal) => {
                    let forwards = reversal.go_on(meter)?;
                    return meter.without_pause(|meter| self.finish(&forwards, meter));
                }
            };
        }
    }

    /// Lets padding follow a word, and anything follow a mark.
    fn finish(&self, forwards: &Dfa, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        let accepts = forwards.can_accept(|_| false, meter)?;
        let padded = forwards.with_status(accepts.into_iter().map(Status::from));
        let mut marks = forwards.tracks.iter().filter(|&&track| (self.is_mark)(track));
        let free =
            marks.try_fold(padded, |dfa, &mark| dfa.blind_after(mark, meter)?.minimize(meter))?;
        free.rewire(|_| Wire::Keep, meter)
    }
}
