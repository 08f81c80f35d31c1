//! Reading a tree automaton from JSON.

use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::read::{
    Link, Links, ListedKind, ListedNode, ListedStatus, parse, require_format, require_version,
};
use super::{TREE_FORMAT, TREE_VERSION};
use crate::answer::{TreeAutomaton, Variable};
use crate::diagram::{StateId, Status};
use crate::error::Error;
use crate::format::listed::{Names, children_first, require_visible};
use crate::format::spaces::{self, Fault, first_stray};
use crate::limits::{Budget, Bulky, Meter};
use crate::logic::{Component, Constructor, Range, Type};
use crate::syntax::ast::Kind;
use crate::trees::{Guide, Listed, ListedSpace, Side, Space, SpaceId};

#[derive(Deserialize)]
#[serde(expecting = "a tree automaton")]
struct File {
    #[serde(rename = "format", deserialize_with = "known_format")]
    _format: (),
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
    universes: Vec<GivenUniverse>,
    #[serde(default)]
    types: Vec<GivenType>,
    variables: Vec<GivenVariable>,
    status: Vec<GivenStatus>,
    spaces: Vec<GivenSpace>,
}

#[derive(Deserialize)]
#[serde(expecting = "a universe")]
struct GivenUniverse {
    name: String,
    #[serde(deserialize_with = "path")]
    path: Vec<Side>,
}

#[derive(Deserialize)]
#[serde(expecting = "a type")]
struct GivenType {
    #[serde(deserialize_with = "name")]
    name: String,
    variants: Vec<GivenVariant>,
}

#[derive(Deserialize)]
#[serde(expecting = "a variant")]
struct GivenVariant {
    #[serde(deserialize_with = "name")]
    name: String,
    #[serde(deserialize_with = "path")]
    path: Vec<Side>,
    components: Vec<GivenComponent>,
}

#[derive(Deserialize)]
#[serde(expecting = "a component")]
struct GivenComponent {
    #[serde(deserialize_with = "name")]
    name: String,
    #[serde(deserialize_with = "path")]
    path: Vec<Side>,
    #[serde(rename = "type")]
    of: usize,
}

#[derive(Deserialize)]
#[serde(expecting = "a variable")]
struct GivenVariable {
    name: String,
    #[serde(with = "ListedKind")]
    kind: Kind,
    universes: Vec<usize>,
    #[serde(default)]
    tree: bool,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct GivenStatus(#[serde(with = "ListedStatus")] Status);

#[derive(Deserialize)]
#[serde(expecting = "a state space")]
struct GivenSpace {
    #[serde(deserialize_with = "name")]
    name: String,
    left: u32,
    right: u32,
    states: usize,
    initial: u32,
    rows: Vec<u32>,
    columns: Vec<u32>,
    table: Vec<Vec<Link>>,
    nodes: Vec<ListedNode>,
}

fn known_format<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
    require_format(from, TREE_FORMAT)
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
    require_version(from, TREE_VERSION)
}

fn name<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let name = String::deserialize(from)?;
    require_visible(&name).map(|()| name).map_err(D::Error::custom)
}

fn path<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Side>, D::Error> {
    Side::spelled(&String::deserialize(from)?)
        .ok_or_else(|| D::Error::custom("expected a path of 0s and 1s"))
}

/// Whether a text that is JSON claims to be a tree automaton. A damaged one that mentions the format does.
pub(crate) fn is_tree(text: &str, budget: &Budget) -> bool {
    #[derive(Deserialize)]
    struct Head {
        format: String,
    }
    memchr::memmem::find(text.as_bytes(), TREE_FORMAT.as_bytes()).is_some()
        && parse::<Head>("", text, budget).ok().is_none_or(|head| head.format == TREE_FORMAT)
}

/// The automaton with all of the file's states, under their own numbers.
pub(crate) fn read_tree(name: &str, text: &str, budget: &Budget) -> Result<TreeAutomaton, Error> {
    let file = Bulky::<File>::new(parse(name, text, budget)?, budget);
    let invalid = |fault: String| Error::input(format!("{name}: {fault}"));
    let universes = Vec::from_iter(file.universes.iter().map(|it| &*it.name));
    let variables = Vec::from_iter(file.variables.iter().map(|it| &*it.name));
    for (list, names) in [("universes", &universes), ("variables", &variables)] {
        let mut seen = Names::new(names.len(), budget)?;
        for (at, name) in names.iter().enumerate() {
            budget.check()?;
            seen.add(name).map_err(|fault| invalid(format!("in `{list}[{at}]`, {fault}")))?;
        }
    }
    let (guide, types) = (file.guide().map_err(invalid)?, file.types().map_err(invalid)?);
    let (variables, ranges) = file.variables().map_err(invalid)?;
    let (mut spaces, meter) = (Vec::new(), &Meter::new(budget));
    for (id, given) in guide.ids().zip(&file.spaces) {
        budget.reserve(
            size_of_val(&given.nodes[..])
                + given.table.iter().map(|it| 4 * it.len()).sum::<usize>(),
        )?;
        budget.check()?;
        let space = file.space((&guide, id), (&variables, &ranges));
        let mut space =
            space.map_err(|fault| invalid(format!("in `spaces[{}]`, {fault}", id.0)))?;
        space.nodes = children_first(space.nodes, &mut space.cells, variables.len(), meter)?;
        spaces.push(space);
    }
    Ok(TreeAutomaton {
        listed: Listed { spaces, status: file.status.iter().map(|it| it.0).collect() },
        guide: Arc::new(guide),
        universes: universes.into_iter().map(str::to_owned).collect(),
        types,
        variables,
        ranges,
    })
}

impl File {
    fn guide(&self) -> Result<Guide, String> {
        if self.universes.is_empty() || self.spaces.is_empty() {
            return Err("`universes` and `spaces` must not be empty".to_owned());
        } else if self.status.len() != self.spaces[0].states {
            return Err("`status` must have an entry for each state of `spaces[0]`".to_owned());
        }
        let space = |(at, given): (usize, &GivenSpace)| {
            let children = [given.left, given.right].map(SpaceId);
            match children.iter().all(|child| child.index() < self.spaces.len()) {
                true => Ok(Space { name: given.name.clone(), children, universe: None }),
                false => Err(format!("`spaces[{at}]` has a child that does not exist")),
            }
        };
        let spaces = self.spaces.iter().enumerate().map(space).collect::<Result<_, _>>()?;
        let paths = Vec::from_iter(self.universes.iter().map(|it| it.path.clone()));
        spaces::guide(spaces, &paths).map_err(|fault| match fault {
            Fault::Space(at, fault) => format!("`spaces[{at}]` {fault}"),
            Fault::Universe(at, fault) => format!("`universes[{at}]` {fault}"),
        })
    }

    fn types(&self) -> Result<Vec<Type>, String> {
        let component = |GivenComponent { name, path, of }: &GivenComponent| {
            (*of < self.types.len()).then(|| Component {
                name: name.clone(),
                path: path.clone(),
                of: *of,
            })
        };
        let variant = |GivenVariant { name, path, components }: &GivenVariant| {
            let components = components.iter().map(component).collect::<Option<_>>()?;
            Some(Constructor { name: name.clone(), path: path.clone(), components })
        };
        let whole = |(at, GivenType { name, variants }): (usize, &GivenType)| {
            let variants = variants.iter().map(variant).collect::<Option<_>>();
            let fault = || format!("`types[{at}]` has a component whose type does not exist");
            Ok(Type { name: name.clone(), variants: variants.ok_or_else(fault)? })
        };
        self.types.iter().enumerate().map(whole).collect()
    }

    fn variables(&self) -> Result<(Vec<Variable>, Vec<Range>), String> {
        let variable =
            |(at, GivenVariable { name, kind, universes, tree }): (usize, &GivenVariable)| {
                let mut universes = universes.clone();
                universes.sort_unstable();
                universes.dedup();
                let fault = match (kind, universes.last()) {
                    (Kind::Boolean, Some(_)) => "is a Boolean, which lies in no universe",
                    (Kind::Position | Kind::Set, None) => "must lie in some universe",
                    (_, Some(&last)) if last >= self.universes.len() => {
                        "lies in a universe that does not exist"
                    }
                    (Kind::Boolean | Kind::Position, _) if *tree => "is a tree, but no set",
                    _ => {
                        return Ok((
                            Variable { name: name.clone(), kind: *kind },
                            Range { universes, is_value: *tree },
                        ));
                    }
                };
                Err(format!("`variables[{at}]` {fault}"))
            };
        self.variables.iter().enumerate().map(variable).collect()
    }

    /// Its nodes are in the order of the file.
    fn space(
        &self,
        (guide, id): (&Guide, SpaceId),
        (variables, ranges): (&[Variable], &[Range]),
    ) -> Result<ListedSpace, String> {
        let given @ &GivenSpace { states, initial, .. } = &self.spaces[id.index()];
        if initial as usize >= states {
            return Err(format!("`initial` is state {initial}, which does not exist"));
        }
        let columns = given.table.first().map_or(0, Vec::len);
        let sides =
            [("rows", &given.rows, given.table.len()), ("columns", &given.columns, columns)];
        for ((field, classes, count), child) in sides.into_iter().zip(guide.space(id).children) {
            if classes.len() != self.spaces[child.index()].states || classes.is_empty() {
                return Err(format!(
                    "`{field}` must have an entry for each state of `spaces[{}]`",
                    child.0
                ));
            } else if let Some(at) = classes.iter().position(|&class| class as usize >= count) {
                return Err(format!("`{field}[{at}]` lies outside the table"));
            }
        }
        let (links, mut cells) = (Links { states, nodes: &given.nodes }, Vec::new());
        for (row, own) in given.table.iter().enumerate() {
            if own.len() != columns {
                return Err(format!("`table[{row}]` is not as long as `table[0]`"));
            }
            for (column, &link) in own.iter().enumerate() {
                cells.push(
                    links
                        .follow(link)
                        .map_err(|fault| format!("`table[{row}][{column}]` {fault}"))?,
                );
            }
        }
        let nodes = links.nodes(variables.len())?;
        if let Some(at) = first_stray((guide, id), &nodes, (variables, ranges)) {
            let name = &variables[nodes[at].level as usize].name;
            return Err(format!("`nodes[{at}]` tests `{name}`, which has no meaning there"));
        }
        let classes = [given.rows.clone(), given.columns.clone()];
        Ok(ListedSpace { states, initial: StateId(initial), classes, columns, cells, nodes })
    }
}
