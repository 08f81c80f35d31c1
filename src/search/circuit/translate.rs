//! Core formula to circuit.
//!
//! The claim's free variables are *global*: each is a track of the run. A formula without other
//! variables is a bit of the first border, and one with a single other position is a signal.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::gates::{Bit, Gates};
use super::machine::Loops;
use super::signal::{Signal, Signals};
use super::system::System;
use crate::compile::Compiler;
use crate::diagram::Track;
use crate::limits::{Limit, Stop, deeper};
use crate::logic::{Atom, End, Formula, Point, Shape, Var};
use crate::search::goal::Goal;
use crate::syntax::ast::Kind;

/// A translation under way. It survives an interruption, since all that it remembers is finished.
pub(super) struct Translation {
    pub signals: Signals,
    pub loops: Loops,
    padding: usize,
    /// Whether the step is one of the word's.
    in_word: Bit,
    end: Option<End>,
    /// The global variables, with the tracks of those that were needed so far.
    globals: FxHashMap<Var, Option<Signal>>,
    /// The position that every signal is of, whatever it was called.
    anchor: Var,
    done: FxHashMap<Formula, Signal>,
    /// By formula, and by whether the claim only gains from its truth.
    values: FxHashMap<(Formula, bool), Bit>,
    /// The body of each block whose variables have become global.
    guessed: FxHashMap<Formula, Formula>,
    initial: Vec<Bit>,
    always: Vec<Bit>,
    is_exact: bool,
}

impl Translation {
    pub(super) fn new(goal: &Goal, padding: usize, compiler: &mut Compiler<'_>) -> Self {
        let mut gates = Gates::new();
        // Whether at least 0, 1, 2, … steps follow.
        let mut follow = vec![Bit::TRUE];
        (0..padding).for_each(|at| follow.push(gates.next(follow[at], false)));
        let least = &follow[..padding + usize::from(goal.needs_letter)];
        let initial = Vec::from_iter(least.last().map(|&last| gates.at_first_step(last, false)));
        let vars = goal.claim.defined.vars.iter().chain(&goal.claim.truth.vars);
        Self {
            signals: Signals { gates, floor: -i64::from(goal.needs_letter), needed: 0 },
            loops: Loops::default(),
            padding,
            in_word: follow[padding],
            end: goal.end,
            globals: vars.map(|&var| (var, None)).collect(),
            anchor: compiler.store_mut().fresh(Kind::Position),
            done: FxHashMap::default(),
            values: FxHashMap::default(),
            guessed: FxHashMap::default(),
            initial,
            always: Vec::new(),
            is_exact: true,
        }
    }

    /// The system of the goal. If its padding turns out too short, it starts again with more.
    pub(super) fn run(&mut self, goal: &Goal, compiler: &mut Compiler<'_>) -> Result<System, Stop> {
        loop {
            let mut translator = Translator { state: self, compiler };
            translator.require(vec![goal.claim.defined.clone(), goal.claim.truth.clone()])?;
            let needed = self.signals.needed as usize;
            if needed > compiler.tuning().max_latches {
                return Err(Limit::Memory.into());
            }
            let fresh = Self::new(goal, needed, compiler);
            if needed <= self.padding {
                return Ok(std::mem::replace(self, fresh).finish(goal));
            }
            *self = fresh;
        }
    }

    fn finish(mut self, goal: &Goal) -> System {
        let (mut first, mut letter) = (Vec::new(), Vec::new());
        let mut vars = [&goal.claim.defined.vars[..], &goal.claim.truth.vars].concat();
        vars.sort_unstable();
        vars.dedup();
        for var in vars.into_iter().filter(|&var| Some(var) != goal.end.map(End::var)) {
            let Some(Signal { bit, .. }) = self.globals[&var] else { continue };
            let track = Track::from(var);
            let bits = if var.kind() == Kind::Boolean { &mut first } else { &mut letter };
            bits.push((track, bit.negate_if(goal.inverted.contains(&track))));
            if var.kind() == Kind::Position {
                let goes_on = self.signals.gates.next(self.in_word, false);
                self.always.push(self.signals.gates.or(!bit, goes_on));
            }
        }
        let Self { signals: Signals { gates, .. }, initial, always, .. } = self;
        Draft { gates, initial, always, first, letter }.finish(self.padding, self.is_exact)
    }
}

/// The signal of a global variable: a Boolean's value, a set's elements, or the positions before
/// a position. No position lies beyond the word's length.
fn track(
    var: Var,
    (globals, in_word, end): (&mut FxHashMap<Var, Option<Signal>>, Bit, Option<End>),
    Signals { gates, .. }: &mut Signals,
) -> Signal {
    *globals.entry(var).or_default().get_or_insert_with(|| match (var.kind(), end) {
        (_, Some(End::Length(length))) if var == length => Signal::finite(in_word, 0),
        (_, Some(End::Last(last))) if var == last => Signal::finite(gates.next(in_word, false), -1),
        (Kind::Boolean, _) => Signal { bit: gates.rigid(None), tail: None },
        (Kind::Set, _) => {
            let input = gates.input();
            Signal::finite(gates.and(input, in_word), 0)
        }
        (Kind::Position, _) => {
            let (waited, input) = (gates.declare(true, Some(Bit::TRUE)), gates.input());
            let may_wait = gates.and(gates.latch(waited).before, in_word);
            let waits = gates.and(may_wait, input);
            gates.define(waited, waits);
            Signal::finite(waits, 0)
        }
    })
}

pub(super) struct Translator<'t, 'a> {
    pub state: &'t mut Translation,
    pub compiler: &'t mut Compiler<'a>,
}

impl Translator<'_, '_> {
    pub(super) fn is_global(&self, var: Var) -> bool {
        self.state.globals.contains_key(&var)
    }

    pub(super) fn track(&mut self, var: Var) -> Signal {
        let Translation { globals, in_word, end, signals, .. } = self.state;
        track(var, (globals, *in_word, *end), signals)
    }

    /// The formula's only variable that is not global, if that is a position.
    pub(super) fn sole_position(&self, formula: &Formula) -> Option<Var> {
        let mut locals = formula.vars.iter().filter(|&&var| !self.is_global(var));
        locals.next().copied().filter(|var| var.kind() == Kind::Position && locals.next().is_none())
    }

    pub(super) fn spend(&mut self, formula: &Formula, latches: i64) -> Result<(), Stop> {
        if self.state.signals.gates.latches.len() as i64
            > self.compiler.tuning().max_latches as i64 - latches
        {
            return Err(Limit::Memory.into());
        }
        self.compiler.meter.spend(4 + formula.vars.len() + latches as usize)
    }

    pub(super) fn open(&mut self, formula: &Formula) -> Shape {
        self.compiler.store_mut().open(formula)
    }

    /// Makes the formulas hold in every run.
    fn require(&mut self, formulas: Vec<Formula>) -> Result<(), Stop> {
        for part in self.compiler.store.flatten(formulas, self.compiler.setting.budget)? {
            let key = (part, true);
            let value = match self.state.values.get(&key) {
                Some(&known) => known,
                None => deeper(|| self.enforce(&key.0))?,
            };
            self.state.initial.push(value);
            self.state.values.insert(key, value);
        }
        Ok(())
    }

    /// What is left to ask of the first border. What holds at all positions holds at every step,
    /// which takes no latch.
    fn enforce(&mut self, formula: &Formula) -> Result<Bit, Stop> {
        let Shape::Exists(bound, body) = self.open(formula) else {
            return self.value(formula, true);
        };
        match (self.sole_position(&body), formula.negated) {
            (Some(x), true) => {
                let exception = self.signal(&body, x)?;
                let Some(reach) = exception.settles_on(false) else {
                    return self.value(formula, true);
                };
                self.state.signals.rely_on(reach);
                self.state.always.push(!exception.bit);
                Ok(Bit::TRUE)
            }
            (None, false) => self.block(formula, &bound, body, |this, body| {
                this.require(vec![body]).map(|()| Bit::TRUE)
            }),
            _ => self.value(formula, true),
        }
    }

    /// A formula in global variables, as a function of the first border. If it `is_wanted`, the
    /// claim only gains from its truth, so the bit may rest on guesses and be false in other runs.
    pub(super) fn value(&mut self, formula: &Formula, is_wanted: bool) -> Result<Bit, Stop> {
        let key = (formula.clone(), is_wanted);
        if let Some(&known) = self.state.values.get(&key) {
            return Ok(known);
        }
        let value = deeper(|| self.new_value(formula, is_wanted))?;
        self.state.values.insert(key, value);
        Ok(value)
    }

    fn new_value(&mut self, formula: &Formula, is_wanted: bool) -> Result<Bit, Stop> {
        self.spend(formula, 0)?;
        let (negated, positive) = (formula.negated, formula.clone().negate_if(formula.negated));
        let value = match self.open(formula) {
            Shape::True | Shape::Atom(Atom::Inside(_)) => Bit::TRUE,
            Shape::Atom(Atom::Boolean(var)) => self.track(var).bit,
            Shape::Atom(Atom::Member(Point { var: None, offset }, set)) => {
                self.spend(formula, offset)?;
                let elements = self.track(set);
                let there = self.state.signals.shift(elements, offset, false);
                self.state.signals.gates.at_first_step(there.bit, false)
            }
            Shape::And(parts) => {
                let mut all = Bit::TRUE;
                for part in parts {
                    let part = self.value(&part.negate_if(negated), is_wanted)?.negate_if(negated);
                    all = self.state.signals.gates.and(all, part);
                }
                all
            }
            Shape::Iff(a, b) => {
                let (a, b) = (self.value(&a, false)?, self.value(&b, false)?);
                self.state.signals.gates.iff(a, b)
            }
            Shape::Exists(bound, body)
                if is_wanted && !negated && self.sole_position(&body).is_none() =>
            {
                self.block(formula, &bound, body, |this, body| this.value(&body, true))?
            }
            _ => self.value_by_automaton(&positive)?,
        };
        Ok(value.negate_if(negated))
    }

    /// A wanted `ex` stays nondeterministic: its variables become global ones that the witness
    /// does not show. Those lie within the word, as they must anyway where guards say so. Without
    /// an end of the word, padding can make room for them.
    fn block(
        &mut self,
        whole: &Formula,
        bound: &[Var],
        body: Formula,
        translate: impl FnOnce(&mut Self, Formula) -> Result<Bit, Stop>,
    ) -> Result<Bit, Stop> {
        // After an interruption, what was translated is in the variables of the first attempt.
        if let Some(guessed) = self.state.guessed.get(whole).cloned() {
            return translate(self, guessed);
        }
        if !self.lie_in_word(bound, &body)? {
            if self.state.end.is_some() {
                return self.value_by_automaton(whole);
            }
            let Self { state, compiler } = self;
            let attempt = |compiler: &mut Compiler<'_>| {
                Translator { state, compiler }.value_by_automaton(whole)
            };
            if let Some(value) = compiler.within(compiler.tuning().block_as_automaton, attempt)? {
                return Ok(value);
            }
            self.state.is_exact = false;
        }
        self.state.globals.extend(bound.iter().map(|&var| (var, None)));
        self.state.guessed.insert(whole.clone(), body.clone());
        translate(self, body)
    }

    /// A formula in which `x` is the only variable that is not global, if it occurs at all.
    pub(super) fn signal(&mut self, formula: &Formula, x: Var) -> Result<Signal, Stop> {
        if !formula.mentions(x) {
            let value = self.value(formula, false)?;
            let Signals { gates, .. } = &mut self.state.signals;
            return Ok(match gates.rigid(Some(value)) {
                bit @ (Bit::FALSE | Bit::TRUE) => self.state.signals.constant(bit == Bit::TRUE),
                bit => Signal { bit, tail: None },
            });
        }
        let anchor = self.state.anchor;
        let key =
            formula.rename(|var| if var == x { anchor } else { var }).negate_if(formula.negated);
        let signal = match self.state.done.get(&key) {
            Some(&known) => known,
            None => {
                let signal = deeper(|| self.new_signal(&key, anchor))?;
                self.state.done.insert(key, signal);
                signal
            }
        };
        Ok(signal.negate_if(formula.negated))
    }

    pub(super) fn all_signals(&mut self, parts: &[Formula], x: Var) -> Result<Signal, Stop> {
        parts.iter().try_fold(self.state.signals.constant(true), |all, part| {
            let part = self.signal(part, x)?;
            Ok(self.state.signals.and(all, part))
        })
    }

    fn new_signal(&mut self, formula: &Formula, x: Var) -> Result<Signal, Stop> {
        self.spend(formula, 0)?;
        let direct = match self.open(formula) {
            Shape::Atom(atom) => {
                self.spend(formula, atom.distance())?;
                let Translation { globals, in_word, end, signals, .. } = self.state;
                signals
                    .atom(&atom, x, |signals, var| track(var, (globals, *in_word, *end), signals))
            }
            Shape::And(parts) => Some(self.all_signals(&parts, x)?),
            Shape::Iff(a, b) => {
                let (a, b) = (self.signal(&a, x)?, self.signal(&b, x)?);
                Some(self.state.signals.iff(a, b))
            }
            Shape::Exists(bound, body) if bound.len() == 1 => self.look_back(bound[0], body, x)?,
            Shape::True | Shape::Exists(..) | Shape::Prefix(_) => None,
        };
        direct.map_or_else(|| self.signal_by_automaton(formula, x), Ok)
    }

    /// `ex y: y + k = x & φ(y)` is φ, k steps ago. Its automaton would have 2^k states.
    fn look_back(&mut self, y: Var, body: Formula, x: Var) -> Result<Option<Signal>, Stop> {
        let parts = self.compiler.store.flatten(vec![body], self.compiler.setting.budget)?;
        let (links, own): (Vec<Formula>, Vec<Formula>) =
            parts.into_iter().partition(|part| part.mentions(x));
        let [link @ Formula { negated: false, .. }] = &links[..] else { return Ok(None) };
        match self.compiler.store.as_atom(link) {
            Some(Atom::Equal(earlier, gap, _)) if earlier == y => {
                self.spend(link, gap)?;
                let then = self.all_signals(&own, y)?;
                Ok(Some(self.state.signals.shift(then, -gap, false)))
            }
            _ => Ok(None),
        }
    }
}
