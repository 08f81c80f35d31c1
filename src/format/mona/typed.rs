//! Witnesses as values of recursive types, as MONA prints them.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::answer::{Assignment, Node, Value};
use crate::logic::{Forest, Range, Type, deeper};
use crate::tree::Side;

/// Writes a line for each variable.
pub(super) fn write_typed(
    forest: &Forest,
    ranges: &[&Range],
    witness: &Assignment,
    out: &mut dyn Write,
) -> io::Result<()> {
    for ((name, value), range) in witness.values.iter().zip(ranges) {
        write!(out, " {name} = ")?;
        match value {
            Value::Node(node) => {
                write!(out, "{}", typed(forest, node).map_or("?".into(), |it| it.0))?
            }
            Value::Nodes(nodes) if range.is_value => {
                match nodes.first().and_then(|top| Some((top, typed(forest, top)?))) {
                    Some((top, (place, number))) => {
                        write!(out, "{place}{}", if top.path.is_empty() { "" } else { "." })?;
                        let nodes = nodes.iter().map(|node| &node.path[..]).collect();
                        write_value(
                            (&forest.declared.types, &nodes),
                            number,
                            &mut top.path.clone(),
                            out,
                        )?;
                    }
                    None => write!(out, "?")?,
                }
            }
            Value::Nodes(nodes) => {
                write!(out, "{{")?;
                for (at, (place, _)) in
                    nodes.iter().filter_map(|node| typed(forest, node)).enumerate()
                {
                    write!(out, "{}{place}", if at == 0 { "" } else { "," })?;
                }
                write!(out, "}}")?;
            }
            _ => write!(out, "{value}")?,
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A node that has a type, as its universe and the variants and components that lead to it, and that type.
fn typed(forest: &Forest, node: &Node) -> Option<(String, usize)> {
    let universe = forest.roots.iter().position(|name| name == node.universe())?;
    let (mut number, mut rest, mut steps) =
        (forest.declared.root_types[universe], &node.path[..], Vec::new());
    while !rest.is_empty() {
        let variant =
            forest.declared.types[number].variants.iter().find(|it| rest.starts_with(&it.path))?;
        rest = &rest[variant.path.len()..];
        let component = variant.components.iter().find(|it| rest.starts_with(&it.path))?;
        (number, rest) = (component.of, &rest[component.path.len()..]);
        steps.extend([&*variant.name, &*component.name]);
    }
    Some((format!("{}:{}", node.universe(), steps.join(".")), number))
}

/// Writes the value of that type which the nodes have at `path`.
fn write_value(
    (types, nodes): (&[Type], &FxHashSet<&[Side]>),
    number: usize,
    path: &mut Vec<Side>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let top = path.len();
    let chosen = types[number].variants.iter().find(|variant| {
        path.splice(top.., variant.path.iter().copied());
        nodes.contains(&path[..])
    });
    let Some(variant) = chosen else { return write!(out, "?") };
    write!(out, "{}", variant.name)?;
    for (at, component) in variant.components.iter().enumerate() {
        write!(out, "{}", if at == 0 { "(" } else { "," })?;
        path.splice(top + variant.path.len().., component.path.iter().copied());
        deeper(|| write_value((types, nodes), component.of, path, out))?;
    }
    write!(out, "{}", if variant.components.is_empty() { "" } else { ")" })
}
