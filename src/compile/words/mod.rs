//! The compiler on words.
//!
//! A Boolean is read from the first letter, and a set has a 1 at its elements. A position is the
//! first 0 on its track and, if there is none, the position after the word. So every word stands
//! for an assignment, and for the same one when padding follows; no automaton has to check that a
//! position is there, or there only once.

mod atoms;
mod classical;
mod external;
mod finish;
mod fixed;
mod layout;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

pub use self::classical::Minimizer;
pub(crate) use self::classical::minimize;
pub(crate) use self::fixed::{after_zeros, of_length};

use self::fixed::at_last;
use super::kernel::{Paused, Projection};
use super::{Closing, Compiler, Connective, Kernel, Operation, Setting, Size, is_position};
use crate::diagram::{Status, Track};
use crate::limits::{Meter, Stop};
use crate::logic::{Atom, End};
use crate::words::{Backwards, Determinization, Dfa, Means, Wire};

impl Kernel for Dfa {
    const CAN_PAUSE: bool = true;

    fn constant(accept: bool) -> Self {
        Self::constant(accept)
    }

    fn as_constant(&self) -> Option<bool> {
        self.as_constant()
    }

    fn accepts_anything(&self) -> Option<bool> {
        Some(self.status().contains(&Status::Accept))
    }

    /// A lone position is taken for the end of the word, which it mostly is.
    fn can_fail_early(&self) -> bool {
        let graph = self.graph();
        let mut positions = (0..).zip(self.tracks()).filter(|&(_, &track)| is_position(track));
        let end = positions.next().filter(|_| positions.next().is_none()).map(|(level, _)| level);
        let (mut seen, mut pending) = (vec![false; self.size()], vec![graph.start]);
        while let Some(diagram) = pending.pop() {
            if std::mem::replace(&mut seen[diagram.slot(self.states())], true) {
            } else if diagram.is_leaf() {
                let (root, status) =
                    (graph.roots[diagram.state().index()], self.status()[diagram.state().index()]);
                if root == diagram && status == Status::Reject {
                    return true;
                }
                pending.push(root);
            } else {
                let node = graph.nodes[diagram.index()];
                pending.extend(
                    (Some(node.level) != end).then_some(node.low).into_iter().chain([node.high]),
                );
            }
        }
        false
    }

    fn tracks(&self) -> &[Track] {
        self.tracks()
    }

    fn extent(&self) -> Size {
        Size { states: self.states(), nodes: self.nodes() }
    }

    fn digest(&self) -> u64 {
        let (graph, mut hasher) = (self.graph(), FxHasher::default());
        (self.tracks(), self.status(), &graph.roots).hash(&mut hasher);
        graph.nodes.iter().for_each(|node| (node.level, node.low).hash(&mut hasher));
        hasher.finish()
    }

    fn complement(&self) -> Self {
        self.complement()
    }

    fn rename(self, rename: impl Fn(Track) -> Track) -> Self {
        self.rename(rename)
    }

    fn join(&self, other: &Self, how: Connective, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let combine = |a: Status, b: Status| match how {
            Connective::And => (a == Status::Accept && b == Status::Accept).into(),
            Connective::Iff => (a == b).into(),
        };
        self.product(other, combine, meter)
    }

    fn defined_track(
        &self,
        is_candidate: impl Fn(Track) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Track>, Stop> {
        for &track in self.tracks().iter().filter(|&&track| is_candidate(track)) {
            if self.defines(track, meter)? {
                return Ok(Some(track));
            }
        }
        Ok(None)
    }

    fn backwards(factors: &[Self], forget: &[Track], means: Means) -> Option<Backwards> {
        Backwards::new(factors, forget, is_position, means)
    }

    fn of_words(dfa: Self) -> Self {
        dfa
    }

    fn quantify(
        &self,
        forget: &[Track],
        how: Projection,
        paused: &mut Paused,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let work = match paused {
            Some(work) => work,
            None => {
                let nfa = self.forget(|it| forget.binary_search(&it).is_ok(), how.padded, meter)?;
                paused.insert(Box::new(Determinization::new(nfa, how.means, meter)?))
            }
        };
        let result = work.go_on(meter)?;
        *paused = None;
        Ok(result)
    }

    fn into_minimal(self, setting: &Setting<'_>, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        Ok(minimize(&self, setting.minimizer, meter, setting.letters)?.0)
    }

    fn atom(compiler: &mut Compiler<'_>, atom: &Atom) -> Result<Self, Stop> {
        compiler.atom(atom)
    }

    fn prefix(&self, compiler: &mut Compiler<'_>) -> Result<Self, Stop> {
        let can_accept = self.can_accept(|_| true, &compiler.meter)?;
        self.with_status(can_accept.into_iter().map(Into::into)).minimize(&mut compiler.meter)
    }

    fn close(&self, closing: Closing, compiler: &mut Compiler<'_>) -> Result<Self, Stop> {
        match closing {
            Closing::Length(length) => {
                let words = of_length(length, &mut compiler.meter)?;
                compiler.intersection(self, &words)
            }
            Closing::End(end) if !self.tracks().contains(&end.var().into()) => Ok(self.clone()),
            Closing::End(End::Length(length)) => {
                let wire =
                    |track: Track| if track == length.into() { Wire::One } else { Wire::Keep };
                compiler.step(Operation::Relabelling, &[self], |meter| self.rewire(wire, meter))
            }
            Closing::End(End::Last(last)) => {
                let is_last = at_last(last.into(), &mut compiler.meter)?;
                let tied = compiler.intersection(self, &is_last)?;
                compiler.within_word(&tied, last.into())
            }
        }
    }
}

impl Compiler<'_> {
    /// Quantifies a track whose value lies in the word, so that no padding is tried.
    fn within_word(&mut self, automaton: &Dfa, track: Track) -> Result<Dfa, Stop> {
        let how = Projection { padded: false, means: Means { pruning: false, other_ways: false } };
        self.project(automaton, &[track], how)
    }
}
