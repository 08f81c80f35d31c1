//! The compiler's steps: a kernel operation, then minimization, with both timed.

use std::time::{Duration, Instant};

use super::kernel::Projection;
use super::memo::Question;
use super::recent::{Answer, Request};
use super::{Compiler, Connective, Kernel, Operation, Size, Step};
use crate::diagram::Track;
use crate::limits::{Meter, Stop};
use crate::logic::Technique;
use crate::syntax::ast::Span;
use crate::trees::Guide;
use crate::words::{Determinization, Means};

impl<K: Kernel> Compiler<'_, K> {
    /// Builds an automaton from `inputs` and minimizes it.
    pub(super) fn step(
        &mut self,
        operation: Operation,
        inputs: &[&K],
        build: impl FnOnce(&mut Meter<'_>) -> Result<K, Stop>,
    ) -> Result<K, Stop> {
        let before = self.meter.tally();
        let (step, result) = self.measure(operation, inputs, build);
        if result.is_err() {
            self.meter.lost = self.meter.discard_since(before);
        }
        self.log.record(step);
        result
    }

    /// The same, with the entry for the log.
    pub(super) fn measure(
        &mut self,
        operation: Operation,
        inputs: &[&K],
        build: impl FnOnce(&mut Meter<'_>) -> Result<K, Stop>,
    ) -> (Step, Result<K, Stop>) {
        self.meter.lost = 0;
        let inputs = [0, 1].map(|at| inputs.get(at).map(|input| input.extent()));
        let (building, minimizing) = Default::default();
        let mut step = Step {
            span: self.span,
            operation,
            inputs,
            way: None,
            reached: None,
            built: None,
            minimal: None,
            building,
            minimizing,
        };
        self.log.begin(&step);
        let began = Instant::now();
        let spaces = self.setting.guide.as_ref().map_or(0, |guide| guide.len());
        let room = self.setting.budget.reserve(spaces * Guide::BYTES_PER_SPACE);
        let built = room.map_err(Stop::from).and_then(|()| build(&mut self.meter));
        step.building = began.elapsed();
        let minimal = built.and_then(|built| {
            step.built = Some(built.extent());
            // An allowance guards against a blow-up, and that danger is past. But on trees, a long
            // path takes a pass over all states for each of its steps.
            let allowance = self.meter.allowance();
            let grace = match self.setting.guide {
                Some(_) => self.tuning().tree_minimization.at(built.size()) as u64,
                None => u64::MAX,
            };
            self.meter.set_allowance(allowance.max(self.meter.spent().saturating_add(grace)));
            let minimal = built.into_minimal(&self.setting, &mut self.meter);
            self.meter.set_allowance(allowance);
            minimal
        });
        step.minimizing = began.elapsed() - step.building;
        step.way = self.meter.winner.take();
        step.minimal = minimal.as_ref().ok().map(K::extent);
        step.reached = self.meter.reached.take().map(|(states, nodes)| Size { states, nodes });
        if let Err(Stop::Limit(_)) = minimal {
            self.log.stopped = Some(step.clone());
        }
        if step.way.is_some_and(|way| way != Determinization::USUAL_WAY) {
            self.log.uses.note(Technique::Determinizers);
        }
        if std::mem::take(&mut self.meter.pruned) > 0 {
            self.log.uses.note(Technique::Prune);
        }
        (step, minimal)
    }

    pub(super) fn join(&mut self, a: &K, b: &K, how: Connective) -> Result<K, Stop> {
        let tuning = self.tuning();
        let question =
            self.may(Technique::Share).then(|| Question::new(a, b, how, tuning)).flatten();
        if let Some(known) = question.as_ref().and_then(|question| self.memo.get(question)) {
            self.meter.spend(4 + (a.size() + b.size()) / 16)?;
            return Ok(known);
        }
        let request = || Request::Product(a.clone(), b.clone(), how);
        let before = self.meter.spent();
        let (product, cost) = match self.recent.take(request) {
            Some(Answer::Done(product)) => (product, u64::MAX),
            _ => {
                let product = self.step(Operation::Product, &[a, b], |it| a.join(b, how, it))?;
                (product, self.meter.spent() - before)
            }
        };
        self.keep_recent(request, &product, cost);
        question.into_iter().for_each(|question| self.memo.insert(question, &product, tuning));
        Ok(product)
    }

    pub(super) fn intersection(&mut self, a: &K, b: &K) -> Result<K, Stop> {
        match (a.as_constant(), b.as_constant()) {
            (Some(true), _) | (_, Some(false)) => Ok(b.clone()),
            (Some(false), _) | (_, Some(true)) => Ok(a.clone()),
            _ => self.join(a, b, Connective::And),
        }
    }

    /// Quantifies the tracks in `forget`, which is sorted.
    pub(super) fn projection(&mut self, automaton: &K, forget: &[Track]) -> Result<K, Stop> {
        let is_forgotten = |track: Track| forget.binary_search(&track).is_ok();
        if !automaton.tracks().iter().any(|&track| is_forgotten(track)) {
            return Ok(automaton.clone());
        }
        if self.may(Technique::Search)
            && automaton.tracks().iter().all(|&track| is_forgotten(track))
            && let Some(outcome) = automaton.accepts_anything()
        {
            // Nothing is left to read, and padding makes room for any example.
            return Ok(K::constant(outcome));
        }
        self.project(automaton, forget, Projection { padded: true, means: self.means() })
    }

    pub(super) fn means(&self) -> Means {
        Means {
            pruning: self.may(Technique::Prune),
            other_ways: self.may(Technique::Determinizers),
        }
    }

    /// The step for a projection. If it was paused before, it goes on.
    pub(super) fn project(
        &mut self,
        automaton: &K,
        forget: &[Track],
        how: Projection,
    ) -> Result<K, Stop> {
        let request = || Request::Projection(automaton.clone(), forget.to_vec(), how);
        let (mut paused, earlier_steps, earlier_time) = match self.recent.take(request) {
            Some(Answer::Done(result)) => {
                self.keep_recent(request, &result, u64::MAX);
                return Ok(result);
            }
            Some(Answer::Paused(paused, steps, time)) => (Some(paused), steps, time),
            None => (None, 0, Duration::ZERO),
        };
        self.meter.wasted -= earlier_steps as i64;
        let before = self.meter.tally();
        let (mut step, result) = self.measure(Operation::Projection, &[automaton], |meter| {
            automaton.quantify(forget, how, &mut paused, meter)
        });
        step.building += earlier_time;
        let steps = earlier_steps + self.meter.spent() - before.spent;
        if result.is_err() {
            self.meter.discard_since(before);
            self.meter.wasted += earlier_steps as i64;
        }
        match (&result, paused) {
            (Err(Stop::Allowance), Some(paused)) => {
                let answer = Answer::Paused(paused, steps, step.building);
                self.recent.put(request(), answer, self.tuning().recent_steps);
                return result;
            }
            (Err(_), _) => self.meter.lost = steps,
            (Ok(result), _) => self.keep_recent(request, result, steps),
        }
        self.log.record(step);
        result
    }

    fn keep_recent(&mut self, request: impl Fn() -> Request<K>, result: &K, cost: u64) {
        if self.recent.keeps_results && cost >= self.tuning().least_turn / 4 {
            self.recent.put(request(), Answer::Done(result.clone()), self.tuning().recent_steps);
        }
    }

    /// Frees the projections that were paused. They are large, and may never be asked for again.
    pub(crate) fn drop_paused(&mut self) {
        self.recent.drop_since(0);
    }

    /// Runs `work`, in which so many plans take turns, and then drops what they have left.
    pub(super) fn in_turns<T>(
        &mut self,
        plans: usize,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (count, kept) = (self.recent.count, self.recent.keeps_results);
        self.recent.keeps_results |= plans > 1;
        let result = work(self);
        self.recent.keeps_results = kept;
        match result {
            Err(Stop::Allowance) => {}
            Ok(_) if kept => {}
            _ => self.recent.drop_since(count),
        }
        result
    }

    /// The result of `work`, unless it takes more than `steps`.
    pub(crate) fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.allow(steps);
        let result = work(self);
        self.settle(outer, result)
    }

    /// Begins an attempt, and returns what [`Compiler::settle`] restores after it.
    pub(crate) fn allow(&mut self, steps: u64) -> (u64, Span) {
        let outer = self.meter.allowance();
        self.meter.set_allowance(outer.min(self.meter.spent().saturating_add(steps)));
        (outer, self.span)
    }

    pub(crate) fn settle<T>(
        &mut self,
        (outer, span): (u64, Span),
        result: Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.meter.set_allowance(outer);
        match result {
            Err(Stop::Allowance | Stop::Unfit) if self.meter.may_go_on() => {
                self.span = span;
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}
