//! Assignments as trees, and back.

use std::sync::Arc;

use super::encoding::Given;
use super::{Assignment, Encoding, Node, Value, Variable};
use crate::diagram::Track;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::logic::Forest;
use crate::syntax::ast::Kind;
use crate::trees::Tree;

impl Encoding<'_> {
    pub(crate) fn decode_tree(
        &self,
        tree: &Tree,
        forest: &Forest,
        budget: &Budget,
    ) -> Result<Assignment, Limit> {
        let roots = Vec::from_iter(forest.roots.iter().map(|name| Arc::<str>::from(&**name)));
        let (mut ones, mut poll) = (vec![Vec::new(); self.variables.len() + 1], budget.poll());
        for ((universe, path), letter) in &tree.letters {
            for track in letter {
                poll.after(4 + path.len() / 16)?;
                ones[track.0 as usize]
                    .push(Node { universe: roots[*universe].clone(), path: path.clone() });
            }
        }
        let hidden = ones.pop().filter(|_| self.has_extent);
        let values =
            (0..).map(Track).zip(self.variables).zip(ones).map(|((track, variable), mut ones)| {
                let value = match variable.kind {
                    Kind::Boolean => Value::Boolean(tree.booleans.binary_search(&track).is_ok()),
                    Kind::Position => Value::Node(ones.swap_remove(0)),
                    Kind::Set => Value::Nodes(ones),
                };
                (variable.name.clone(), value)
            });
        Ok(Assignment {
            values: values.collect(),
            depth: Some(tree.depth()),
            tree: hidden,
            ..Assignment::default()
        })
    }

    pub(crate) fn encode_tree(
        &self,
        assignment: &Assignment,
        forest: &Forest,
        budget: &Budget,
    ) -> Result<Tree, Error> {
        let (mut tree, mut poll, mut given) =
            (Tree::default(), budget.poll(), Given::new(assignment)?);
        let mut mark = |tree: &mut Tree, track: Track, node: &Node| {
            poll.after(4 + node.path.len() / 16)?;
            let universe = node.universe_in(forest)?;
            let letter = tree.letters.entry((universe, node.path.clone())).or_default();
            letter.extend((letter.last() != Some(&track)).then_some(track));
            Ok::<(), Error>(())
        };
        for (track, Variable { name, kind }) in (0..).map(Track).zip(self.variables) {
            match (given.take(name), kind) {
                (Some(&Value::Boolean(value)), Kind::Boolean) => {
                    tree.booleans.extend(value.then_some(track))
                }
                (Some(Value::Node(node)), Kind::Position) => mark(&mut tree, track, node)?,
                (Some(Value::Nodes(nodes)), Kind::Set) => {
                    nodes.iter().try_for_each(|it| mark(&mut tree, track, it))?
                }
                (Some(Value::Set(elements)), Kind::Set) if elements.is_empty() => {}
                (Some(value), _) => {
                    let wanted = ["`true` or `false`", "a node", "a set of nodes"][*kind as usize];
                    return Err(Error::input(format!("`{name}` takes {wanted}, not `{value}`")));
                }
                (None, _) => {}
            }
        }
        given.finish()?;
        let hidden = Track(self.variables.len() as u32);
        match (&assignment.tree, self.has_extent) {
            _ if assignment.word.is_some() => {
                return Err(Error::input("a word was given, but the formula is about trees"));
            }
            (Some(nodes), true) => {
                nodes.iter().try_for_each(|node| mark(&mut tree, hidden, node))?
            }
            (None, true) => fill_extent(&mut tree, hidden, forest, budget)?,
            (None, false) => {}
            (Some(_), false) => {
                return Err(Error::input(
                    "a tree was given, but the formula has neither `m2l-tree` nor `allpos`",
                ));
            }
        }
        Ok(tree)
    }
}

/// Puts the least hidden set that holds the values on its track, which is the last.
fn fill_extent(
    tree: &mut Tree,
    hidden: Track,
    forest: &Forest,
    budget: &Budget,
) -> Result<(), Limit> {
    let (mut poll, mut nodes) = (budget.poll(), Vec::new());
    for node in tree.letters.keys().filter(|node| forest.has_extent_in(node.0)) {
        poll.after(4 + node.1.len() / 16)?;
        nodes.push(node.clone());
    }
    for (universe, path) in nodes {
        for depth in (0..=path.len()).rev() {
            poll.after(4 + depth / 16)?;
            let letter = tree.letters.entry((universe, path[..depth].to_vec())).or_default();
            if letter.last() == Some(&hidden) {
                break;
            }
            letter.push(hidden);
        }
    }
    Ok(())
}
