//! Reading MONA's external format for trees.

use std::sync::Arc;

use super::read::{Lines, read_nodes, read_status};
use super::{DUMMY, UNNAMED};
use crate::answer::{TreeAutomaton, Variable};
use crate::diagram::{Ref, StateId};
use crate::error::Error;
use crate::format::listed::{Names, children_first, require_visible};
use crate::format::scanner::Scanner;
use crate::format::spaces::{self, Fault, first_stray};
use crate::limits::{Budget, Meter};
use crate::logic::{Component, Constructor, Range, Type};
use crate::syntax::ast::Kind;
use crate::trees::{Guide, Listed, ListedSpace, Side, Space, SpaceId};

/// The automaton with all of the file's states, under their own numbers.
pub(crate) fn read_tree(name: &str, text: &str, budget: &Budget) -> Result<TreeAutomaton, Error> {
    let (scanner, meter) = (&mut Scanner::new(name, text, budget), &Meter::new(budget));
    scanner.expect("MONA GTA")?;
    scanner.expect("number of variables:")?;
    let width = scanner.count("variables")?;
    scanner.expect("state spaces:")?;
    let count = scanner.positive_count("state spaces")?;
    scanner.expect("universes:")?;
    let universes = scanner.positive_count("universes")?;
    scanner.expect("state space sizes:")?;
    let sizes: Vec<usize> =
        (0..count).map(|_| scanner.positive_count("states")).collect::<Result<_, _>>()?;
    scanner.expect("final:")?;
    let status = (0..sizes[0]).map(|_| read_status(scanner)).collect::<Result<_, _>>()?;
    scanner.expect("guide:")?;
    let spaces = (0..count).map(|_| read_rule(scanner, count)).collect::<Result<_, _>>()?;
    let types = read_types(scanner)?;
    let (guide, universes) = read_universes(scanner, spaces, universes, budget)?;
    let (variables, ranges) = read_variables(scanner, width, &guide, budget)?;
    let mut spaces = Vec::new();
    for id in guide.ids() {
        spaces.push(read_space(scanner, (&guide, id), &sizes, (&variables, &ranges), meter)?);
    }
    scanner.expect("end")?;
    scanner.finish()?;
    let (listed, guide) = (Listed { spaces, status }, Arc::new(guide));
    Ok(TreeAutomaton { listed, guide, universes, types, variables, ranges })
}

fn read_name(scanner: &mut Scanner<'_>, what: &str) -> Result<String, Error> {
    let name = scanner.word(what)?;
    require_visible(name).map_err(|fault| scanner.error(fault))?;
    Ok(name.to_owned())
}

fn read_path(scanner: &mut Scanner<'_>) -> Result<Vec<Side>, Error> {
    const WHAT: &str = "a path of 0s and 1s";
    match scanner.word(WHAT)? {
        "-" => Ok(Vec::new()),
        digits => Side::spelled(digits).ok_or_else(|| scanner.expected(WHAT)),
    }
}

/// A space, and where it is in the file.
fn read_rule(scanner: &mut Scanner<'_>, count: usize) -> Result<(Space, usize), Error> {
    let (name, offset) = (read_name(scanner, "a state space's name")?, scanner.offset());
    let mut child = || scanner.index("a state space", count).map(|it| SpaceId(it as u32));
    Ok((Space { name, children: [child()?, child()?], universe: None }, offset))
}

/// Reads `heading`, a count, and so many items.
fn read_list<T>(
    scanner: &mut Scanner<'_>,
    heading: &str,
    mut item: impl FnMut(&mut Scanner<'_>, usize) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    scanner.expect(heading)?;
    let count = scanner.count(heading.trim_end_matches(':'))?;
    (0..count).map(|_| item(scanner, count)).collect()
}

fn read_types(scanner: &mut Scanner<'_>) -> Result<Vec<Type>, Error> {
    read_list(scanner, "types:", |scanner, types| {
        scanner.expect("type:")?;
        let name = read_name(scanner, "a type's name")?;
        let variants = read_list(scanner, "variants:", |scanner, _| {
            scanner.expect("variant:")?;
            let (name, path) = (read_name(scanner, "a variant's name")?, read_path(scanner)?);
            let components = read_list(scanner, "components:", |scanner, _| {
                let (name, path) = (read_name(scanner, "a component's name")?, read_path(scanner)?);
                Ok(Component { name, path, of: scanner.index("a type", types)? })
            })?;
            Ok(Constructor { name, path, components })
        })?;
        Ok(Type { name, variants })
    })
}

fn read_universes(
    scanner: &mut Scanner<'_>,
    spaces: Vec<(Space, usize)>,
    count: usize,
    budget: &Budget,
) -> Result<(Guide, Vec<String>), Error> {
    scanner.expect("universes:")?;
    let (mut names, mut paths, mut offsets) = (Vec::new(), Vec::new(), Vec::new());
    let mut seen = Names::new(count, budget)?;
    for at in 0..count {
        let name =
            Some(scanner.word("a universe's name")?).filter(|&it| it != UNNAMED).unwrap_or("root");
        seen.add(name).map_err(|fault| scanner.error(fault))?;
        offsets.push(scanner.offset());
        let path = read_path(scanner)?;
        if (name, at, count) != (DUMMY, 1, 2) || path != [Side::Right] {
            names.push(name.to_owned());
            paths.push(path);
        }
    }
    let (spaces, rules): (_, Vec<usize>) = spaces.into_iter().unzip();
    let guide = spaces::guide(spaces, &paths).map_err(|fault| {
        let (offset, message) = match fault {
            Fault::Space(at, fault) => (rules[at], format!("this state space {fault}")),
            Fault::Universe(at, fault) => (offsets[at], format!("this universe {fault}")),
        };
        scanner.move_to(offset);
        scanner.error(message)
    })?;
    Ok((guide, names))
}

fn read_variables(
    scanner: &mut Scanner<'_>,
    count: usize,
    guide: &Guide,
    budget: &Budget,
) -> Result<(Vec<Variable>, Vec<Range>), Error> {
    const ORDER: &str = "an order: `0:`, `1:`, `2:` or `3:`";
    scanner.expect("variable orders and state spaces:")?;
    let (mut variables, mut ranges, mut seen) =
        (Vec::new(), Vec::new(), Names::new(count, budget)?);
    let mut sizes = vec![0; guide.universes()];
    guide.ids().filter_map(|id| guide.space(id).universe).for_each(|it| sizes[it] += 1);
    for _ in 0..count {
        let (name, offset) = (scanner.word("a variable's name")?, scanner.offset());
        seen.add(name).map_err(|fault| scanner.error(fault))?;
        let (kind, is_value) = match scanner.word(ORDER)? {
            "0:" => (Kind::Boolean, false),
            "1:" => (Kind::Position, false),
            "2:" => (Kind::Set, false),
            "3:" => (Kind::Set, true),
            _ => return Err(scanner.expected(ORDER)),
        };
        let mut listed = Vec::new();
        while scanner.has_number_on_line() {
            let space = SpaceId(scanner.index("a state space", guide.len())? as u32);
            let universe = guide.space(space).universe.filter(|_| kind != Kind::Boolean);
            let fault = || scanner.error(format!("`{name}` cannot lie in this state space"));
            listed.push((universe.ok_or_else(fault)?, space));
        }
        listed.sort_unstable();
        listed.dedup();
        let groups = || listed.chunk_by(|a, b| a.0 == b.0);
        if groups().any(|it| it.len() < sizes[it[0].0])
            || listed.is_empty() && kind != Kind::Boolean
        {
            scanner.move_to(offset);
            return Err(
                scanner.error("this line must list all state spaces of one or more universes")
            );
        }
        variables.push(Variable { name: name.to_owned(), kind });
        ranges.push(Range { universes: groups().map(|it| it[0].0).collect(), is_value });
    }
    Ok((variables, ranges))
}

fn read_space(
    scanner: &mut Scanner<'_>,
    (guide, id): (&Guide, SpaceId),
    sizes: &[usize],
    (variables, ranges): (&[Variable], &[Range]),
    meter: &Meter<'_>,
) -> Result<ListedSpace, Error> {
    let states = sizes[id.index()];
    scanner.expect(&format!("state space {}:", id.0))?;
    scanner.expect("initial state:")?;
    let initial = StateId(scanner.index("a state", states)? as u32);
    scanner.expect("bdd nodes:")?;
    let lines = scanner.count("nodes")?;
    scanner.expect("behaviour:")?;
    let [rows, columns] = guide.space(id).children.map(|child| sizes[child.index()]);
    let mut cells = Vec::new();
    for _ in 0..rows.saturating_mul(columns) {
        meter.make_room(&mut cells, 1)?;
        cells.push(Ref::node(scanner.index("a node", lines)?));
    }
    scanner.expect("bdd:")?;
    let Lines { nodes, diagrams, offsets } =
        read_nodes(scanner, lines, variables.len(), states, meter)?;
    if let Some(at) = first_stray((guide, id), &nodes, (variables, ranges)) {
        scanner.move_to(offsets[at]);
        let name = &variables[nodes[at].level as usize].name;
        return Err(scanner
            .error(format!("this node tests `{name}`, which has no meaning in its state space")));
    }
    cells.iter_mut().for_each(|cell| *cell = diagrams[cell.index()]);
    let nodes = children_first(nodes, &mut cells, variables.len(), meter)?;
    let classes = [rows, columns].map(|count| (0..count as u32).collect());
    Ok(ListedSpace { states, initial, classes, columns, cells, nodes })
}
