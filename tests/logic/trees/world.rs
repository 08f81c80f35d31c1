//! Nodes, and the universes, state spaces and types that the random programs declare.

use std::collections::BTreeSet;

use fastrand::Rng;

pub type Name = &'static str;

/// Steps down, as digits.
pub type Path = &'static str;

pub type Nodes = BTreeSet<Node>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub universe: usize,
    /// Its path in binary, after a leading 1.
    number: u64,
}

impl Node {
    pub fn root(universe: usize) -> Self {
        Self { universe, number: 1 }
    }

    pub fn down(self, path: &str) -> Self {
        let step = |number: u64, digit: u8| 2 * number + u64::from(digit - b'0');
        Self { number: path.bytes().fold(self.number, step), ..self }
    }

    pub fn up(self) -> Self {
        Self { number: (self.number / 2).max(1), ..self }
    }

    pub fn path(self) -> String {
        format!("{:b}", self.number).split_off(1)
    }

    /// That of a root is 1.
    pub fn level(self) -> usize {
        self.number.ilog2() as usize + 1
    }

    /// Itself and its ancestors.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        (0..self.level()).map(move |steps| Self { number: self.number >> steps, ..self })
    }

    /// So many levels of its subtree.
    pub fn subtree(self, levels: usize) -> impl Iterator<Item = Self> {
        let numbers = move |steps| self.number << steps..(self.number + 1) << steps;
        (0..levels).flat_map(numbers).map(move |number| Self { number, ..self })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum World {
    Unnamed,
    Lone,
    Three,
    Guided,
    Typed,
}

/// Each state space, with those of its children.
pub const RULES: [(Name, [Name; 2]); 6] = [
    ("top", ["left", "even"]),
    ("even", ["odd", "odd"]),
    ("odd", ["even", "even"]),
    ("left", ["left", "right"]),
    ("right", ["left", "rest"]),
    ("rest", ["rest", "rest"]),
];

#[derive(Debug)]
pub struct Variant {
    pub of: Name,
    pub name: Name,
    pub path: Path,
    /// Each with its path from the end of the variant's, and its type.
    pub components: &'static [(Name, Path, Name)],
}

/// The paths are written out, so as not to repeat the library's way to them. The first variant of
/// each type leads to an end.
pub static VARIANTS: [Variant; 9] = [
    Variant { of: "List", name: "nil", path: "0", components: &[] },
    Variant {
        of: "List",
        name: "cons",
        path: "1",
        components: &[("head", "0", "Bit"), ("tail", "1", "List")],
    },
    Variant { of: "Bit", name: "off", path: "0", components: &[] },
    Variant { of: "Bit", name: "on", path: "1", components: &[] },
    Variant { of: "Term", name: "nil", path: "00", components: &[] },
    Variant { of: "Term", name: "not", path: "01", components: &[("operand", "0", "Term")] },
    Variant {
        of: "Term",
        name: "if",
        path: "1",
        components: &[("test", "00", "Box"), ("then", "01", "Unit"), ("else", "1", "Bit")],
    },
    Variant { of: "Box", name: "box", path: "", components: &[("item", "0", "Unit")] },
    Variant { of: "Unit", name: "unit", path: "", components: &[] },
];

pub fn variants(of: Name) -> impl Iterator<Item = &'static Variant> {
    VARIANTS.iter().filter(move |variant| variant.of == of)
}

impl World {
    pub const ALL: [Self; 5] = [Self::Unnamed, Self::Lone, Self::Three, Self::Guided, Self::Typed];

    pub fn universes(self) -> &'static [Name] {
        match self {
            Self::Unnamed => &["root"],
            Self::Lone => &["u"],
            Self::Three => &["u", "v", "w"],
            Self::Guided | Self::Typed => &["u", "v"],
        }
    }

    /// So many levels of each universe.
    pub fn nodes(self, levels: usize) -> impl Iterator<Item = Node> {
        (0..self.universes().len()).flat_map(move |it| Node::root(it).subtree(levels))
    }

    pub fn declarations(self) -> String {
        match self {
            Self::Unnamed => String::new(),
            Self::Lone | Self::Three => format!("universe {};\n", self.universes().join(", ")),
            Self::Guided => {
                let rules = RULES.map(|(own, [left, right])| format!("{own} -> ({left}, {right})"));
                format!("guide {};\nuniverse u: 1, v: 0;\n", rules.join(", "))
            }
            Self::Typed => {
                let variant = |Variant { name, components, .. }: &Variant| {
                    let components = components.iter().map(|(name, _, of)| format!("{name}: {of}"));
                    format!("{name}({})", Vec::from_iter(components).join(", "))
                };
                let types = VARIANTS.chunk_by(|a, b| a.of == b.of).map(|own| {
                    let variants = Vec::from_iter(own.iter().map(variant));
                    format!("type {} = {};\n", own[0].of, variants.join(", "))
                });
                types.collect::<String>() + "universe u: List, v: Term;\n"
            }
        }
    }
}

/// In the guided world.
pub fn space_of(node: Node) -> Name {
    let child = |space: Name, digit: u8| {
        RULES.iter().find(|rule| rule.0 == space).unwrap().1[usize::from(digit - b'0')]
    };
    node.path().bytes().fold(["even", "left"][node.universe], child)
}

/// In the typed world.
pub fn type_of(node: Node) -> Option<Name> {
    let path = node.path();
    let (mut own, mut rest) = (["List", "Term"][node.universe], &path[..]);
    while !rest.is_empty() {
        (own, rest) = variants(own).find_map(|variant| {
            let rest = rest.strip_prefix(variant.path)?;
            variant
                .components
                .iter()
                .find_map(|&(_, path, of)| Some((of, rest.strip_prefix(path)?)))
        })?;
    }
    Some(own)
}

/// The text of a value, and the paths to its leaves. `choose` gives the variant at each path.
fn spell(
    of: Name,
    top: &str,
    choose: &mut impl FnMut(Name, &str) -> &'static Variant,
) -> (String, Vec<String>) {
    let Variant { name, path, components, .. } = choose(of, top);
    let (texts, leaves): (Vec<String>, Vec<Vec<String>>) = components
        .iter()
        .map(|(_, own, of)| spell(of, &format!("{top}{path}{own}"), choose))
        .unzip();
    match components {
        [] => (name.to_string(), vec![format!("{top}{path}")]),
        _ => (format!("{name}({})", texts.join(", ")), leaves.concat()),
    }
}

pub fn random_value(of: Name, rng: &mut Rng) -> (String, Vec<String>) {
    spell(of, "", &mut |of, path| {
        let choices = if path.len() < 2 { variants(of).count() } else { 1 };
        variants(of).nth(rng.usize(..choices)).unwrap()
    })
}

/// The nodes on the paths from `top` to the leaves.
pub fn spanned(top: Node, leaves: &[String]) -> Nodes {
    leaves.iter().flat_map(|leaf| top.down(leaf).lineage().take(leaf.len() + 1)).collect()
}

/// Whether the set is one finite value of some type.
pub fn is_value(set: &Nodes) -> bool {
    let Some((&top, Some(of))) = set.first().map(|top| (top, type_of(*top))) else { return false };
    let (_, leaves) = spell(of, "", &mut |of, path| {
        let here = top.down(path);
        let is_taken = |variant: &&Variant| set.contains(&here.down(variant.path));
        variants(of).find(is_taken).or(variants(of).next()).unwrap()
    });
    spanned(top, &leaves) == *set
}
