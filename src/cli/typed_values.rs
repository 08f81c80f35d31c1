//! Sets of nodes as values of recursive types, written as in `u: cons(on, nil)`.

use rustc_hash::FxHashSet;

use crate::answer::Node;
use crate::error::Error;
use crate::limits::{Budget, Limit, Poll, deeper};
use crate::logic::{Component, Forest, Typing};
use crate::trees::{Guide, Side, SpaceId};

/// A place in a walk down a value.
struct Walk<'a> {
    typing: &'a Typing,
    guide: &'a Guide,
    at: Node,
    poll: Poll<'a>,
}

impl<'a> Walk<'a> {
    /// The walk from a node, and that node's space; `None` without types or such a universe.
    fn from(top: &Node, forest: &'a Forest, budget: &'a Budget) -> Option<(Self, SpaceId)> {
        let (typing, guide) = (forest.typing.as_deref()?, &*forest.guide);
        let root = forest.root_space(forest.universe_named(top.universe())?);
        let walk = Self { typing, guide, at: top.clone(), poll: budget.poll() };
        Some((walk, guide.follow(root, &top.path)))
    }

    /// Writes the value here, and tells whether each of its typed nodes has a variant in the set.
    fn spell(
        &mut self,
        space: SpaceId,
        set: &FxHashSet<&[Side]>,
        text: &mut String,
    ) -> Result<bool, Limit> {
        let depth = self.at.path.len();
        for variant in self.typing.type_at(space).into_iter().flat_map(|it| &it.variants) {
            self.poll.after(4 + depth / 16)?;
            self.at.path.truncate(depth);
            self.at.path.extend(&variant.path);
            if !set.contains(&self.at.path[..]) {
                continue;
            }
            text.push_str(&variant.name);
            for (index, Component { path, .. }) in variant.components.iter().enumerate() {
                text.push_str(if index == 0 { "(" } else { ", " });
                self.at.path.truncate(depth + variant.path.len());
                self.at.path.extend(path);
                let below = self.guide.follow(space, &self.at.path[depth..]);
                if !deeper(|| self.spell(below, set, text))? {
                    return Ok(false);
                }
            }
            text.extend((!variant.components.is_empty()).then_some(')'));
            return Ok(true);
        }
        Ok(false)
    }

    /// Takes the value here from the start of `text`, and adds the nodes below its top.
    fn read(
        &mut self,
        space: SpaceId,
        text: &mut &str,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Error> {
        let Some(own) = self.typing.type_at(space) else {
            return Err(Error::input(format!("`{}` has no type", self.at)));
        };
        let name;
        (name, *text) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let name = name.trim();
        let Some(variant) = own.variants.iter().find(|variant| variant.name == name) else {
            return Err(Error::input(match name {
                "" => format!("a variant of `{}` is missing", own.name),
                _ => format!("`{name}` is no variant of `{}`", own.name),
            }));
        };
        let wrong = || {
            let components =
                Vec::from_iter(variant.components.iter().map(|it| &*it.name)).join(", ");
            Error::input(format!("`{name}` is written `{name}({components})`"))
        };
        let take = |sign: char, text: &mut &str| {
            text.trim_start().strip_prefix(sign).map(|rest| *text = rest).ok_or_else(wrong)
        };
        let depth = self.at.path.len();
        self.descend(&variant.path, nodes)?;
        for (index, Component { path, .. }) in variant.components.iter().enumerate() {
            take(if index == 0 { '(' } else { ',' }, text)?;
            self.at.path.truncate(depth + variant.path.len());
            self.descend(path, nodes)?;
            let below = self.guide.follow(space, &self.at.path[depth..]);
            deeper(|| self.read(below, text, nodes))?;
        }
        if !variant.components.is_empty() || take('(', text).is_ok() {
            take(')', text)?;
        }
        Ok(())
    }

    fn descend(&mut self, path: &[Side], nodes: &mut Vec<Node>) -> Result<(), Limit> {
        for &side in path {
            self.poll.after(4 + self.at.path.len() / 16)?;
            self.at.path.push(side);
            nodes.push(self.at.clone());
        }
        Ok(())
    }
}

/// The value that the nodes make up, if they make up one. They ascend.
pub(crate) fn spell_typed(
    nodes: &[Node],
    forest: &Forest,
    budget: &Budget,
) -> Result<Option<String>, Limit> {
    let Some((mut walk, space)) = nodes.first().and_then(|top| Walk::from(top, forest, budget))
    else {
        return Ok(None);
    };
    let (mut set, mut text) = (FxHashSet::default(), format!("{}: ", walk.at));
    for node in nodes {
        walk.poll.after(4 + node.path.len() / 16)?;
        set.insert(&node.path[..]);
    }
    if !walk.spell(space, &set, &mut text)? {
        return Ok(None);
    }
    // The set may lack a node on the way to a variant, or have more than the value's.
    match read_typed(&text, forest, budget) {
        Err(Error::Limit(limit, _)) => Err(limit),
        read => Ok(read.is_ok_and(|own| own == nodes).then_some(text)),
    }
}

/// The nodes of a value, in ascending order.
pub(crate) fn read_typed(text: &str, forest: &Forest, budget: &Budget) -> Result<Vec<Node>, Error> {
    let (top, mut rest) = text.split_once(':').unwrap_or((text, ""));
    let top: Node = top.trim().parse()?;
    top.universe_in(forest)?;
    let (mut walk, space) = Walk::from(&top, forest, budget)
        .ok_or_else(|| Error::input("the formula declares no types"))?;
    let mut nodes = vec![top];
    walk.read(space, &mut rest, &mut nodes)?;
    if !rest.trim().is_empty() {
        return Err(Error::input(format!("`{}` follows the value", rest.trim())));
    }
    nodes.sort();
    nodes.dedup();
    Ok(nodes)
}
