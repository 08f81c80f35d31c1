//! Recursive types, and their layout in the binary tree.
//!
//! Below a typed node hangs a choice among its variants, and below the end of each variant's path a
//! fan of its components. Each node of those has a space, so what a node is depends on that alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::super::Lowering;
use super::guide::Spaces;
use crate::error::Error;
use crate::limits::{Limit, Poll};
use crate::logic::{Branching, Component, Constructor, Passage, Type, Typing};
use crate::syntax::ast::{Name, TypeDefinition, Universe, Variant};
use crate::trees::{Guide, Side, Space, SpaceId};

pub(super) struct Types<'a> {
    definitions: Vec<TypeDefinition<'a>>,
    numbers: FxHashMap<&'a str, usize>,
    /// By space.
    branchings: Vec<Branching>,
    /// For each type, the spaces of the nodes that have it, in ascending order.
    typed: Vec<Vec<SpaceId>>,
}

impl Types<'_> {
    pub(super) fn typing(&self, guide: &Guide) -> Typing {
        let types = self.definitions.iter().map(|definition| {
            let variants = definition.variants.iter().enumerate().map(|(at, variant)| {
                let components = variant.components.iter().enumerate();
                Constructor {
                    name: variant.name.text.to_owned(),
                    path: path_to(at, definition.variants.len()),
                    components: components
                        .map(|(at, (name, of))| Component {
                            name: name.text.to_owned(),
                            path: component_path(variant, at),
                            of: self.numbers[of.text],
                        })
                        .collect(),
                }
            });
            let name = definition.name.text.to_owned();
            Type { name, variants: variants.collect() }
        });
        Typing::new(types.collect(), &self.typed, guide)
    }

    pub(super) fn spaces_of(&self, number: usize) -> Arc<[SpaceId]> {
        self.typed[number][..].into()
    }

    pub(super) fn typed_spaces(&self) -> Arc<[SpaceId]> {
        let mut all = self.typed.concat();
        all.sort_unstable();
        all.into()
    }

    /// By space.
    pub(super) fn passages(&self, guide: &Guide) -> Arc<[Passage]> {
        let mut passages = vec![Passage::default(); guide.len()];
        passages.iter_mut().zip(&self.branchings).for_each(|(it, &own)| it.branching = own);
        self.typed.iter().flatten().for_each(|space| passages[space.index()].is_typed = true);
        passages.into()
    }
}

/// The path to one of a list's items. The first half, rounded up, goes left.
fn path_to(mut item: usize, mut count: usize) -> Vec<Side> {
    let mut path = Vec::new();
    while count > 1 {
        let half = count.div_ceil(2);
        path.push(if item < half { Side::Left } else { Side::Right });
        (item, count) = if item < half { (item, half) } else { (item - half, count - half) };
    }
    path
}

/// The path from the end of a variant's path to a component.
pub(super) fn component_path(variant: &Variant<'_>, component: usize) -> Vec<Side> {
    if variant.components.len() == 1 {
        vec![Side::Left]
    } else {
        path_to(component, variant.components.len())
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn types(&self, user: Name<'a>) -> Result<&Types<'a>, Error> {
        let none = || {
            self.error(user.span, format!("`{}` needs a program that declares types", user.text))
        };
        self.forest().types.as_ref().ok_or_else(none)
    }

    pub(super) fn type_named(&self, types: &Types<'a>, name: Name<'a>) -> Result<usize, Error> {
        let unknown = || self.error(name.span, format!("there is no type `{}`", name.text));
        types.numbers.get(name.text).copied().ok_or_else(unknown)
    }

    /// The variant of a type, and its path.
    pub(super) fn variant_named(
        &self,
        types: &Types<'a>,
        number: usize,
        name: Name<'a>,
    ) -> Result<(&'a Variant<'a>, Vec<Side>), Error> {
        let TypeDefinition { name: owner, variants } = types.definitions[number];
        let unknown =
            || self.error(name.span, format!("`{}` is no variant of `{}`", name.text, owner.text));
        let at = variants
            .iter()
            .position(|variant| variant.name.text == name.text)
            .ok_or_else(unknown)?;
        Ok((&variants[at], path_to(at, variants.len())))
    }

    pub(super) fn typed_guide(
        &self,
        definitions: Vec<TypeDefinition<'a>>,
        universes: &[&Universe<'a>],
    ) -> Result<(Vec<Space>, Types<'a>), Error> {
        self.require_few(universes)?;
        self.require_distinct(definitions.iter().map(|definition| definition.name))?;
        let numbers = definitions.iter().map(|definition| definition.name.text).zip(0..).collect();
        let typed = vec![Vec::new(); definitions.len()];
        let mut types = Types { definitions, numbers, branchings: Vec::new(), typed };
        for definition in &types.definitions {
            self.require_distinct(definition.variants.iter().map(|variant| variant.name))?;
            for variant in definition.variants {
                self.require_distinct(variant.components.iter().map(|&(name, _)| name))?;
                variant
                    .components
                    .iter()
                    .try_for_each(|&(_, of)| self.type_named(&types, of).map(drop))?;
            }
        }
        if universes.is_empty() {
            let error =
                self.error(types.definitions[0].name.span, "types need a universe to lie in");
            return Err(error.with_help("declare one, as in `universe u: List;`"));
        }
        let spaces = Spaces::above(universes.len(), true, |spaces, universe| {
            let Universe { name, place } = *universes[universe];
            let untyped = || {
                self.error(
                    name.span,
                    format!("`{}` needs a type, since the program declares some", name.text),
                )
            };
            let root = self.type_named(&types, place.ok_or_else(untyped)?)?;
            let outside = spaces.add("<outside>", Some(universe));
            let ((known, pending), poll) = (Default::default(), self.budget.poll());
            let mut layout =
                Layout { types: &mut types, spaces, universe, outside, known, pending, poll };
            let root = layout.node_of(root);
            while let Some((number, space)) = layout.pending.pop() {
                self.budget.check()?;
                layout.choice(space, layout.types.definitions[number].variants)?;
            }
            Ok::<SpaceId, Error>(root)
        })?;
        self.budget.reserve(Guide::BYTES_PER_SPACE * spaces.len() / 4)?;
        Ok((spaces, types))
    }
}

/// Makes the spaces of one universe.
struct Layout<'l, 'a> {
    types: &'l mut Types<'a>,
    spaces: &'l mut Spaces,
    universe: usize,
    /// That of the nodes that lie on no path.
    outside: SpaceId,
    known: FxHashMap<usize, SpaceId>,
    /// The types whose own space has no children yet.
    pending: Vec<(usize, SpaceId)>,
    poll: Poll<'l>,
}

impl<'a> Layout<'_, 'a> {
    fn node_of(&mut self, number: usize) -> SpaceId {
        *self.known.entry(number).or_insert_with(|| {
            let space =
                self.spaces.add(self.types.definitions[number].name.text, Some(self.universe));
            self.types.typed[number].push(space);
            self.pending.push((number, space));
            space
        })
    }

    fn set(&mut self, space: SpaceId, branching: Branching, children: [SpaceId; 2]) {
        self.spaces.0[space.index()].children = children;
        self.types.branchings.resize(self.spaces.0.len(), Branching::Outside);
        self.types.branchings[space.index()] = branching;
    }

    fn inner(&mut self, parent: SpaceId, side: Side) -> Result<SpaceId, Limit> {
        let name = format!("{}.{}", self.spaces.0[parent.index()].name, side as u8);
        self.poll.after(16 + name.len() / 64)?;
        Ok(self.spaces.add(&name, Some(self.universe)))
    }

    fn choice(&mut self, space: SpaceId, variants: &[Variant<'a>]) -> Result<(), Limit> {
        if let [only] = variants {
            return self.fan(space, only.components);
        }
        let halves = variants.split_at(variants.len().div_ceil(2));
        let children = [self.inner(space, Side::Left)?, self.inner(space, Side::Right)?];
        self.set(space, Branching::Either, children);
        self.choice(children[0], halves.0)?;
        self.choice(children[1], halves.1)
    }

    fn fan(&mut self, space: SpaceId, components: &[(Name<'a>, Name<'a>)]) -> Result<(), Limit> {
        let (left, right) = components.split_at(components.len().div_ceil(2));
        let mut child = |side, half: &[(Name<'a>, Name<'a>)]| match half {
            [] => Ok(self.outside),
            [(_, of)] => Ok(self.node_of(self.types.numbers[of.text])),
            _ => self.inner(space, side).and_then(|inner| self.fan(inner, half).map(|()| inner)),
        };
        let children = [child(Side::Left, left)?, child(Side::Right, right)?];
        self.set(
            space,
            [Branching::Neither, Branching::Left, Branching::Both][components.len().min(2)],
            children,
        );
        Ok(())
    }
}
