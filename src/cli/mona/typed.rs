//! Witnesses as values of recursive types, as MONA prints them.

use std::io::{self, Write};

use crate::answer::{Assignment, Node, Value};
use crate::cli::typed_values::spell_typed;
use crate::limits::Budget;
use crate::logic::{Forest, Range};

/// Writes a line for each variable.
pub(super) fn write_typed(
    forest: &Forest,
    ranges: &[Range],
    witness: &Assignment,
    budget: &Budget,
    out: &mut dyn Write,
) -> io::Result<()> {
    for ((name, value), range) in witness.values.iter().zip(ranges) {
        write!(out, " {name} = ")?;
        match value {
            Value::Node(node) => write!(out, "{}", place(forest, node).as_deref().unwrap_or("?"))?,
            Value::Nodes(nodes) if range.is_value => {
                let spelled = spell_typed(nodes, forest, budget).map_err(io::Error::other)?;
                let text = spelled.and_then(|spelled| {
                    let (top, value) = (nodes.first()?, spelled.split_once(':')?.1);
                    let dot = if top.path.is_empty() { "" } else { "." };
                    Some(format!("{}{dot}{}", place(forest, top)?, value.replace(' ', "")))
                });
                write!(out, "{}", text.as_deref().unwrap_or("?"))?;
            }
            Value::Nodes(nodes) => {
                write!(out, "{{")?;
                for (at, place) in nodes.iter().filter_map(|node| place(forest, node)).enumerate() {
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

/// A node that has a type, as its universe and the variants and components that lead to it.
fn place(forest: &Forest, node: &Node) -> Option<String> {
    let (typing, mut steps) = (forest.typing.as_deref()?, Vec::new());
    let mut space = forest.root_space(forest.universe_named(node.universe())?);
    for &side in &node.path {
        steps.extend(typing.variant_at(space).into_iter().chain(typing.component_at(space, side)));
        space = forest.guide.child(space, side);
    }
    typing.type_at(space).map(|_| format!("{}:{}", node.universe(), steps.join(".")))
}
