//! The order of tracks. Diagrams stay small when variables that meet in a formula are close.

mod line;
mod meetings;

pub(super) use self::meetings::Meetings;

pub(crate) use self::line::Groups;
use super::{Compiler, Kernel};
use crate::limits::Stop;
use crate::logic::{Formula, Technique, Var};
use crate::syntax::ast::Kind;

impl<K: Kernel> Compiler<'_, K> {
    /// New numbers for the variables of a block: the `free` first ones keep their order, and the
    /// bound ones go between them.
    pub(super) fn place_bound(
        &mut self,
        free: usize,
        bound: &[Var],
        parts: &[Formula],
    ) -> Result<Vec<usize>, Stop> {
        let count = free + bound.len();
        if !self.may(Technique::Order) {
            return Ok((0..count).collect());
        }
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
        for _ in 0..self.tuning().order_rounds {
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
        if bound.iter().any(|var| var.kind() != Kind::Position) {
            self.narrow(&mut order, free, parts, |var| Some(var.index()))?;
        }
        let mut new_index = vec![0; count];
        order.into_iter().enumerate().for_each(|(new, old)| new_index[old] = new);
        Ok(new_index)
    }

    /// An order for the free variables of the formulas: positions first, and the others as
    /// `declared` unless that is bad.
    pub(super) fn order_free(
        &mut self,
        declared: &[Var],
        formulas: &[Formula],
    ) -> Result<Vec<Var>, Stop> {
        if !self.may(Technique::Order) {
            return Ok(declared.to_vec());
        }
        let items = self.meter.budget().map_of(declared.iter().copied().zip(0..declared.len()))?;
        let mut order: Vec<usize> = (0..declared.len()).collect();
        self.narrow(&mut order, 0, formulas, |var| items.get(&var).copied())?;
        order.sort_by_key(|&item| declared[item].kind() != Kind::Position);
        Ok(order.into_iter().map(|item| declared[item]).collect())
    }

    /// Replaces an order that parts many variables that meet in the formulas, if a much better one
    /// is found. Its `pinned` first items keep their order.
    fn narrow(
        &mut self,
        order: &mut Vec<usize>,
        pinned: usize,
        formulas: &[Formula],
        item: impl Fn(Var) -> Option<usize>,
    ) -> Result<(), Stop> {
        let mut is_position = vec![true; order.len()];
        for &var in formulas.iter().flat_map(|formula| &formula.vars) {
            item(var).into_iter().for_each(|at| is_position[at] = var.kind() == Kind::Position);
        }
        if !self.tuning().worth_ordering.contains(&is_position.iter().filter(|&&is| !is).count()) {
            return Ok(());
        }
        let meetings = self.meetings.of(formulas, &self.store, &mut self.meter)?;
        let groups = meetings.iter().map(|vars| vars.iter().filter_map(|&var| item(var)).collect());
        let groups = Groups::new(order.len(), groups.collect());
        let width = groups.width(order);
        if width <= self.tuning().order_margin {
            return Ok(());
        }
        let mut other = groups.narrow_order(order, pinned);
        // Bound positions meet nothing, so they would be last.
        let last_free = other.iter().rposition(|&at| at < pinned && is_position[at]);
        other[last_free.map_or(0, |at| at + 1)..]
            .sort_by_key(|&at| at < pinned || !is_position[at]);
        if groups.width(&other) + self.tuning().order_margin <= width {
            self.log.uses.note(Technique::Order);
            *order = other;
        }
        Ok(())
    }
}
