//! Running an automaton on a tree.

use super::{Gta, Proper, Side, SpaceId, Tree};
use crate::diagram::{Node, StateId, Status, Track};
use crate::limits::{Meter, Stop, with_stack_for};

type Labelled<'a> = (&'a [Side], &'a [Track]);

impl Gta {
    /// Whether it accepts a tree that has each of its positions once.
    pub(crate) fn accepts(&self, tree: &Tree, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let Some(automaton) = self.proper() else { return Ok(self.as_constant() == Some(true)) };
        meter.spend(tree.letters.len() * (1 + tree.depth() / 8))?;
        Ok(automaton.status[automaton.run_above(SpaceId::TOP, tree).index()] == Status::Accept)
    }
}

impl Proper {
    fn step(&self, space: SpaceId, [left, right]: [StateId; 2], letter: &[Track]) -> StateId {
        let graph = &self.graph;
        let (row, column) =
            (graph.class(space, Side::Left, left), graph.class(space, Side::Right, right));
        let mut diagram = graph.tables.cell(space, row, column);
        while !diagram.is_leaf() {
            let Node { level, low, high } = graph.nodes[diagram.index()];
            diagram =
                if letter.binary_search(&self.tracks[level as usize]).is_ok() { high } else { low };
        }
        diagram.state()
    }

    /// The state of a node outside the universes.
    fn run_above(&self, space: SpaceId, tree: &Tree) -> StateId {
        let children =
            self.guide.space(space).children.map(|child| match self.guide.space(child).universe {
                Some(universe) => {
                    let own =
                        tree.letters.range((universe, Vec::new())..(universe + 1, Vec::new()));
                    let own =
                        Vec::from_iter(own.map(|((_, path), letter)| (&path[..], &letter[..])));
                    with_stack_for(tree.depth(), || self.run_below(child, &own, 0))
                }
                None if child == space => self.graph.initial[child.index()],
                None => self.run_above(child, tree),
            });
        self.step(space, children, &tree.booleans)
    }

    /// The state of the node at `depth` whose subtree has these letters, in the order of their paths.
    fn run_below(&self, space: SpaceId, letters: &[Labelled<'_>], depth: usize) -> StateId {
        let (own, below) = match letters {
            [] => return self.graph.initial[space.index()],
            [(path, own), below @ ..] if path.len() == depth => (*own, below),
            _ => (&[][..], letters),
        };
        let (left, right) =
            below.split_at(below.partition_point(|(path, _)| path[depth] == Side::Left));
        let [first, second] = self.guide.space(space).children;
        self.step(
            space,
            [self.run_below(first, left, depth + 1), self.run_below(second, right, depth + 1)],
            own,
        )
    }
}
