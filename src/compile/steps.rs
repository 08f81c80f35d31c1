//! The compiler's steps: a kernel operation, then minimization, with both timed.

use std::time::Instant;

use super::{Compiler, Operation, Setting, Size, Step, minimize};
use crate::automaton::{Dfa, Meter, Projection, Status, Stop, Track};
use crate::logic::Technique;

impl Compiler<'_> {
    /// Builds an automaton from `inputs` and minimizes it.
    pub(super) fn step(
        &mut self,
        operation: Operation,
        inputs: &[&Dfa],
        build: impl FnOnce(&mut Meter<'_>) -> Result<Dfa, Stop>,
    ) -> Result<Dfa, Stop> {
        let inputs = [0, 1].map(|at| inputs.get(at).map(|input| Size::of(input)));
        let (building, minimizing) = Default::default();
        let mut step = Step {
            span: self.span,
            operation,
            inputs,
            reached: None,
            built: None,
            minimal: None,
            building,
            minimizing,
        };
        self.log.begin(&step);
        let began = Instant::now();
        let built = build(&mut self.meter);
        step.building = began.elapsed();
        let minimal = built.and_then(|built| {
            step.built = Some(Size::of(&built));
            let Setting { minimizer, letters, .. } = self.setting;
            Ok(minimize(&built, minimizer, &mut self.meter, letters)?.0)
        });
        step.minimizing = began.elapsed() - step.building;
        step.minimal = minimal.as_ref().ok().map(Size::of);
        step.reached = self.meter.reached.take().map(|(states, nodes)| Size { states, nodes });
        if let Err(Stop::Limit(_)) = minimal {
            self.log.stopped = Some(step.clone());
        }
        if std::mem::take(&mut self.meter.pruned) > 0 {
            self.log.uses.note(Technique::Prune);
        }
        self.log.record(step);
        minimal
    }

    pub(super) fn product(
        &mut self,
        a: &Dfa,
        b: &Dfa,
        combine: impl Fn(Status, Status) -> Status,
    ) -> Result<Dfa, Stop> {
        self.step(Operation::Product, &[a, b], |meter| a.product(b, combine, meter))
    }

    pub(super) fn intersection(&mut self, a: &Dfa, b: &Dfa) -> Result<Dfa, Stop> {
        match (a.as_constant(), b.as_constant()) {
            (Some(true), _) | (_, Some(false)) => Ok(b.clone()),
            (Some(false), _) | (_, Some(true)) => Ok(a.clone()),
            _ => self.product(a, b, |a, b| (a == Status::Accept && b == Status::Accept).into()),
        }
    }

    /// Quantifies the tracks in `forget`, which is sorted.
    pub(super) fn projection(&mut self, automaton: &Dfa, forget: &[Track]) -> Result<Dfa, Stop> {
        let forget = |track: Track| forget.binary_search(&track).is_ok();
        if !automaton.tracks().iter().any(|&track| forget(track)) {
            return Ok(automaton.clone());
        }
        if self.may(Technique::Search) && automaton.tracks().iter().all(|&track| forget(track)) {
            // Nothing is left to read, and padding makes room for any example.
            return Ok(Dfa::constant(automaton.status().contains(&Status::Accept)));
        }
        let how = Projection { padded: true, pruned: self.may(Technique::Prune) };
        self.step(Operation::Projection, &[automaton], |meter| {
            automaton.project(forget, how, meter)
        })
    }
}
