//! The nodes of some values and their ancestors, as one tree for each universe.

use std::collections::BTreeMap;

use super::Spot;
use crate::answer::{Node, Value};
use crate::error::Error;
use crate::limits::{Budget, Poll};
use crate::logic::Forest;
use crate::trees::{Side, SpaceId};

pub(super) struct Marks<'a, 'f> {
    forest: &'f Forest,
    /// Each after its parent.
    nodes: Vec<Mark<'a>>,
    /// By universe.
    pub roots: BTreeMap<usize, usize>,
    has_hidden: bool,
}

struct Mark<'a> {
    parent: Option<(usize, Side)>,
    children: [Option<usize>; 2],
    universe: usize,
    space: SpaceId,
    holders: Vec<&'a str>,
    is_hidden: bool,
    has_position: bool,
    /// These two are about its whole subtree.
    leads_to_position: bool,
    size: usize,
}

impl<'a, 'f> Marks<'a, 'f> {
    pub(super) fn new(
        values: impl Iterator<Item = &'a (String, Value)>,
        hidden: Option<&[Node]>,
        forest: &'f Forest,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (nodes, roots, has_hidden) = (Vec::new(), BTreeMap::new(), hidden.is_some());
        let (mut marks, mut poll) = (Self { forest, nodes, roots, has_hidden }, budget.poll());
        for (name, value) in values {
            let (nodes, is_position) = match value {
                Value::Node(node) => (std::slice::from_ref(node), true),
                Value::Nodes(nodes) => (&nodes[..], false),
                _ => continue,
            };
            for node in nodes {
                let mark = marks.reach(node, budget, &mut poll)?;
                if !mark.holders.last().is_some_and(|last| std::ptr::eq(*last, &**name)) {
                    mark.holders.push(name);
                }
                mark.has_position |= is_position;
                mark.leads_to_position |= is_position;
            }
        }
        for node in hidden.unwrap_or_default() {
            marks.reach(node, budget, &mut poll)?.is_hidden = true;
        }
        for at in (0..marks.nodes.len()).rev() {
            poll.after(1)?;
            if let Mark { parent: Some((parent, _)), size, leads_to_position, .. } = marks.nodes[at]
            {
                marks.nodes[parent].size += size;
                marks.nodes[parent].leads_to_position |= leads_to_position;
            }
        }
        Ok(marks)
    }

    fn reach(
        &mut self,
        node: &Node,
        budget: &Budget,
        poll: &mut Poll<'_>,
    ) -> Result<&mut Mark<'a>, Error> {
        let (universe, nodes) = (node.universe_in(self.forest)?, &mut self.nodes);
        let add = |nodes: &mut Vec<Mark<'a>>, parent, space| {
            let (children, holders, is_hidden, has_position, leads_to_position) =
                Default::default();
            nodes.push(Mark {
                parent,
                children,
                universe,
                space,
                holders,
                is_hidden,
                has_position,
                leads_to_position,
                size: 1,
            });
            nodes.len() - 1
        };
        let root = self.forest.root_space(universe);
        let mut at = *self.roots.entry(universe).or_insert_with(|| add(nodes, None, root));
        poll.after(1)?;
        for &side in &node.path {
            poll.after(1)?;
            budget.before_insertion(nodes.len(), nodes.capacity(), size_of::<Mark<'a>>())?;
            let Mark { children, space, .. } = nodes[at];
            let child = children[side as usize].unwrap_or_else(|| {
                add(nodes, Some((at, side)), self.forest.guide.child(space, side))
            });
            nodes[at].children[side as usize] = Some(child);
            at = child;
        }
        Ok(&mut nodes[at])
    }

    pub(super) fn children(&self, at: usize) -> impl Iterator<Item = (Side, usize)> + use<> {
        let both = Side::BOTH.into_iter().zip(self.nodes[at].children);
        both.filter_map(|(side, child)| Some((side, child?)))
    }

    pub(super) fn size_of(&self, at: usize) -> usize {
        self.nodes[at].size
    }

    pub(super) fn leads_to_position(&self, at: usize) -> bool {
        self.nodes[at].leads_to_position
    }

    /// The first node from `at` down that has something to show, unless fewer than `fewest` lie
    /// before it; and the steps there from the parent of `at`.
    pub(super) fn past_blanks(&self, at: usize, fewest: usize) -> (usize, Vec<Side>) {
        let next = |&at: &usize| match &self.nodes[at] {
            Mark {
                children: [Some(only), None] | [None, Some(only)], holders, is_hidden, ..
            } if holders.is_empty()
                && *is_hidden == self.nodes[*only].is_hidden
                && self.note(at).is_empty() =>
            {
                Some(*only)
            }
            _ => None,
        };
        let mut run = Vec::from_iter(std::iter::successors(Some(at), next));
        if run.len() <= fewest {
            run.truncate(1);
        }
        let steps = run.iter().filter_map(|&at| self.nodes[at].parent).map(|(_, side)| side);
        (run[run.len() - 1], steps.collect())
    }

    /// As in `tail: List`, `cons`, or `left: Pair = pair` if the type has no other variant.
    fn note(&self, at: usize) -> String {
        let Some(typing) = &self.forest.typing else { return String::new() };
        let Mark { parent, space, .. } = self.nodes[at];
        let component =
            parent.and_then(|(at, side)| typing.component_at(self.nodes[at].space, side));
        let names = typing.type_at(space).map(|it| &*it.name).into_iter();
        let names = Vec::from_iter(names.chain(typing.variant_at(space))).join(" = ");
        component.map(|component| format!("{component}: {names}")).unwrap_or(names)
    }

    pub(super) fn take_spot(&mut self, at: usize, way: String, level: usize) -> Spot<'a> {
        let (note, mark) = (self.note(at), &mut self.nodes[at]);
        let is_outside =
            self.has_hidden && !mark.is_hidden && self.forest.has_extent_in(mark.universe);
        let (holders, has_position) = (std::mem::take(&mut mark.holders), mark.has_position);
        Spot {
            way,
            level,
            children: [None; 2],
            note,
            holders,
            has_position,
            is_outside,
            omitted: 0,
        }
    }
}
