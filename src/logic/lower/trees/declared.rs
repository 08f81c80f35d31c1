//! Keeping the declarations that outlive the lowering.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::super::Lowering;
use super::Trees;
use crate::logic::Declared;
use crate::syntax::ast::{DeclarationForm, File, Sort};
use crate::trees::SpaceId;

impl<'a> Lowering<'a> {
    /// The exports must be finished.
    pub(in super::super) fn keep_declarations(&mut self, file: File<'a>) {
        let exported = self.theory.exports.iter().flat_map(|it| &it.variables).map(|it| it.var);
        Vec::from_iter(exported).into_iter().for_each(|var| self.note_home(var));
        let (Some(trees), Some(forest)) = (&self.trees, &mut self.theory.forest) else { return };
        let binders = file.declarations.iter().flat_map(|declaration| match declaration.form {
            DeclarationForm::Variables(binders) => binders,
            _ => &[],
        });
        let names =
            FxHashSet::from_iter(binders.filter(|it| it.sort == Sort::Tree).map(|it| it.name.text));
        let values = self.theory.variables.iter().filter(|it| names.contains(&*it.name));
        let (spaces, values) = (trees.in_monas_order(), values.map(|it| it.var).collect());
        forest.declared = Arc::new(Declared { header: file.header.span, spaces, values });
    }
}

impl Trees<'_> {
    /// MONA numbers the spaces of types depth first, and those of plain universes breadth first.
    fn in_monas_order(&self) -> Vec<SpaceId> {
        if self.has_own_guide {
            return self.guide.ids().collect();
        }
        let (mut order, mut is_met) = (Vec::new(), vec![false; self.guide.len()]);
        let mut pending = VecDeque::from([SpaceId::TOP]);
        while let Some(space) = pending.pop_front() {
            if std::mem::replace(&mut is_met[space.index()], true) {
                continue;
            }
            order.push(space);
            let [left, right] = self.guide.space(space).children;
            match self.types {
                Some(_) => [right, left].into_iter().for_each(|it| pending.push_front(it)),
                None => pending.extend([left, right]),
            }
        }
        order
    }
}
