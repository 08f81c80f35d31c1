//! Assignments on trees that come from the user: what is wrong with one, and what it leaves out.

use std::borrow::Cow;

use super::Program;
use crate::answer::{Assignment, Encoding, Node};
use crate::automaton::Track;
use crate::budget::{Budget, Bulky};
use crate::error::Error;
use crate::logic::{Forest, Named};
use crate::tree::{Side, Tree};

impl Program {
    /// The trees that the program speaks of, unless it is about words.
    pub(crate) fn forest(&self) -> Option<&Forest> {
        self.theory.forest.as_ref()
    }

    /// Whether it has a hidden set of all nodes, as in M2L-Tree.
    pub(crate) fn has_extent(&self) -> bool {
        self.forest().is_some_and(|forest| forest.extent.is_some())
    }

    pub(super) fn encoding(&self) -> Encoding<'_> {
        let (forest, alphabet, has_extent) = (self.forest(), self.alphabet(), self.has_extent());
        Encoding { variables: &self.variables, alphabet, forest, has_extent }
    }

    /// The assignment as an answer would have it. If it lacks the hidden set of a tree's nodes,
    /// that is the least which holds the values.
    pub(crate) fn complete<'a>(
        &self,
        assignment: &'a Assignment,
        budget: &Budget,
    ) -> Result<Cow<'a, Assignment>, Error> {
        let Some(forest) = self.forest() else { return Ok(Cow::Borrowed(assignment)) };
        let encoding = self.encoding();
        let mut tree = Bulky::new(encoding.encode_tree(assignment, forest, budget)?, budget);
        let checker = Checker { forest, variables: &self.theory.variables, budget };
        if assignment.tree.is_none() {
            checker.fill_extent(&mut tree)?;
        }
        checker.check(&tree)?;
        Ok(Cow::Owned(encoding.decode_tree(&tree, forest, budget)?))
    }
}

struct Checker<'a> {
    forest: &'a Forest,
    /// By track. The next one is that of the hidden set.
    variables: &'a [Named],
    budget: &'a Budget,
}

impl Checker<'_> {
    fn hidden(&self) -> Track {
        Track(self.variables.len() as u32)
    }

    fn has_extent_in(&self, universe: usize) -> bool {
        self.forest.extent.is_some_and(|extent| self.forest.reaches(extent, universe))
    }

    fn fill_extent(&self, tree: &mut Tree) -> Result<(), Error> {
        let (mut poll, mut nodes) = (self.budget.poll(), Vec::new());
        for node in tree.letters.keys().filter(|node| self.has_extent_in(node.0)) {
            poll.after(4 + node.1.len() / 16)?;
            nodes.push(node.clone());
        }
        for (universe, path) in nodes {
            for depth in (0..=path.len()).rev() {
                poll.after(4 + depth / 16)?;
                let letter = tree.letters.entry((universe, path[..depth].to_vec())).or_default();
                if letter.last() == Some(&self.hidden()) {
                    break;
                }
                letter.push(self.hidden());
            }
        }
        Ok(())
    }

    fn check(&self, tree: &Tree) -> Result<(), Error> {
        let (Self { forest, variables, budget }, hidden) = (self, self.hidden());
        let mut poll = budget.poll();
        for (&(universe, ref path), letter) in &tree.letters {
            poll.after(4 + path.len() / 16 + letter.len())?;
            let node = |path: &[Side]| Node {
                universe: forest.roots[universe].as_str().into(),
                path: path.to_vec(),
            };
            let wrong = |holder: &str, fault: &str| {
                Err(Error::input(format!("{holder} has the node `{}`, {fault}", node(path))))
            };
            let is_inside = letter.last() == Some(&hidden);
            for Named { name, var } in letter.iter().filter_map(|it| variables.get(it.0 as usize)) {
                if !forest.reaches(*var, universe) {
                    return wrong(&format!("`{name}`"), "outside the universes of its declaration");
                }
                if !is_inside && self.has_extent_in(universe) {
                    return wrong(&format!("`{name}`"), "outside the tree");
                }
            }
            if is_inside && !self.has_extent_in(universe) {
                return wrong("the tree", "outside the universes of the `allpos` set");
            }
            if let Some((_, above)) = path.split_last().filter(|_| is_inside) {
                let parent = tree.letters.get(&(universe, above.to_vec()));
                if parent.and_then(|letter| letter.last()) != Some(&hidden) {
                    return wrong("the tree", &format!("but not its parent `{}`", node(above)));
                }
            }
        }
        Ok(())
    }
}
