//! Which variables meet in the small subformulas of a formula.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::limits::{Meter, Stop, deeper};
use crate::logic::partition::Components;
use crate::logic::{Formula, NodeId, Shape, Store, Var};
use crate::syntax::ast::Kind;

/// A subformula with more variables of one kind says little about any two of them.
const MAX_MEETING: usize = 8;
/// Of more meetings than this for each of a node's variables, the smallest are kept.
const MAX_PER_VARIABLE: usize = 8;

/// Two or more sets, or two or more Booleans, in order. The two kinds are read from different
/// letters, so their order among each other does not matter.
pub(super) type Meeting = SmallVec<[Var; 4]>;

/// The meetings below each node, in terms of its slots.
#[derive(Default)]
pub(crate) struct Meetings(FxHashMap<NodeId, Arc<[Meeting]>>);

impl Meetings {
    /// Forgets all but the first `count` nodes of the store.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.0.retain(|node, _| node.index() < count);
    }

    /// The meetings of the formulas' free variables, each once, the small ones first.
    pub(super) fn of<'f>(
        &mut self,
        formulas: impl IntoIterator<Item = &'f Formula>,
        store: &Store,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Meeting>, Stop> {
        let mut all = Vec::new();
        for formula in formulas {
            if formula.vars.iter().filter(|var| var.kind() != Kind::Position).count() > 2 {
                let below = deeper(|| self.below(formula, store, meter))?;
                meter.spend(below.len())?;
                for slots in below.iter() {
                    add(&mut all, slots.iter().map(|slot| formula.vars[slot.index()]));
                }
            }
            add_each_kind(&mut all, &formula.vars);
            add_each_kind(&mut all, &near_the_top(formula, store));
        }
        all.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        all.dedup();
        Ok(all)
    }

    fn below(
        &mut self,
        formula: &Formula,
        store: &Store,
        meter: &mut Meter<'_>,
    ) -> Result<Arc<[Meeting]>, Stop> {
        if let Some(known) = self.0.get(&formula.node) {
            return Ok(known.clone());
        }
        let (shape, arity) = (store.shape(formula), formula.vars.len());
        let mut meetings = self.of(shape.children(), store, meter)?;
        if let Shape::Exists(bound, _) = shape
            && bound.iter().any(|var| var.kind() != Kind::Position)
        {
            meetings = without_bound(&meetings, arity, bound.len());
        }
        meetings.truncate(MAX_PER_VARIABLE * arity);
        Ok(self.0.entry(formula.node).or_insert(meetings.into()).clone())
    }
}

/// The variables of the narrow operands in the first two levels of a wide formula, as `a` and `b`
/// in `a <=> (b & wide)`; none if they are too many.
fn near_the_top(formula: &Formula, store: &Store) -> Meeting {
    let is_wide = |formula: &Formula| formula.vars.len() > MAX_MEETING;
    let mut near = Meeting::new();
    let mut note = |var: Option<&Var>| {
        let new = var.copied().filter(|var| !near.contains(var));
        near.extend(new);
        near.len() <= MAX_MEETING
    };
    let outside = |slot: &Var| formula.vars.get(slot.index());
    let are_few = is_wide(formula)
        && store.shape(formula).children().all(|child| {
            if !is_wide(child) {
                return child.vars.iter().all(|slot| note(outside(slot)));
            }
            let operands = store.shape(child).children().filter(|operand| !is_wide(operand));
            let mut slots = operands.flat_map(|operand| &operand.vars);
            slots.all(|slot| note(child.vars.get(slot.index()).and_then(outside)))
        });
    if are_few { near } else { Meeting::new() }
}

fn add_each_kind(all: &mut Vec<Meeting>, vars: &[Var]) {
    for kind in [Kind::Set, Kind::Boolean] {
        add(all, vars.iter().copied().filter(|var| var.kind() == kind));
    }
}

fn add(all: &mut Vec<Meeting>, vars: impl Iterator<Item = Var>) {
    let mut meeting: Meeting = vars.take(MAX_MEETING + 1).collect();
    if (2..=MAX_MEETING).contains(&meeting.len()) {
        meeting.sort_unstable();
        all.push(meeting);
    }
}

/// The meetings of the `free` first slots, which also meet through the `bound` next ones.
fn without_bound(meetings: &[Meeting], free: usize, bound: usize) -> Vec<Meeting> {
    let mut components = Components::new(bound);
    let hidden = |var: &Var| var.index().checked_sub(free);
    for meeting in meetings {
        let inner: SmallVec<[usize; 4]> = meeting.iter().filter_map(hidden).collect();
        inner.windows(2).for_each(|pair| components.join(pair[0], pair[1]));
    }
    let (mut all, mut through) = (Vec::new(), vec![Vec::new(); bound]);
    for meeting in meetings {
        let outer = meeting.iter().copied().filter(|var| var.index() < free);
        if let Some(inner) = meeting.last().and_then(hidden) {
            through[components.find(inner)].extend(outer.clone());
        }
        add(&mut all, outer);
    }
    for mut outer in through {
        outer.sort_unstable();
        outer.dedup();
        add(&mut all, outer.into_iter());
    }
    all
}
