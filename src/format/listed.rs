//! From the states and nodes that a file lists to an automaton.

use crate::automaton::{Dfa, Graph, Meter, Node, Ref, StateId, Stop};

/// The first node with a child that does not test a later level. Without one there is no cycle.
pub(super) fn first_unordered(nodes: &[Node]) -> Option<usize> {
    nodes.iter().position(|node| {
        let too_early = |child: Ref| !child.is_leaf() && nodes[child.index()].level <= node.level;
        too_early(node.low) || too_early(node.high)
    })
}

/// Puts children before parents in a graph whose tests are ordered.
pub(super) fn sort_nodes(graph: Graph, levels: usize, meter: &Meter<'_>) -> Result<Graph, Stop> {
    let mut next = vec![0; levels];
    graph.nodes.iter().for_each(|node| next[node.level as usize] += 1);
    let mut total = 0;
    for count in next.iter_mut().rev() {
        total += std::mem::replace(count, total);
    }
    let mut places = meter.filled(Ref::NONE, graph.nodes.len())?;
    for (place, node) in places.iter_mut().zip(&graph.nodes) {
        *place = Ref::node(next[node.level as usize]);
        next[node.level as usize] += 1;
    }
    let moved = |diagram: Ref| if diagram.is_leaf() { diagram } else { places[diagram.index()] };
    let blank = Node { level: 0, low: Ref::NONE, high: Ref::NONE };
    let mut nodes = meter.filled(blank, graph.nodes.len())?;
    for (round, (place, node)) in places.iter().zip(&graph.nodes).enumerate() {
        meter.poll_at(round)?;
        nodes[place.index()] = Node { low: moved(node.low), high: moved(node.high), ..*node };
    }
    let roots = graph.roots.into_iter().map(moved).collect();
    Ok(Graph { nodes, roots, start: moved(graph.start) })
}

/// Drops the states and nodes that no word reaches. The others keep their order.
pub(super) fn reachable(dfa: &Dfa, meter: &Meter<'_>) -> Result<Dfa, Stop> {
    let (graph, states) = (dfa.graph(), dfa.states());
    let mut image = meter.filled(Ref::NONE, dfa.size())?;
    let (mut pending, mut reached) = (vec![graph.start], 0);
    while let Some(diagram) = pending.pop() {
        if std::mem::replace(&mut image[diagram.slot(states)], diagram) != Ref::NONE {
            continue;
        }
        reached += 1;
        meter.poll_at(reached)?;
        if diagram.is_leaf() {
            pending.push(graph.roots[diagram.state().index()]);
        } else {
            let node = graph.nodes[diagram.index()];
            pending.extend([node.low, node.high]);
        }
    }
    if reached == dfa.size() {
        return Ok(dfa.clone());
    }
    meter.budget().reserve(reached * size_of::<Node>())?;
    let (mut nodes, mut kept) = (Vec::new(), Vec::new());
    for leaf in image[..states].iter_mut().rev().filter(|leaf| **leaf != Ref::NONE) {
        kept.push(leaf.state().index());
        *leaf = Ref::leaf(StateId(kept.len() as u32 - 1));
    }
    for (at, node) in (states..).zip(&graph.nodes) {
        meter.poll_at(at)?;
        if image[at] != Ref::NONE {
            let (low, high) = (image[node.low.slot(states)], image[node.high.slot(states)]);
            image[at] = Ref::node(nodes.len());
            nodes.push(Node { low, high, ..*node });
        }
    }
    let roots = kept.iter().map(|&state| image[graph.roots[state].slot(states)]).collect();
    let status = kept.iter().map(|&state| dfa.status()[state]).collect();
    let graph = Graph { nodes, roots, start: image[graph.start.slot(states)] };
    Ok(Dfa::new(graph, status, dfa.tracks().to_vec()))
}
