//! Core formula to automaton, bottom up, minimized after every step. Each variable is a track.
//!
//! The induction, its plans and the order of tracks know an automaton only as a [`Kernel`].

mod additions;
mod conjuncts;
mod context;
mod kernel;
mod layout;
mod memo;
mod order;
mod plan;
mod recent;
mod stats;
mod steps;
mod trees;
mod words;

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use kernel::{Connective, Kernel};
pub(crate) use layout::Layout;
pub(crate) use order::Groups;
pub(crate) use stats::{Log, Operation, Size, Step};
pub(crate) use trees::{Handover, Imported, Outside};
pub use words::Minimizer;
#[cfg(feature = "cli")]
pub(crate) use words::minimize;
pub(crate) use words::{after_zeros, of_length};

use self::context::{Ambient, Scopes, Site, Summaries};
use crate::diagram::Track;
use crate::limits::{Budget, Meter, Metered, Rival, Stop, Tuning, deeper};
use crate::logic::{End, Formula, Shape, Store, Technique, Techniques, Var};
use crate::sfa::BitVectors;
use crate::syntax::ast::{Kind, Span};
use crate::trees::Guide;
use crate::words::Dfa;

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
    /// The algebra of the classical minimizers. Making it starts threads, so that waits until it is needed.
    pub letters: &'a OnceLock<BitVectors>,
    /// The automata of the external atoms, whose tracks are numbered like the atoms' variables.
    /// That of a pattern may have more tracks, which are choices.
    pub externals: &'a [K],
    /// Only on trees.
    pub guide: Option<Arc<Guide>>,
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

impl Closing {
    /// The same for a formula in these sorted variables, once they are numbered 0, 1, 2, ….
    fn among(self, vars: &[Var]) -> Option<Self> {
        let Self::End(end) = self else { return Some(self) };
        let index = vars.binary_search(&end.var()).ok()?;
        Some(Self::End(end.rename(|var| var.numbered(index))))
    }
}

/// A formula that is not negated, with its variables numbered 0, 1, 2, … in their order.
type Key = (Formula, Option<Closing>);

/// An automaton that is right wherever its assumptions hold.
struct Built<K> {
    assumptions: Vec<Formula>,
    automaton: K,
}

pub(crate) struct Compiler<'a, K = Dfa> {
    pub original: Arc<Store>,
    /// A copy of the original once an engine has added formulas.
    pub store: Arc<Store>,
    pub setting: Setting<'a, K>,
    pub meter: Meter<'a>,
    built: FxHashMap<Key, SmallVec<[Built<K>; 1]>>,
    /// How many places use each node.
    sharing: Vec<u8>,
    scopes: Scopes,
    summaries: Summaries<K>,
    ambient: Ambient,
    memo: memo::Memo<K>,
    recent: recent::Recent<K>,
    meetings: order::Meetings,
    /// The place of the subformula that is being built.
    pub span: Span,
    pub log: Log<'a>,
}

impl<'a, K: Kernel> Metered<'a> for Compiler<'a, K> {
    fn meter(&mut self) -> &mut Meter<'a> {
        &mut self.meter
    }
}

impl<'a, K: Kernel> Compiler<'a, K> {
    pub(crate) fn new(store: &Arc<Store>, setting: Setting<'a, K>, log: Log<'a>) -> Self {
        let mut meter = Meter::new(setting.budget);
        meter.threads = setting.threads;
        Self {
            original: store.clone(),
            store: store.clone(),
            meter,
            setting,
            built: FxHashMap::default(),
            sharing: Vec::new(),
            scopes: Scopes::default(),
            summaries: Summaries::default(),
            ambient: Ambient::default(),
            memo: memo::Memo::new(),
            recent: recent::Recent::new(),
            meetings: order::Meetings::default(),
            span: Span::default(),
            log,
        }
    }

    pub(crate) fn tuning(&self) -> &'static Tuning {
        self.setting.budget.tuning
    }

    /// Runs `work` with a rival in the meter. The rival may borrow what does not live as long as
    /// this compiler, so all that is built moves to a compiler that lives shorter, and back.
    pub(crate) fn with_rival<'r, T>(
        &mut self,
        rival: Rival<'r>,
        work: impl FnOnce(&mut Compiler<'r, K>) -> T,
    ) -> T
    where
        'a: 'r,
    {
        let blank = Self::new(&self.original, self.setting.clone(), Log::new(self.log.watcher));
        let mut short: Compiler<'r, K> = std::mem::replace(self, blank);
        short.meter.set_rival(Some(rival));
        let result = work(&mut short);
        let Log { steps, beside, largest, costliest, stopped, uses, watcher: _ } = short.log;
        *self = Self {
            original: short.original,
            store: short.store,
            setting: Setting { guide: short.setting.guide, ..self.setting.clone() },
            meter: short.meter.moved_to(self.setting.budget),
            built: short.built,
            sharing: short.sharing,
            scopes: short.scopes,
            summaries: short.summaries,
            ambient: short.ambient,
            memo: short.memo,
            recent: short.recent,
            meetings: short.meetings,
            span: short.span,
            log: Log {
                steps,
                beside,
                largest,
                costliest,
                stopped,
                uses,
                watcher: self.log.watcher,
            },
        };
        result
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

    /// After a limit: the subformula that was being built, and the step, if one was under way.
    pub(crate) fn take_stopped(&mut self) -> (Span, Option<Step>) {
        (self.span, self.log.stopped.take())
    }

    /// The share of all steps so far whose results were not used.
    #[cfg(feature = "cli")]
    pub(crate) fn thrown_away(&self) -> f64 {
        let (own, beside) = (self.meter.tally(), self.log.beside);
        ((own.wasted + beside.wasted) as f64 / (own.spent + beside.spent).max(1) as f64)
            .clamp(0.0, 1.0)
    }

    pub(crate) fn may(&self, technique: Technique) -> bool {
        self.setting.techniques.has(technique)
    }

    /// The minimal automaton of a formula, with its variables as the tracks. If any facts are
    /// assumed, it may be that of another formula, which agrees with this one where they hold.
    pub(crate) fn compile(
        &mut self,
        formula: &Formula,
        closing: Option<Closing>,
    ) -> Result<K, Stop> {
        let automaton = self.in_scope(formula, closing, |this, key| match this.look_up(&key) {
            None => this.build(key).map(Some),
            known => Ok(known),
        })?;
        Ok(automaton.expect("it is known or built"))
    }

    /// The same if it was built before.
    fn recall(&mut self, formula: &Formula, closing: Option<Closing>) -> Result<Option<K>, Stop> {
        self.in_scope(formula, closing, |this, key| Ok(this.look_up(&key)))
    }

    /// Runs `work` on the formula's key, and gives the automaton the formula's variables and sign.
    fn in_scope(
        &mut self,
        formula: &Formula,
        closing: Option<Closing>,
        work: impl FnOnce(&mut Self, Key) -> Result<Option<K>, Stop>,
    ) -> Result<Option<K>, Stop> {
        self.meter.spend(formula.vars.len())?;
        let mut sorted = formula.vars.clone();
        sorted.sort_unstable();
        let rank = |var: Var| var.numbered(sorted.partition_point(|&other| other < var));
        let key = (
            formula.rename(rank).negate_if(formula.negated),
            closing.and_then(|it| it.among(&sorted)),
        );
        self.scopes.enter(sorted.iter().copied().map(Some));
        let automaton = work(self, key).inspect_err(|_| self.scopes.abandon())?;
        self.scopes.leave();
        let automaton =
            automaton.map(|it| it.rename(|track| sorted[Var::from(track).index()].into()));
        Ok(automaton.map(|it| if formula.negated { it.complement() } else { it }))
    }

    fn look_up(&mut self, key: &Key) -> Option<K> {
        let known = self.built.get(key)?.iter().rev().find(|Built { assumptions, .. }| {
            assumptions.is_empty() || self.scopes.rely_on(assumptions, &key.0.vars)
        })?;
        self.log.uses.note(Technique::Share);
        Some(known.automaton.clone())
    }

    fn build(&mut self, key: Key) -> Result<K, Stop> {
        let (formula, closing) = (&key.0, key.1);
        let outer = std::mem::replace(&mut self.span, self.store.span_of(formula));
        let step = |this: &mut Self| deeper(|| this.induction_step(formula, closing));
        let automaton = match self.built.get(&key).map_or(0, SmallVec::len) {
            variants if variants < self.max_variants() => step(self)?,
            _ => self.without_context(step)?,
        };
        self.span = outer;
        let is_shared = self.sharing.get(formula.node.index()).is_some_and(|&uses| uses > 1);
        if self.may(Technique::Share)
            && (is_shared || automaton.size() <= self.tuning().always_kept)
            && let Some(assumptions) = self.scopes.assumptions(&formula.vars)
        {
            self.built
                .entry(key)
                .or_default()
                .push(Built { assumptions, automaton: automaton.clone() });
        }
        Ok(automaton)
    }

    /// One step of the induction, for a formula that is not negated and whose variables are
    /// numbered from 0.
    fn induction_step(&mut self, formula: &Formula, closing: Option<Closing>) -> Result<K, Stop> {
        let site = Site { free: &formula.vars, closing };
        let open = match self.store.view(formula, |bound| bound) {
            Shape::And(parts) => return self.conjunction(&[], parts, site),
            Shape::Iff(a, b) => {
                let (a, b) = (self.compile(&a, closing)?, self.compile(&b, closing)?);
                return self.join(&a, &b, Connective::Iff);
            }
            Shape::True => K::constant(true),
            Shape::Atom(atom) => K::atom(self, &atom)?,
            Shape::Exists(bound, body) => self.block(&formula.vars, &bound, body)?,
            Shape::Prefix(body) => self.compile(&body, None)?.prefix(self)?,
        };
        match closing {
            Some(closing) => open.close(closing, self),
            None => Ok(open),
        }
    }

    /// `ex bound: body`, whose free variables `vars` are numbered before the bound ones.
    fn block(&mut self, vars: &[Var], bound: &[Var], body: Formula) -> Result<K, Stop> {
        let free = vars.len();
        let parts = if self.may(Technique::Plan) {
            self.store.flatten(vec![body], self.setting.budget)?
        } else {
            vec![body]
        };
        let new_index = self.place_bound(free, bound, &parts)?;
        let place = |var: Var| var.numbered(new_index[var.index()]);
        let bound: Vec<Track> = bound.iter().map(|&var| place(var).into()).collect();
        let parts = parts.iter().map(|part| part.rename(place)).collect();
        let mut outer = vec![None; new_index.len()];
        vars.iter().for_each(|&var| outer[place(var).index()] = Some(var));
        let site = Site { free: &Vec::from_iter(vars.iter().copied().map(place)), closing: None };
        self.scopes.enter(outer);
        let automaton =
            self.conjunction(&bound, parts, site).inspect_err(|_| self.scopes.abandon())?;
        self.scopes.leave();
        Ok(automaton.rename(|track| {
            let var = Var::from(track);
            var.numbered(new_index[..free].partition_point(|&index| index < var.index())).into()
        }))
    }
}
