//! The order of tracks. Diagrams stay small when variables that meet in a formula are close.

use super::Compiler;
use crate::logic::{Formula, Technique, Var};
use crate::syntax::ast::Kind;

impl Compiler<'_> {
    /// New numbers for the variables of a block: the `free` first ones keep their order, and the
    /// bound ones go between them.
    pub(super) fn place_bound(
        &mut self,
        free: usize,
        bound: &[Var],
        parts: &[Formula],
    ) -> Vec<usize> {
        let count = free + bound.len();
        if !self.may(Technique::Order) {
            return (0..count).collect();
        }
        self.log.uses.note(Technique::Order);
        // Each variable comes just after the place that it is given here.
        let mut places: Vec<Option<f64>> =
            (0..count).map(|at| (at < free).then_some(at as f64)).collect();
        for var in bound.iter().filter(|var| var.kind() == Kind::Position) {
            places[var.index()] = Some(-1.0);
        }
        for _ in 0..3 {
            for part in parts {
                let peers = |kind: Kind| {
                    part.vars.iter().filter(move |var| var.kind() == kind).map(|var| var.index())
                };
                for kind in [Kind::Set, Kind::Boolean] {
                    let last = peers(kind).filter_map(|at| places[at]).reduce(f64::max);
                    peers(kind).for_each(|at| places[at] = places[at].or(last));
                }
            }
        }
        let place = |at: usize| places[at].unwrap_or(count as f64);
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
        let mut new_index = vec![0; count];
        order.into_iter().enumerate().for_each(|(new, old)| new_index[old] = new);
        new_index
    }
}
