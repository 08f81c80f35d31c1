//! The fallback: the formula as it was written, with its products in that order. Its author may
//! have known what the rewrites and the planner only guess.

use super::engine::{Engine, Entry, Outcome};
use super::exact;
use super::goal::{Goal, Witness};
use super::products::Intersect;
use crate::compile::{Compiler, Kernel, Layout};
use crate::limits::{Stop, Tuning};
use crate::logic::{Claim, Technique, Techniques};
use crate::trees::Gta;
use crate::words::Dfa;

pub(super) fn for_witness<K: Intersect>(
    goal: &Goal<K>,
    compiler: &Compiler<'_, K>,
) -> Option<Entry<Witness<K>, K>> {
    let same = goal.clone();
    enter(&goal.claim, compiler.tuning(), move |compiler, claim| {
        exact::search(compiler, &same, claim)
    })
}

pub(super) fn for_automaton(claim: &Claim, layout: &Layout, tuning: &Tuning) -> Option<Entry<Dfa>> {
    let layout = layout.clone();
    enter(claim, tuning, move |compiler, claim| compiler.whole(claim, &layout))
}

pub(super) fn for_tree_automaton(
    claim: &Claim,
    layout: &Layout,
    tuning: &Tuning,
) -> Option<Entry<Gta, Gta>> {
    let layout = layout.clone();
    enter(claim, tuning, move |compiler, claim| compiler.with_selector(claim, &layout))
}

fn enter<T, K: Kernel>(
    claim: &Claim,
    tuning: &Tuning,
    work: impl Fn(&mut Compiler<'_, K>, &Claim) -> Result<T, Stop> + Send + 'static,
) -> Option<Entry<T, K>> {
    let fallback = Fallback { claim: claim.written.as_deref()?.clone(), is_prepared: false, work };
    let entry = Entry::new(Technique::Fallback, fallback);
    Some(Entry {
        techniques: Techniques::SAFE,
        delay: tuning.fallback_delay,
        is_complete: true,
        ..entry
    })
}

struct Fallback<W> {
    claim: Claim,
    is_prepared: bool,
    work: W,
}

impl<T, K: Kernel, W: Fn(&mut Compiler<'_, K>, &Claim) -> Result<T, Stop> + Send> Engine<T, K>
    for Fallback<W>
{
    fn run(&mut self, compiler: &mut Compiler<'_, K>) -> Result<Outcome<T, K>, Stop> {
        if !self.is_prepared {
            let (growth, budget) = (compiler.fair_growth(), compiler.setting.budget);
            if compiler.store.has_restrictions() {
                let repeat = |store: &mut _| self.claim.with_repeated_restrictions(store, budget);
                if let Some(repeated) = compiler.own_store()?.within_growth(growth, repeat)? {
                    self.claim = repeated;
                }
            }
            compiler.expect([&self.claim.defined, &self.claim.truth]);
            self.is_prepared = true;
        }
        (self.work)(compiler, &self.claim).map(Outcome::Found)
    }

    fn handicap(&self) -> u32 {
        16
    }
}
