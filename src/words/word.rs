//! Words: running one, and finding a shortest.

use std::cmp::{Ordering, Reverse};

use super::Dfa;
use crate::diagram::{Ref, StateId, Status, Track};
use crate::limits::{Meter, Stop};

/// A word. Each letter lists the tracks on which it has a 1, in ascending order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Word {
    pub first: Vec<Track>,
    pub letters: Vec<Vec<Track>>,
}

impl Word {
    /// Adds the 1s of a word that is no longer. [`Word::sort`] restores the order of the tracks.
    pub(crate) fn add(&mut self, other: &Self) {
        self.first.extend(&other.first);
        self.letters.iter_mut().zip(&other.letters).for_each(|(own, more)| own.extend(more));
    }

    pub(crate) fn sort(&mut self) {
        self.first.sort();
        self.letters.iter_mut().for_each(|letter| letter.sort());
    }

    /// The 1s in reading order. Of two words, the one whose next 1 comes later is the smaller.
    fn ones(&self) -> impl Iterator<Item = Reverse<(usize, Track)>> {
        let letters = std::iter::once(&self.first).chain(&self.letters).enumerate();
        letters.flat_map(|(at, letter)| letter.iter().map(move |&track| Reverse((at, track))))
    }
}

/// Shorter words first, and those of one length by their bits, letter by letter.
impl Ord for Word {
    fn cmp(&self, other: &Self) -> Ordering {
        self.letters.len().cmp(&other.letters.len()).then_with(|| self.ones().cmp(other.ones()))
    }
}

impl PartialOrd for Word {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Dfa {
    /// The state that `diagram` gives for the letter with a 1 on the tracks where `bit` holds.
    pub(crate) fn follow(&self, mut diagram: Ref, bit: impl Fn(Track) -> bool) -> StateId {
        while !diagram.is_leaf() {
            let node = self.graph.nodes[diagram.index()];
            diagram = if bit(self.tracks[node.level as usize]) { node.high } else { node.low };
        }
        diagram.state()
    }

    /// The status of a word whose letters list their tracks in ascending order.
    pub(crate) fn run(&self, word: &Word) -> Status {
        let read = |diagram, letter: &[Track]| {
            self.follow(diagram, |track| letter.binary_search(&track).is_ok())
        };
        let mut state = read(self.graph.start, &word.first);
        for letter in &word.letters {
            state = read(self.graph.roots[state.index()], letter);
        }
        self.status[state.index()]
    }

    /// The lexicographically first of the shortest words with the given status.
    pub(crate) fn shortest(&self, wanted: Status, meter: &Meter<'_>) -> Result<Option<Word>, Stop> {
        let (graph, states) = (self.graph(), self.states());
        if !self.status.contains(&wanted) {
            return Ok(None);
        }
        // The node above each diagram, or as a leaf, the state whose root it is.
        let mut came_from = meter.filled(Ref::NONE, self.size())?;
        let mut queue = std::collections::VecDeque::new();
        let mut pending = vec![(graph.start, graph.start)];
        for round in 0.. {
            meter.poll_at(round)?;
            let Some((diagram, from)) = pending.pop().or_else(|| queue.pop_front()) else { break };
            if came_from[diagram.slot(states)] != Ref::NONE {
                continue;
            }
            came_from[diagram.slot(states)] = from;
            if !diagram.is_leaf() {
                let node = graph.nodes[diagram.index()];
                pending.extend([(node.high, diagram), (node.low, diagram)]);
            } else if self.status[diagram.state().index()] == wanted {
                return self.retrace(diagram, &came_from, meter).map(Some);
            } else {
                queue.push_back((graph.roots[diagram.state().index()], diagram));
            }
        }
        Ok(None)
    }

    fn retrace(
        &self,
        mut diagram: Ref,
        came_from: &[Ref],
        meter: &Meter<'_>,
    ) -> Result<Word, Stop> {
        let mut word = Word::default();
        let mut letter = Vec::new();
        while diagram != self.graph.start {
            let from = came_from[diagram.slot(self.states())];
            if from.is_leaf() {
                meter.poll_at(word.letters.len())?;
                meter.make_room(&mut word.letters, 1)?;
                word.letters.push(letter.drain(..).rev().collect());
            } else if self.graph.nodes[from.index()].low != diagram {
                letter.push(self.tracks[self.graph.nodes[from.index()].level as usize]);
            }
            diagram = from;
        }
        word.first = letter.into_iter().rev().collect();
        word.letters.reverse();
        Ok(word)
    }
}
