//! The automata of atoms.

use std::hash::Hash;

use super::fixed::after_zeros;
use crate::compile::{Compiler, Operation};
use crate::diagram::{Ref, Track};
use crate::limits::Stop;
use crate::logic::{Atom, Point, Var};
use crate::words::{Builder, Dfa};

/// Where the automaton of an atom is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Progress<S> {
    Reading(S),
    Decided(bool),
}

use Progress::{Decided, Reading};

impl Compiler<'_> {
    pub(super) fn atom(&mut self, atom: &Atom) -> Result<Dfa, Stop> {
        match *atom {
            Atom::Node(..) | Atom::Value(..) => unreachable!("nodes occur only on trees"),
            Atom::Boolean(var) => self.step(Operation::Atom, &[], |meter| {
                let step = |builder: &mut Builder<'_, '_, bool>, state: Option<&bool>| match state {
                    Some(&value) => builder.leaf(value),
                    None => {
                        let (low, high) = (builder.leaf(false)?, builder.leaf(true)?);
                        builder.node(0, low, high)
                    }
                };
                let (automaton, values) = Dfa::build(vec![var.into()], step, meter)?;
                Ok(automaton.with_status(values.into_iter().map(Into::into)))
            }),
            Atom::Member(Point { var: None, offset }, set) => {
                self.machine([set], offset, |left, [member]| {
                    if left == 0 { Decided(member) } else { Reading(left - 1) }
                })
            }
            // The state is `None` before x, and then how many letters are left.
            Atom::Member(Point { var: Some(x), offset: offset @ 0.. }, set) => {
                self.machine([x, set], None, |left, [waits, member]| {
                    match left.or((!waits).then_some(offset)) {
                        Some(0) => Decided(member),
                        left => Reading(left.map(|left| left - 1)),
                    }
                })
            }
            // The state is the set's last bits, the newest lowest. With 64 of them it would be
            // too short, but there is no room for that many states anyway.
            Atom::Member(Point { var: Some(x), offset }, set) => {
                let oldest = 1u64 << (offset.unsigned_abs().min(64) - 1);
                self.machine([x, set], 0u64, |bits, [waits, member]| match waits {
                    true => Reading((bits & !oldest) << 1 | u64::from(member)),
                    false => Decided(bits & oldest != 0),
                })
            }
            Atom::Before(x, gap, y) | Atom::Equal(x, gap, y) => {
                let exact = matches!(atom, Atom::Equal(..));
                self.machine([x, y], None, |left, [x_waits, y_waits]| {
                    match left.or((!x_waits).then_some(gap)) {
                        left if !y_waits => Decided(left == Some(0)),
                        Some(0) => Decided(!exact),
                        left => Reading(left.map(|left| left - 1)),
                    }
                })
            }
            Atom::Among(x, ref ranges) => self.machine([x], 0, |at, [waits]| {
                match ranges.get(ranges.partition_point(|&(_, last)| last < at)) {
                    None => Decided(false),
                    Some(_) if waits => Reading(at + 1),
                    Some(&(first, _)) => Decided(first <= at),
                }
            }),
            Atom::SameSet(a, b) => {
                self.machine(
                    [a, b],
                    (),
                    |(), [a, b]| if a == b { Reading(()) } else { Decided(false) },
                )
            }
            Atom::Inside(x) => after_zeros(vec![x.into()], true, &mut self.meter),
            Atom::External(number, ref vars, ref ends) => {
                let mut external =
                    self.without_choices(&self.setting.externals[number], vars.len())?;
                for &place in ends {
                    external = self.with_end_for_set(&external, place, vars.len() + place)?;
                }
                self.step(Operation::Relabelling, &[&external], |meter| {
                    external.permute(|track| vars[track.0 as usize % vars.len()].into(), meter)
                })
            }
        }
    }

    /// The automaton with a position on the new track `end` in the place of the set of all before it.
    fn with_end_for_set(&mut self, automaton: &Dfa, set: usize, end: usize) -> Result<Dfa, Stop> {
        let [set, end] = [set, end].map(|track| Var(track as u32));
        let tie = self.machine([set, end], true, |is_before, [member, waits]| {
            if member == (is_before && waits) { Reading(member) } else { Decided(false) }
        })?;
        let tied = self.intersection(automaton, &tie)?;
        self.within_word(&tied, set.into())
    }

    /// The automaton that ignores the first letter and then follows `next` on the bits of `vars`.
    /// A state that padding never leaves accepts, unless it is decided otherwise.
    fn machine<S: Clone + Eq + Hash, const N: usize>(
        &mut self,
        vars: [Var; N],
        initial: S,
        next: impl Fn(S, [bool; N]) -> Progress<S>,
    ) -> Result<Dfa, Stop> {
        let mut tracks: Vec<Track> = vars.iter().map(|&var| var.into()).collect();
        tracks.sort();
        let levels = vars.map(|var| tracks.partition_point(|&track| track < var.into()));
        let successors = |builder: &mut Builder<'_, '_, Progress<S>>, state: &S| {
            let mut layer = [Ref::NONE; 4];
            for (letter, leaf) in layer.iter_mut().enumerate().take(1 << N) {
                let bits = levels.map(|level| letter >> (N - 1 - level) & 1 == 1);
                *leaf = builder.leaf(next(state.clone(), bits))?;
            }
            for level in (0..N).rev() {
                for at in 0..1 << level {
                    layer[at] = builder.node(level as u32, layer[2 * at], layer[2 * at + 1])?;
                }
            }
            Ok(layer[0])
        };
        let step =
            |builder: &mut Builder<'_, '_, Progress<S>>, state: Option<&Progress<S>>| match state {
                None => builder.leaf(Reading(initial.clone())),
                Some(Reading(state)) => successors(builder, state),
                Some(&Decided(value)) => builder.leaf(Decided(value)),
            };
        self.step(Operation::Atom, &[], |meter| {
            let (automaton, states) = Dfa::build(tracks, step, meter)?;
            Ok(automaton.settle_by_padding(|state| match states[state.index()] {
                Decided(value) => Some(value),
                Reading(_) => (automaton.after_padding(state) == state).then_some(true),
            }))
        })
    }
}
