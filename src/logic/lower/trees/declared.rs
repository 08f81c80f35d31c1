//! Keeping the declarations that outlive the lowering.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::super::Lowering;
use super::Trees;
use super::types::{Types, component_path, path_to};
use crate::error::Error;
use crate::logic::{Component, Declared, Range, Type, Variant};
use crate::syntax::ast::{self, DeclarationForm, File, Kind, Sort};
use crate::tree::SpaceId;

impl<'a> Lowering<'a> {
    /// The exports must be finished.
    pub(in super::super) fn keep_declarations(&mut self, file: File<'a>) -> Result<(), Error> {
        let Some(trees) = &self.trees else { return Ok(()) };
        let mut declared = Declared {
            header: file.header.span,
            spaces: trees.in_monas_order(),
            ..Declared::default()
        };
        if let Some(types) = &trees.types {
            declared.types = types.described();
            declared.root_types = (0..trees.guide.universes())
                .map(|universe| trees.guide.place_of(universe))
                .filter_map(|(parent, side)| {
                    let root = trees.guide.child(parent, side);
                    types.typed.iter().position(|spaces| spaces.contains(&root))
                })
                .collect();
        }
        let binders = file.declarations.iter().flat_map(|declaration| match declaration.form {
            DeclarationForm::Variables(binders) => binders,
            _ => &[],
        });
        let values =
            FxHashSet::from_iter(binders.filter(|it| it.sort == Sort::Tree).map(|it| it.name.text));
        let free = self.theory.variables.iter().map(|it| (it.var, values.contains(&*it.name)));
        let exported = self.theory.exports.iter().flat_map(|it| &it.variables).map(|it| it.var);
        let others = exported.chain(self.theory.signature().extent).map(|var| (var, false));
        let mut poll = self.budget.poll();
        for (var, is_value) in free.chain(others) {
            let universes =
                if var.kind() == Kind::Boolean { Vec::new() } else { self.home_of(var).to_vec() };
            poll.after(1 + universes.len())?;
            self.before_insertion(&declared.ranges)?;
            declared.ranges.entry(var).or_insert(Range { universes, is_value });
        }
        let declared = Arc::new(declared);
        self.theory.forest.iter_mut().for_each(|forest| forest.declared = declared.clone());
        Ok(())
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

impl Types<'_> {
    fn described(&self) -> Vec<Type> {
        let components = |variant: &ast::Variant<'_>| {
            let components = variant.components.iter().enumerate();
            Vec::from_iter(components.map(|(at, (name, of))| Component {
                name: name.text.to_owned(),
                path: component_path(variant, at),
                of: self.numbers[of.text],
            }))
        };
        let variants = |all: &[ast::Variant<'_>]| {
            Vec::from_iter(all.iter().enumerate().map(|(at, variant)| Variant {
                name: variant.name.text.to_owned(),
                path: path_to(at, all.len()),
                components: components(variant),
            }))
        };
        let definitions = self.definitions.iter();
        definitions
            .map(|it| Type { name: it.name.text.to_owned(), variants: variants(it.variants) })
            .collect()
    }
}
