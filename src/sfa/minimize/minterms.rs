//! The minterms of some guards: their satisfiable Boolean combinations that no guard splits.

use std::ops::Range;

use crate::limits::Limit;
use crate::sfa::Algebra;
use crate::sfa::limits::Meter;

/// The minterms, known by number only.
pub(super) struct Minterms {
    pub(super) count: usize,
    /// For each guard, the minterms whose union it is.
    pub(super) of_guard: Vec<Vec<Range<usize>>>,
}

/// A node of a binary tree whose leaves partition the alphabet.
struct Node<G> {
    letters: G,
    /// The first of two adjacent children, which partition `letters`.
    children: Option<usize>,
}

impl Minterms {
    /// Refines the tree by one guard after another. It can double each time.
    pub(super) fn new<A: Algebra>(
        algebra: &A,
        guards: &[&A::Guard],
        meter: &Meter,
    ) -> Result<Self, Limit> {
        let mut tree = vec![Node { letters: algebra.top(), children: None }];
        let mut covers = Vec::new();
        for guard in guards {
            covers.push(refine(algebra, &mut tree, guard, meter)?);
        }

        // Numbered from left to right, the leaves below any node are a range.
        meter.reserve::<Range<usize>>(tree.len())?;
        let mut leaves = vec![0..1; tree.len()];
        for (node, Node { children, .. }) in tree.iter().enumerate().rev() {
            if let Some(left) = *children {
                leaves[node] = 0..leaves[left].len() + leaves[left + 1].len();
            }
        }
        for (node, Node { children, .. }) in tree.iter().enumerate() {
            if let Some(left) = *children {
                let Range { start, end } = leaves[node];
                let middle = start + leaves[left].len();
                (leaves[left], leaves[left + 1]) = (start..middle, middle..end);
            }
        }

        let mut of_guard = Vec::new();
        for cover in covers {
            meter.steps(cover.len())?;
            of_guard.push(cover.into_iter().map(|node| leaves[node].clone()).collect());
        }
        Ok(Self { count: leaves[0].len(), of_guard })
    }
}

/// Splits the leaves that `guard` cuts, and returns nodes whose disjoint union is `guard`.
fn refine<A: Algebra>(
    algebra: &A,
    tree: &mut Vec<Node<A::Guard>>,
    guard: &A::Guard,
    meter: &Meter,
) -> Result<Vec<usize>, Limit> {
    let (mut pending, mut cover) = (vec![0], Vec::new());
    while let Some(node) = pending.pop() {
        meter.step()?;
        let inside = algebra.and(&tree[node].letters, guard)?;
        if !algebra.is_satisfiable(&inside) {
            continue;
        }
        let outside = algebra.minus(&tree[node].letters, guard)?;
        if !algebra.is_satisfiable(&outside) {
            cover.push(node);
        } else if let Some(left) = tree[node].children {
            pending.extend([left, left + 1]);
        } else {
            tree[node].children = Some(tree.len());
            cover.push(tree.len());
            tree.extend([inside, outside].map(|letters| Node { letters, children: None }));
        }
    }
    Ok(cover)
}
