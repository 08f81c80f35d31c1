//! Core formula to automaton, bottom up, minimized after every step.
//!
//! Each variable is a track. A Boolean is read from the first letter, and a set has a 1 at its
//! elements. A position is the first 0 on its track and, if there is none, the position after the
//! word. So every word stands for an assignment, and for the same one when padding follows; no
//! automaton has to check that a position is there, or there only once.

mod atoms;
mod classical;
mod evaluate;
mod external;
mod factors;
mod fallback;
mod finish;
mod fixed;
mod layout;
mod order;
mod plan;
mod probe;
mod race;
mod search;
mod stats;
mod steps;
mod window;

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub use classical::Minimizer;
pub(crate) use classical::{edges, minimize};
pub(crate) use layout::Layout;
pub(crate) use stats::{Log, Operation, Size, Step};

use crate::automaton::{Dfa, Meter, Stop, Track, Wire};
use crate::budget::Budget;
use crate::guard::BitVectors;
use crate::logic::{End, Formula, Shape, Store, Technique, Techniques, Var, deeper};
use crate::syntax::ast::Span;

/// Larger automata are only kept if their formula occurs more than once.
const ALWAYS_KEPT: usize = 1 << 12;

impl From<Var> for Track {
    fn from(var: Var) -> Self {
        Self(var.0)
    }
}

impl From<Track> for Var {
    fn from(track: Track) -> Self {
        Self(track.0)
    }
}

/// What stays the same during a compilation.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub techniques: Techniques,
    pub minimizer: Minimizer,
    pub threads: Option<NonZeroUsize>,
    /// The algebra of letter predicates. Making it starts threads, so that waits until it is needed.
    pub letters: &'a OnceLock<BitVectors>,
    /// The automata of the external atoms, whose tracks are numbered like the atoms' variables.
    pub externals: &'a [Dfa],
    pub budget: &'a Budget,
}

/// How the outermost automata are tied to the length of the word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Closing {
    /// This variable marks the end, and loses its track.
    End(End),
    /// Only words of this length matter.
    Length(usize),
}

pub(crate) struct Compiler<'a> {
    original: &'a Store,
    /// A copy of the original once a probe has added formulas.
    store: Cow<'a, Store>,
    setting: Setting<'a>,
    meter: Meter<'a>,
    /// By formula, with its variables numbered 0, 1, 2, … in their order.
    built: FxHashMap<(Formula, Option<Closing>), Dfa>,
    /// How many places use each node.
    sharing: Vec<u8>,
    meetings: order::Meetings,
    /// The tracks that the current search reads inverted.
    inverted: Vec<Track>,
    /// The place of the subformula that is being built.
    span: Span,
    /// The fallback, if it has won a race, with all that it has built.
    past_winner: Option<Box<Self>>,
    pub log: Log<'a>,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(
        store: &'a Store,
        sharing: Vec<u8>,
        setting: Setting<'a>,
        log: Log<'a>,
    ) -> Self {
        Self {
            original: store,
            store: Cow::Borrowed(store),
            setting,
            meter: Meter::new(setting.budget),
            built: FxHashMap::default(),
            sharing,
            meetings: order::Meetings::default(),
            inverted: Vec::new(),
            span: Span::default(),
            past_winner: None,
            log,
        }
    }

    /// After a limit: the subformula that was being built, and the step, if one was under way.
    pub(crate) fn take_stopped(&mut self) -> (Span, Option<Step>) {
        (self.span, self.log.stopped.take())
    }

    fn may(&self, technique: Technique) -> bool {
        self.setting.techniques.has(technique)
    }

    /// The minimal automaton of a formula, with its variables as the tracks.
    fn compile(&mut self, formula: &Formula, closing: Option<Closing>) -> Result<Dfa, Stop> {
        self.meter.spend(formula.vars.len())?;
        let mut sorted = formula.vars.clone();
        sorted.sort_unstable();
        let rank = |var: Var| var.numbered(sorted.partition_point(|&other| other < var));
        let closing = match closing {
            Some(Closing::End(end)) => {
                formula.mentions(end.var()).then(|| Closing::End(end.rename(rank)))
            }
            other => other,
        };
        let key = (formula.rename(rank).negate_if(formula.negated), closing);
        let automaton = match self.built.get(&key) {
            Some(known) => {
                self.log.uses.note(Technique::Share);
                known.clone()
            }
            None => {
                let outer = std::mem::replace(&mut self.span, self.store.span_of(formula));
                let automaton = deeper(|| self.induction_step(&key.0, closing))?;
                self.span = outer;
                let is_shared =
                    self.sharing.get(formula.node.index()).is_some_and(|&uses| uses > 1);
                if self.may(Technique::Share) && (is_shared || automaton.size() <= ALWAYS_KEPT) {
                    self.built.insert(key, automaton.clone());
                }
                automaton
            }
        };
        let automaton = automaton.rename(|track| sorted[Var::from(track).index()].into());
        Ok(if formula.negated { automaton.complement() } else { automaton })
    }

    /// The automaton of an outermost part of a formula, as a search reads it. It is kept, since
    /// the search may come back to it.
    fn compile_outermost(
        &mut self,
        formula: &Formula,
        closing: Option<Closing>,
    ) -> Result<Dfa, Stop> {
        self.sharing.get_mut(formula.node.index()).into_iter().for_each(|uses| *uses = u8::MAX);
        let automaton = self.compile(formula, closing)?;
        if self.inverted.is_empty() {
            return Ok(automaton);
        }
        let wire = |track| if self.inverted.contains(&track) { Wire::Invert } else { Wire::Keep };
        automaton.rewire(wire, &mut self.meter)
    }

    /// One step of the induction, for a formula that is not negated and whose variables are
    /// numbered from 0.
    fn induction_step(&mut self, formula: &Formula, closing: Option<Closing>) -> Result<Dfa, Stop> {
        let is_connective = matches!(self.store.shape(formula), Shape::And(_) | Shape::Iff(..));
        let window = if is_connective { self.window(std::slice::from_ref(formula))? } else { None };
        let open = match (window, self.store.view(formula, |bound| bound)) {
            (Some(window), _) => window,
            (_, Shape::And(parts)) => return self.conjunction(&[], parts, closing),
            (_, Shape::Iff(a, b)) => {
                let (a, b) = (self.compile(&a, closing)?, self.compile(&b, closing)?);
                return self.product(&a, &b, |a, b| (a == b).into());
            }
            (_, Shape::True) => Dfa::constant(true),
            (_, Shape::Atom(atom)) => self.atom(&atom)?,
            (_, Shape::Exists(bound, body)) => self.block(formula.vars.len(), &bound, body)?,
            (_, Shape::Prefix(body)) => {
                let body = self.compile(&body, None)?;
                body.with_status(
                    body.can_accept(|_| true, &self.meter)?.into_iter().map(Into::into),
                )
                .minimize(&mut self.meter)?
            }
        };
        match closing {
            Some(closing) => self.close(&open, closing),
            None => Ok(open),
        }
    }

    /// `ex bound: body`, where the variables below `free` are free.
    fn block(&mut self, free: usize, bound: &[Var], body: Formula) -> Result<Dfa, Stop> {
        let parts =
            if self.may(Technique::Plan) { self.store.flatten(vec![body]) } else { vec![body] };
        let new_index = self.place_bound(free, bound, &parts)?;
        let place = |var: Var| var.numbered(new_index[var.index()]);
        let bound: Vec<Track> = bound.iter().map(|&var| place(var).into()).collect();
        let parts = parts.iter().map(|part| part.rename(place)).collect();
        let automaton = self.conjunction(&bound, parts, None)?;
        Ok(automaton.rename(|track| {
            let var = Var::from(track);
            var.numbered(new_index[..free].partition_point(|&index| index < var.index())).into()
        }))
    }
}
