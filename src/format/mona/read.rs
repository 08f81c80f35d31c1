//! Reading MONA's external format.

use crate::answer::{Automaton, Variable};
use crate::diagram::{Node, Ref, StateId, Status};
use crate::error::Error;
use crate::format::listed::{Names, assemble, first_unordered};
use crate::format::scanner::Scanner;
use crate::limits::{Budget, Meter};
use crate::syntax::ast::Kind;
use crate::words::Graph;

/// The reachable part of the automaton in a file, not minimized. Its `start` is the diagram of the
/// file's initial state.
pub(crate) fn read(name: &str, text: &str, budget: &Budget) -> Result<Automaton, Error> {
    read_whole(name, text, budget)?.reachable(budget)
}

/// The same with all of the file's states, under their own numbers.
pub(crate) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let (scanner, meter) = (&mut Scanner::new(name, text, budget), &Meter::new(budget));
    scanner.expect("MONA DFA")?;
    let variables = read_variables(scanner, budget)?;
    scanner.expect("states:")?;
    let states = scanner.count("states")?;
    scanner.expect("initial:")?;
    let initial = scanner.index("a state", states)?;
    scanner.expect("bdd nodes:")?;
    let lines = scanner.count("nodes")?;
    scanner.expect("final:")?;
    let status = (0..states).map(|_| read_status(scanner)).collect::<Result<_, _>>()?;
    scanner.expect("behaviour:")?;
    let roots: Vec<usize> =
        (0..states).map(|_| scanner.index("a node", lines)).collect::<Result<_, _>>()?;
    scanner.expect("bdd:")?;
    let Lines { nodes, diagrams, .. } = read_nodes(scanner, lines, variables.len(), states, meter)?;
    scanner.expect("end")?;
    scanner.finish()?;

    budget.reserve(states * size_of::<Ref>())?;
    let roots: Vec<Ref> = roots.into_iter().map(|line| diagrams[line]).collect();
    let graph = Graph { nodes, start: roots[initial], roots };
    let dfa = assemble(graph, status, variables.len(), meter)?;
    Ok(Automaton { dfa, variables, alphabet: None })
}

fn read_variables(scanner: &mut Scanner<'_>, budget: &Budget) -> Result<Vec<Variable>, Error> {
    scanner.expect("number of variables:")?;
    let count = scanner.count("variables")?;
    scanner.expect("variables:")?;
    let (mut names, mut seen) = (Vec::new(), Names::new(count, budget)?);
    for _ in 0..count {
        let name = scanner.word("a variable's name")?;
        if name == "orders:" {
            return Err(scanner.expected("a variable's name"));
        }
        seen.add(name).map_err(|fault| scanner.error(fault))?;
        names.push(name);
    }
    scanner.expect("orders:")?;
    let variable = |name: &str| {
        budget.reserve(name.len())?;
        let kind = [Kind::Boolean, Kind::Position, Kind::Set][scanner.index("an order", 3)?];
        Ok(Variable { name: name.to_owned(), kind })
    };
    names.into_iter().map(variable).collect()
}

pub(super) fn read_status(scanner: &mut Scanner<'_>) -> Result<Status, Error> {
    const WHAT: &str = "a state's status: 1, -1 or 0";
    match scanner.word(WHAT)? {
        "1" => Ok(Status::Accept),
        "-1" => Ok(Status::Reject),
        "0" => Ok(Status::Undefined),
        _ => Err(scanner.expected(WHAT)),
    }
}

/// The lines after `bdd:`.
pub(super) struct Lines {
    /// The tests in the order of the file, and where each is.
    pub nodes: Vec<Node>,
    pub offsets: Vec<usize>,
    /// What each line stands for.
    pub diagrams: Vec<Ref>,
}

pub(super) fn read_nodes(
    scanner: &mut Scanner<'_>,
    lines: usize,
    variables: usize,
    states: usize,
    meter: &Meter<'_>,
) -> Result<Lines, Error> {
    const HEAD: &str = "-1 or a variable";
    let (mut nodes, mut offsets, mut diagrams) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..lines {
        let head = scanner.word("a node")?;
        if head == "-1" {
            diagrams.push(Ref::leaf(StateId(scanner.index("a state", states)? as u32)));
            if scanner.word("0")? != "0" {
                return Err(scanner.expected("0 after a leaf's state"));
            }
            continue;
        }
        if matches!(head, "end" | "state") {
            return Err(scanner.error(format!("expected {lines} nodes, not {}", diagrams.len())));
        }
        offsets.push(scanner.offset());
        let level = scanner.as_index(head, HEAD, variables)? as u32;
        let low = Ref::node(scanner.index("a node", lines)?);
        let high = Ref::node(scanner.index("a node", lines)?);
        diagrams.push(Ref::node(nodes.len()));
        nodes.push(Node { level, low, high });
    }
    for (round, node) in nodes.iter_mut().enumerate() {
        meter.poll_at(round)?;
        (node.low, node.high) = (diagrams[node.low.index()], diagrams[node.high.index()]);
    }
    if let Some(node) = first_unordered(&nodes) {
        scanner.move_to(offsets[node]);
        return Err(scanner.error("this node leads to one that does not test a later variable"));
    }
    Ok(Lines { nodes, offsets, diagrams })
}
