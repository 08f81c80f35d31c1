//! From the states and nodes that a file lists to an automaton.

use std::collections::HashMap;

use crate::diagram::{Node, Ref, Status, Track};
use crate::limits::{Budget, Limit, Meter, Stop};
use crate::words::{Classes, Dfa, Graph, Wire};

/// The names that a file has given so far, numbered in that order.
pub(super) struct Names<'a>(HashMap<&'a str, u32>);

impl<'a> Names<'a> {
    /// With room for `count` names, since a table that grows cannot be interrupted.
    pub(super) fn new(count: usize, budget: &Budget) -> Result<Self, Limit> {
        // Up to half of the slots stay empty, but every page is touched.
        let slots = (count + count / 7).next_power_of_two();
        budget.reserve(slots.saturating_mul(size_of::<(&str, u32)>() + 1))?;
        let mut names = HashMap::new();
        names.try_reserve(count).map_err(|_| Limit::Memory)?;
        Ok(Self(names))
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.0.get(name).map(|&number| number as usize)
    }

    /// Takes a new name that every format can hold, or says what is wrong with it.
    pub(super) fn add(&mut self, name: &'a str) -> Result<(), String> {
        require_visible(name).and_then(|()| self.insert(name))
    }

    /// The same for a name that may have spaces, as an atom of a temporal formula can.
    pub(super) fn add_spaced(&mut self, name: &'a str) -> Result<(), String> {
        require_visible(&name.replace(' ', "")).and_then(|()| self.insert(name))
    }

    fn insert(&mut self, name: &'a str) -> Result<(), String> {
        match self.0.insert(name, self.0.len() as u32) {
            None => Ok(()),
            Some(_) => Err(format!("the name `{name}` is used twice")),
        }
    }
}

/// Says what is wrong with a name, unless every format can hold it.
pub(super) fn require_visible(name: &str) -> Result<(), String> {
    // XML has no way to write the last two.
    let is_unfit =
        |c: char| c.is_control() || c.is_whitespace() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if name.is_empty() || name.contains(is_unfit) {
        return Err("a name must have one or more characters, all visible".to_owned());
    }
    Ok(())
}

/// The first node with a child that does not test a later level. Without one there is no cycle.
pub(super) fn first_unordered(nodes: &[Node]) -> Option<usize> {
    nodes.iter().position(|node| {
        let too_early = |child: Ref| !child.is_leaf() && nodes[child.index()].level <= node.level;
        too_early(node.low) || too_early(node.high)
    })
}

/// The automaton of a graph whose levels are tracks below `width`, and whose tests are ordered.
/// Its states keep their numbers, and may be unreachable.
pub(super) fn assemble(
    mut graph: Graph,
    status: Vec<Status>,
    width: usize,
    meter: &Meter<'_>,
) -> Result<Dfa, Stop> {
    meter.budget().reserve(8 * width + status.len())?;
    let mut is_tested = vec![false; width];
    graph.nodes.iter().for_each(|node| is_tested[node.level as usize] = true);
    let (mut tracks, mut levels) = (Vec::new(), Vec::new());
    for (track, is_tested) in (0..).map(Track).zip(is_tested) {
        levels.push(tracks.len() as u32);
        tracks.extend(is_tested.then_some(track));
    }
    graph.nodes.iter_mut().for_each(|node| node.level = levels[node.level as usize]);
    graph.roots.push(graph.start);
    graph.nodes = children_first(graph.nodes, &mut graph.roots, tracks.len(), meter)?;
    graph.start = graph.roots.pop().unwrap_or(graph.start);
    Ok(Dfa::new(graph, status, tracks))
}

/// Puts children before parents, among nodes whose tests are ordered, and moves the `roots` along.
pub(super) fn children_first(
    given: Vec<Node>,
    roots: &mut [Ref],
    levels: usize,
    meter: &Meter<'_>,
) -> Result<Vec<Node>, Stop> {
    if given.iter().enumerate().all(|(at, node)| node.low.max(node.high) < Ref::node(at)) {
        return Ok(given);
    }
    meter.budget().check()?;
    let mut next = vec![0; levels];
    given.iter().for_each(|node| next[node.level as usize] += 1);
    let mut total = 0;
    for count in next.iter_mut().rev() {
        total += std::mem::replace(count, total);
    }
    let mut places = meter.filled(Ref::NONE, given.len())?;
    for (place, node) in places.iter_mut().zip(&given) {
        *place = Ref::node(next[node.level as usize]);
        next[node.level as usize] += 1;
    }
    let moved = |diagram: Ref| if diagram.is_leaf() { diagram } else { places[diagram.index()] };
    let blank = Node { level: 0, low: Ref::NONE, high: Ref::NONE };
    let mut nodes = meter.filled(blank, given.len())?;
    for (round, (place, node)) in places.iter().zip(&given).enumerate() {
        meter.poll_at(round)?;
        nodes[place.index()] = Node { low: moved(node.low), high: moved(node.high), ..*node };
    }
    roots.iter_mut().for_each(|root| *root = moved(*root));
    Ok(nodes)
}

/// Drops the states and nodes that no word reaches. If there are none, the numbers stay.
pub(super) fn reachable(dfa: &Dfa, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    let reached = dfa.rewire(|_| Wire::Keep, meter)?;
    if reached.size() == dfa.size() {
        return Ok(dfa.clone());
    }
    // Merging no states still drops the tracks that only the lost nodes tested.
    meter.budget().reserve(8 * reached.states())?;
    let singletons = Classes::new((0..reached.states() as u32).collect());
    Ok(reached.quotient(&singletons, meter)?.unwrap_or(reached))
}
