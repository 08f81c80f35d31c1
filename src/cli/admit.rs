//! Whether the values that `mso eval` was given are an assignment at all.

use crate::answer::{Assignment, Node};
use crate::api::Program;
use crate::diagram::Track;
use crate::error::Error;
use crate::limits::{Budget, Bulky};
use crate::logic::{Forest, Named};
use crate::trees::{Side, Tree};

impl Program {
    /// The assignment as an answer would have it. On trees, it is refused if it has a node where
    /// no assignment can, which says more than that the formula is undefined.
    pub(super) fn admit(
        &self,
        assignment: Assignment,
        budget: &Budget,
    ) -> Result<Assignment, Error> {
        let Some(forest) = self.forest() else { return Ok(assignment) };
        let tree = Bulky::new(self.encoding().encode_tree(&assignment, forest, budget)?, budget);
        self.check_nodes(&tree, forest, budget)?;
        Ok(self.encoding().decode_tree(&tree, forest, budget)?)
    }

    fn check_nodes(&self, tree: &Tree, forest: &Forest, budget: &Budget) -> Result<(), Error> {
        let variables = &self.theory.variables;
        let (hidden, mut poll) = (Track(variables.len() as u32), budget.poll());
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
            for Named { name, var, .. } in
                letter.iter().filter_map(|it| variables.get(it.0 as usize))
            {
                if !forest.reaches(*var, universe) {
                    return wrong(&format!("`{name}`"), "outside the universes of its declaration");
                }
                if !is_inside && forest.has_extent_in(universe) {
                    return wrong(&format!("`{name}`"), "outside the tree");
                }
            }
            if is_inside && !forest.has_extent_in(universe) {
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
