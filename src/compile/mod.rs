//! Core formula to automaton, bottom up, minimized after every step. Each variable is a track.
//!
//! The induction, its plans and the order of tracks know an automaton only as a [`Kernel`].

mod factors;
mod kernel;
mod order;
mod plan;
mod stats;
mod steps;
mod words;

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub(crate) use kernel::{Connective, Kernel};
pub(crate) use stats::{Log, Operation, Size, Step};
pub use words::Minimizer;
pub(crate) use words::{Layout, after_zeros, edges, minimize, of_length};

use crate::automaton::{Dfa, Meter, Stop, Track};
use crate::budget::Budget;
use crate::guard::BitVectors;
use crate::logic::{End, Formula, Shape, Store, Technique, Techniques, Var, deeper};
use crate::syntax::ast::{Kind, Span};

/// The most bits of one letter predicate. oxidd cannot be interrupted, so its diagrams are kept to
/// a size that takes it milliseconds.
const MAX_WINDOW: usize = 24;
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

pub(crate) fn is_position(track: Track) -> bool {
    Var::from(track).kind() == Kind::Position
}

/// What stays the same during a compilation.
#[derive(Clone)]
pub(crate) struct Setting<'a, K = Dfa> {
    pub techniques: Techniques,
    pub minimizer: Minimizer,
    pub threads: Option<NonZeroUsize>,
    /// The algebra of letter predicates. Making it starts threads, so that waits until it is needed.
    pub letters: &'a OnceLock<BitVectors>,
    /// The automata of the external atoms, whose tracks are numbered like the atoms' variables.
    pub externals: &'a [K],
    pub budget: &'a Budget,
}

/// How the outermost automata are tied to the length of the word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Closing {
    /// This variable marks the end, and loses its track.
    End(End),
    /// Only words of this length matter.
    Length(usize),
}

pub(crate) struct Compiler<'a, K = Dfa> {
    pub original: &'a Store,
    /// A copy of the original once an engine has added formulas.
    pub store: Cow<'a, Store>,
    pub setting: Setting<'a, K>,
    pub meter: Meter<'a>,
    /// By formula, with its variables numbered 0, 1, 2, … in their order.
    built: FxHashMap<(Formula, Option<Closing>), K>,
    /// How many places use each node.
    sharing: Vec<u8>,
    meetings: order::Meetings,
    /// The place of the subformula that is being built.
    pub span: Span,
    pub log: Log<'a>,
}

impl<'a, K: Kernel> Compiler<'a, K> {
    pub(crate) fn new(store: &'a Store, setting: Setting<'a, K>, log: Log<'a>) -> Self {
        let mut meter = Meter::new(setting.budget);
        meter.threads = setting.threads;
        Self {
            original: store,
            store: Cow::Borrowed(store),
            meter,
            setting,
            built: FxHashMap::default(),
            sharing: Vec::new(),
            meetings: order::Meetings::default(),
            span: Span::default(),
            log,
        }
    }

    /// Notes that the formulas are going to be built, so that the parts they share are kept.
    pub(crate) fn expect<'f>(&mut self, formulas: impl IntoIterator<Item = &'f Formula>) {
        let mut uses = self.store.uses(formulas);
        let before = uses.iter_mut().zip(&self.sharing);
        before.for_each(|(now, &before)| *now = now.saturating_add(before));
        self.sharing = uses;
    }

    /// Keeps the formula's automaton once it is built, however large.
    pub(crate) fn keep(&mut self, formula: &Formula) {
        self.sharing.get_mut(formula.node.index()).into_iter().for_each(|uses| *uses = u8::MAX);
    }

    /// Forgets the formulas that were added to the original store, and all closed automata.
    pub(crate) fn forget_additions(&mut self) {
        let original = self.original.len();
        self.store = Cow::Borrowed(self.original);
        self.built
            .retain(|(formula, closing), _| closing.is_none() && formula.node.index() < original);
        self.meetings.truncate(original);
        self.sharing.clear();
    }

    /// After a limit: the subformula that was being built, and the step, if one was under way.
    pub(crate) fn take_stopped(&mut self) -> (Span, Option<Step>) {
        (self.span, self.log.stopped.take())
    }

    pub(crate) fn may(&self, technique: Technique) -> bool {
        self.setting.techniques.has(technique)
    }

    /// The minimal automaton of a formula, with its variables as the tracks.
    pub(crate) fn compile(
        &mut self,
        formula: &Formula,
        closing: Option<Closing>,
    ) -> Result<K, Stop> {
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

    /// One step of the induction, for a formula that is not negated and whose variables are
    /// numbered from 0.
    fn induction_step(&mut self, formula: &Formula, closing: Option<Closing>) -> Result<K, Stop> {
        let is_connective = matches!(self.store.shape(formula), Shape::And(_) | Shape::Iff(..));
        let window =
            if is_connective { K::window(self, std::slice::from_ref(formula))? } else { None };
        let open = match (window, self.store.view(formula, |bound| bound)) {
            (Some(window), _) => window,
            (_, Shape::And(parts)) => return self.conjunction(&[], parts, closing),
            (_, Shape::Iff(a, b)) => {
                let (a, b) = (self.compile(&a, closing)?, self.compile(&b, closing)?);
                return self.join(&a, &b, Connective::Iff);
            }
            (_, Shape::True) => K::constant(true),
            (_, Shape::Atom(atom)) => K::atom(self, &atom)?,
            (_, Shape::Exists(bound, body)) => self.block(formula.vars.len(), &bound, body)?,
            (_, Shape::Prefix(body)) => self.compile(&body, None)?.prefix(self)?,
        };
        match closing {
            Some(closing) => open.close(closing, self),
            None => Ok(open),
        }
    }

    /// `ex bound: body`, where the variables below `free` are free.
    fn block(&mut self, free: usize, bound: &[Var], body: Formula) -> Result<K, Stop> {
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
