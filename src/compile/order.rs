//! The order of tracks. Diagrams stay small when variables that meet in a formula are close.

use super::Compiler;
use crate::logic::{Formula, Technique, Var};
use crate::syntax::ast::Kind;

/// How often places are passed on from placed variables to those that they meet.
const ROUNDS: usize = 3;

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
        // A variable's place is the number of the free one that it follows, plus one.
        let mut places: Vec<Option<usize>> =
            (0..count).map(|at| (at < free).then_some(at + 1)).collect();
        let of_kind = |vars: &[Var], kind: Kind| -> Vec<usize> {
            vars.iter().filter(|var| var.kind() == kind).map(|var| var.index()).collect()
        };
        // A position decides which sets matter at a letter, so the positions stay together.
        let positions = parts.iter().flat_map(|part| of_kind(&part.vars, Kind::Position));
        let last_position = positions.filter_map(|at| places[at]).max().unwrap_or(0);
        of_kind(bound, Kind::Position).into_iter().for_each(|at| places[at] = Some(last_position));
        for _ in 0..ROUNDS {
            for (part, kind) in
                parts.iter().flat_map(|part| [(part, Kind::Set), (part, Kind::Boolean)])
            {
                let peers = of_kind(&part.vars, kind);
                let last = peers.iter().filter_map(|&at| places[at]).max();
                peers.into_iter().for_each(|at| places[at] = places[at].or(last));
            }
        }
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&at| places[at].unwrap_or(count));
        let mut new_index = vec![0; count];
        order.into_iter().enumerate().for_each(|(new, old)| new_index[old] = new);
        new_index
    }
}
