//! A program's recursive types, as far as witnesses and the files of automata show them.

use crate::trees::{Guide, Side, SpaceId};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Typing {
    pub types: Vec<Type>,
    /// By space.
    roles: Vec<Role>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub name: String,
    pub variants: Vec<Constructor>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constructor {
    pub name: String,
    /// From the typed node.
    pub path: Vec<Side>,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Component {
    pub name: String,
    /// From the end of the variant's path.
    pub path: Vec<Side>,
    /// The number of its type.
    pub of: usize,
}

/// Which children of a node belong to a value that the node belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Branching {
    /// It belongs to none.
    #[default]
    Outside,
    Neither,
    Left,
    Either,
    Both,
}

/// How the values of the types pass through the nodes of one space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Passage {
    pub branching: Branching,
    /// Whether such a node has a type, and so can be the top of a value.
    pub is_typed: bool,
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
    /// `typed` has, for each type, the spaces of the nodes that have it.
    pub(super) fn new(types: Vec<Type>, typed: &[Vec<SpaceId>], guide: &Guide) -> Self {
        let mut roles = vec![Role::default(); guide.len()];
        for (number, (Type { variants, .. }, spaces)) in types.iter().zip(typed).enumerate() {
            for &space in spaces {
                roles[space.index()].of_type = Some(number);
                for variant in variants {
                    let end = guide.follow(space, &variant.path);
                    roles[end.index()].variant = Some(variant.name.clone());
                    for Component { name, path, .. } in &variant.components {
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
