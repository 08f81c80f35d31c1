//! WS2S formulas with a long prefix of quantifiers.

use super::conjunction;
use super::nested::{horn, neighbours};

/// The only example of least depth is the path `root`, `root.0`, `root.0.1`, `root.0.1.0`, ….
pub(super) fn zigzag(k: u32) -> String {
    let prefix = Vec::from_iter((1..=k).map(|i| format!("ex1 x{i}:"))).join(" ");
    let turns = neighbours(k, |i, j| format!("x{i}.{} <= x{j}", j % 2));
    let marks = (1..=k).map(|i| format!("x{i} in A"));
    let body = conjunction(turns.chain(marks).chain([format!("(y in A => y <= x{k})")]));
    format!("ws2s;\nvar2 A;\n{prefix} all1 y:\n    {body};\n")
}

pub(super) fn horn_children(k: u32, alternations: u32) -> String {
    let clause = |i, j| format!("(X{i} sub X => X{j}.0 sub X | X{j}.1 sub X)");
    horn("ws2s", 2, k, alternations, neighbours(k, clause))
}
