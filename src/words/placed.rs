//! An automaton whose last levels are choices, as it reads the letters of a larger alphabet.

use super::{Dfa, Word};
use crate::diagram::{Node, Ref, Status, Track};
use crate::limits::{Meter, Stop};

/// What a level of the automaton stands for.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    /// The bit of a track, or with `true` its opposite.
    Read(Track, bool),
    /// A bit that is always 1.
    One,
    /// A run may take either branch.
    Choice,
}

pub(crate) struct Placed<'a> {
    /// It is minimal.
    pub dfa: &'a Dfa,
    /// By level. The tracks that are read ascend, and the choices come last.
    pub roles: Vec<Role>,
}

impl Placed<'_> {
    /// Whether some run accepts the word.
    pub(crate) fn accepts(&self, word: &Word, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let graph = self.dfa.graph();
        let (mut pending, mut states) = (vec![graph.start], Vec::new());
        // For each diagram, the number of the last letter that has led there.
        let mut reached_at = meter.filled(0, self.dfa.size())?;
        for (at, letter) in (1_usize..).zip(std::iter::once(&word.first).chain(&word.letters)) {
            pending.extend(states.drain(..).map(|state: Ref| graph.roots[state.state().index()]));
            meter.spend(1 + pending.len())?;
            while let Some(diagram) = pending.pop() {
                if std::mem::replace(&mut reached_at[diagram.slot(self.dfa.states())], at) == at {
                    continue;
                } else if diagram.is_leaf() {
                    states.push(diagram);
                    continue;
                }
                let Node { level, low, high } = graph.nodes[diagram.index()];
                match self.roles[level as usize] {
                    Role::Read(track, flip) if letter.binary_search(&track).is_ok() == flip => {
                        pending.push(low)
                    }
                    Role::Read(..) | Role::One => pending.push(high),
                    Role::Choice => pending.extend([low, high]),
                }
            }
        }
        Ok(states.iter().any(|state| self.dfa.status[state.state().index()] == Status::Accept))
    }
}
