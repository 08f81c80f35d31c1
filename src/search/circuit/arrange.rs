//! An order for the leaves and the conditions of a step, in which its decision diagrams are small.

use super::gates::Bit;
use super::system::System;
use crate::compile::Groups;

/// A condition with more latches and inputs says little about any two of them.
const MAX_GROUP: usize = 12;

/// Part of a step: a gate holds or, if there is a leaf, equals that.
pub(crate) struct Condition {
    pub value: Bit,
    pub leaf: Option<usize>,
    /// The leaves that it reads.
    pub reads: Vec<usize>,
}

/// The place of each leaf, with those that meet in a condition close together, and the conditions
/// by the place of the last leaf that they read, descending.
pub(crate) fn arrange(system: &System) -> (Vec<u32>, Vec<Condition>) {
    let System { latches, step, .. } = system;
    let definitions =
        latches.iter().map(|it| (it.value, Some(if it.is_forward { it.after } else { it.before })));
    let mut seen_for = vec![usize::MAX; step.leaves + step.gates.len()];
    let conditions = step.facts.iter().map(|&fact| (fact, None)).chain(definitions).enumerate();
    let mut conditions = Vec::from_iter(conditions.map(|(at, (value, leaf))| {
        let (mut reads, mut pending) = (Vec::from_iter(leaf), vec![value]);
        while let Some(bit) = pending.pop() {
            match bit.gate().checked_sub(step.leaves) {
                _ if std::mem::replace(&mut seen_for[bit.gate()], at) == at => {}
                Some(gate) => pending.extend(&step.gates[gate]),
                None => reads.push(bit.gate()),
            }
        }
        Condition { value, leaf, reads }
    }));

    // The two leaves of a latch stay side by side.
    let mut item = Vec::from_iter(0..step.leaves);
    latches.iter().for_each(|latch| item[latch.after] = latch.before);
    let groups = conditions.iter().filter_map(|condition| {
        let mut group = Vec::from_iter(condition.reads.iter().map(|&leaf| item[leaf]));
        group.sort_unstable();
        group.dedup();
        (2..=MAX_GROUP).contains(&group.len()).then(|| group.into())
    });
    let (groups, given) =
        (Groups::new(step.leaves, groups.collect()), Vec::from_iter(0..step.leaves));
    let narrow = groups.narrow_order(&given, 0);
    let order = if groups.width(&narrow) < groups.width(&given) { narrow } else { given };
    let mut rank = vec![0; step.leaves];
    order.iter().enumerate().for_each(|(at, &item)| rank[item] = at);
    let mut leaves = order;
    leaves.sort_unstable_by_key(|&leaf| (rank[item[leaf]], leaf));
    let mut places = vec![0; step.leaves];
    (0..).zip(leaves).for_each(|(place, leaf)| places[leaf] = place);
    conditions.sort_by_cached_key(|it| {
        std::cmp::Reverse(it.reads.iter().map(|&leaf| places[leaf]).max())
    });
    (places, conditions)
}
