//! A program's recursive types, as far as witnesses are read and written in their terms.

use crate::tree::{Guide, Side, SpaceId};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Typing {
    types: Vec<Type>,
    /// By space.
    roles: Vec<Role>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub name: String,
    pub variants: Vec<Constructor>,
    /// Those of the nodes that have the type.
    pub spaces: Vec<SpaceId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Constructor {
    pub name: String,
    /// From the typed node.
    pub path: Vec<Side>,
    /// Each with its path from the end of the variant's.
    pub components: Vec<(String, Vec<Side>)>,
}

/// What the nodes of a space are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Role {
    of_type: Option<usize>,
    /// The variant whose path ends here.
    variant: Option<String>,
    /// The children that are components.
    components: [Option<String>; 2],
}

impl Typing {
    pub(super) fn new(types: Vec<Type>, guide: &Guide) -> Self {
        let mut roles = vec![Role::default(); guide.len()];
        for (number, Type { variants, spaces, .. }) in types.iter().enumerate() {
            for &space in spaces {
                roles[space.index()].of_type = Some(number);
                for variant in variants {
                    let end = guide.follow(space, &variant.path);
                    roles[end.index()].variant = Some(variant.name.clone());
                    for (name, path) in &variant.components {
                        let (&side, above) = path.split_last().expect("a component lies below");
                        let parent = guide.follow(end, above);
                        roles[parent.index()].components[side as usize] = Some(name.clone());
                    }
                }
            }
        }
        Self { types, roles }
    }

    pub(crate) fn type_at(&self, space: SpaceId) -> Option<&Type> {
        self.roles[space.index()].of_type.map(|number| &self.types[number])
    }

    pub(crate) fn variant_at(&self, space: SpaceId) -> Option<&str> {
        self.roles[space.index()].variant.as_deref()
    }

    pub(crate) fn component_at(&self, parent: SpaceId, side: Side) -> Option<&str> {
        self.roles[parent.index()].components[side as usize].as_deref()
    }
}
