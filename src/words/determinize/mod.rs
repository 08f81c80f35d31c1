//! Determinization. No way wins everywhere, so several take turns.

mod dense;
mod extract;
mod forward;
mod guess;
mod inclusion;
mod letters;
mod moves;
mod pruning;
mod reversal;
mod samples;
mod simulation;
mod sparse;
mod subsets;
#[cfg(test)]
mod tests;
mod walk;
mod way;

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

pub(crate) use self::inclusion::first_outside;
pub(super) use self::reversal::Reversal;
use self::way::{Determinizer, Task, USUAL_HANDICAP, Way};
use super::{Dfa, Nfa};
use crate::limits::{Attempt, Entrant, Meter, Progress, Stop, Turns};

/// The first has a head start, in which it finishes nearly all tasks.
static WAYS: [Way; 3] = [forward::WAY, guess::WAY, reversal::WAY];

/// What a determinization may use beside the plain subset construction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Means {
    /// Dropping from a subset the states that another member simulates.
    pub pruning: bool,
    pub other_ways: bool,
}

/// A determinization that can pause and go on.
pub(crate) struct Determinization {
    task: Task,
    /// The first way, until it has used up its head start.
    leader: Option<Box<dyn Determinizer>>,
    /// What is left of that.
    head_start: u64,
    ways: &'static [Way],
    turns: Turns<Trial>,
    /// Each way's latest [`Determinizer::estimate`].
    estimates: Estimates,
}

type Estimates = Mutex<FxHashMap<&'static str, usize>>;

/// A way that takes turns.
struct Trial {
    way: &'static Way,
    /// Between its turns.
    work: Option<Box<dyn Determinizer>>,
    handicap: u64,
}

impl Determinization {
    /// The name of the way that has the head start.
    pub(crate) const USUAL_WAY: &str = forward::WAY.name;

    pub(crate) fn new(nfa: Nfa, means: Means, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let ways = if means.other_ways { &WAYS[..] } else { &WAYS[..1] };
        Self::by(ways, Task::new(nfa, means.pruning), meter)
    }

    fn by(ways: &'static [Way], task: Task, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let head_start = meter.tuning().first_way_alone.at(task.nfa.size()) as u64;
        Ok(Self {
            leader: Some((ways[0].begin)(&task, meter)?),
            head_start: if ways.len() > 1 { head_start } else { u64::MAX },
            task,
            ways,
            turns: Turns::new([]),
            estimates: Estimates::default(),
        })
    }

    /// The automaton, which need not be minimal. After [`Stop::Allowance`], another call goes on.
    pub(crate) fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        if let Some(leader) = &mut self.leader {
            let before = meter.spent();
            let result = meter.within(self.head_start, |meter| leader.go_on(meter));
            self.head_start = self.head_start.saturating_sub(meter.spent() - before);
            if let Some(dfa) = result? {
                meter.winner = Some(self.ways[0].name);
                return Ok(dfa);
            }
            for way in self.ways {
                self.turns.add(Entrant::new(Trial::new(way, self.leader.take()), 0));
            }
        }
        let (dfa, way) = self.take_turns(meter)?.expect("no way gives up");
        meter.winner = Some(way.name);
        Ok(dfa)
    }

    fn take_turns(&mut self, meter: &mut Meter<'_>) -> Progress<(Dfa, &'static Way)> {
        let Self { task, turns, estimates, .. } = self;
        let run = |trial: &mut Trial, meter: &mut Meter<'_>| {
            trial.go_on(task, estimates, meter).map(|dfa| Some((dfa, trial.way)))
        };
        let on_one_thread = meter.tuning().ways_for_thread.saturating_sub(turns.spent());
        if on_one_thread > 0
            && let Some(result) = meter.within(on_one_thread, |meter| turns.go_on(meter, run))?
        {
            return Ok(result);
        }
        if turns.len() > 1 && meter.may_borrow_core() {
            turns.go_on_with_second_thread(meter, run)
        } else {
            turns.go_on(meter, run)
        }
    }
}

impl Trial {
    fn new(way: &'static Way, work: Option<Box<dyn Determinizer>>) -> Self {
        let handicap = work.as_ref().map_or(USUAL_HANDICAP, |work| work.handicap(work.estimate()));
        Self { way, work, handicap }
    }

    fn go_on(
        &mut self,
        task: &Task,
        estimates: &Estimates,
        meter: &mut Meter<'_>,
    ) -> Result<Dfa, Stop> {
        let mut work = self.work.take().map_or_else(|| (self.way.begin)(task, meter), Ok)?;
        let result = work.go_on(meter);
        if let Err(Stop::Allowance) = result {
            let mut estimates = estimates.lock().unwrap_or_else(PoisonError::into_inner);
            estimates.insert(self.way.name, work.estimate());
            self.handicap = work.handicap(estimates.values().copied().max().unwrap_or(0));
            self.work = Some(work);
        }
        result
    }
}

impl Attempt for Trial {
    fn handicap(&self) -> u64 {
        self.handicap
    }

    /// It has freed its work, and begins again.
    fn survives_starving(&self) -> bool {
        true
    }
}
