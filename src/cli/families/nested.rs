//! Closed WS1S formulas with a long prefix of quantifiers, after the benchmarks of the solvers
//! that avoid building automata.

use super::conjunction;

/// Binds k variables in blocks of alternating kind. All blocks but the last have one variable.
fn prefix(order: u8, k: u32, blocks: u32, is_universal: impl Fn(u32) -> bool) -> String {
    let letter = if order == 1 { 'x' } else { 'X' };
    let block = |first| {
        let last = if first == blocks { k } else { first };
        let names = Vec::from_iter((first..=last).map(|i| format!("{letter}{i}"))).join(", ");
        format!("{}{order} {names}:", if is_universal(first) { "all" } else { "ex" })
    };
    Vec::from_iter((1..=blocks).map(block)).join(" ")
}

/// Under an innermost `ex` the clauses are negated, since they are trivial to satisfy.
pub(super) fn horn(
    logic: &str,
    order: u8,
    k: u32,
    alternations: u32,
    clauses: impl Iterator<Item = String>,
) -> String {
    let is_universal = |block| block % 2 == 1;
    let prefix = prefix(order, k, alternations, is_universal);
    let sign = if is_universal(alternations) { ' ' } else { '~' };
    format!("{logic};\nex2 X: {prefix}\n  {sign}({});\n", conjunction(clauses))
}

pub(super) fn neighbours(
    k: u32,
    clause: impl Fn(u32, u32) -> String,
) -> impl Iterator<Item = String> {
    (1..k).map(move |i| clause(i, i + 1))
}

pub(super) fn horn_in(k: u32, alternations: u32) -> String {
    horn("ws1s", 1, k, alternations, neighbours(k, |i, j| format!("(x{i} in X => x{j} in X)")))
}

pub(super) fn horn_sub(k: u32, alternations: u32) -> String {
    horn("ws1s", 2, k, alternations, neighbours(k, |i, j| format!("(X{i} sub X => X{j} sub X)")))
}

pub(super) fn horn_sub_distinct(k: u32, alternations: u32) -> String {
    let clause = |i, j| format!("(X{i} sub X & X{i} ~= X{j} => X{j} sub X)");
    horn("ws1s", 2, k, alternations, neighbours(k, clause))
}

pub(super) fn horn_sub_strict(k: u32, alternations: u32) -> String {
    let clause = |i, j| format!("(X{i} sub X & X{i} sub X{j} & X{i} ~= X{j} => X{j} sub X)");
    horn("ws1s", 2, k, alternations, neighbours(k, clause))
}

pub(super) fn horn_trans(k: u32, alternations: u32) -> String {
    let triples = (1..=k).flat_map(|a| (1..=k).flat_map(move |b| (1..=k).map(move |c| (a, b, c))));
    let clauses = triples
        .filter(|(a, b, c)| a != b && b != c && a != c)
        .map(|(a, b, c)| format!("(X{a} sub X{b} & X{b} sub X{c} => X{a} sub X{c})"));
    horn("ws1s", 2, k, alternations, clauses.chain((1..=k).map(|i| format!("X{i} sub X"))))
}

/// k sets, whose last block is existential, and then `inner` over a clause for each set.
fn sets(k: u32, blocks: u32, inner: &str, clause: impl Fn(u32) -> String) -> String {
    let prefix = prefix(2, k, blocks, |block| (blocks - block) % 2 == 1);
    format!("ws1s;\n{prefix} {inner}({});\n", conjunction((1..=k).map(clause)))
}

pub(super) fn set_closed(k: u32, alternations: u32) -> String {
    let clause = |i| format!("(x in X{i} & x <= y & y <= z & z in X{i} => y in X{i})");
    sets(k, alternations - 1, "all1 x: ex1 y, z:\n  ~", clause)
}

pub(super) fn set_obvious(k: u32, alternations: u32) -> String {
    sets(k, alternations, "all2 X:\n   ", |i| format!("(X sub X{i} & X ~= X{i} => ~(X{i} sub X))"))
}

pub(super) fn set_singletons(k: u32, alternations: u32) -> String {
    sets(k, alternations, "all1 x, y:\n   ", |i| format!("(x in X{i} & y in X{i} => x = y)"))
}
