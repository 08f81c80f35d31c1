//! Chains of positions. Their minimal automata are small, but those of their subformulas are not.
//!
//! The first four are from D'Antoni and Veanes, "Minimization of Symbolic Automata".

use super::conjunction;

fn positions(k: u32) -> String {
    Vec::from_iter((1..=k).map(|i| format!("ex1 x{i}:"))).join(" ")
}

fn links(k: u32) -> impl Iterator<Item = String> {
    (2..=k).map(|i| format!("x{} < x{i}", i - 1))
}

fn marked_chain(k: u32) -> String {
    let marks = (1..=k).map(|i| format!("x{i} in A"));
    format!("{}\n    {}", positions(k), conjunction(links(k).chain(marks)))
}

pub(super) fn plain(k: u32) -> String {
    format!("m2l-str;\n{}\n    {};\n", positions(k), conjunction(links(k)))
}

pub(super) fn marked(k: u32) -> String {
    format!("m2l-str;\nvar2 A;\n{};\n", marked_chain(k))
}

pub(super) fn marked_other(k: u32) -> String {
    format!("m2l-str;\nvar2 A, C;\n({})\n& ex1 y: y in C & y notin A;\n", marked_chain(k))
}

pub(super) fn guarded(k: u32) -> String {
    let link = |i| format!("((x{i} < x{} & x{i} in A) | x{i} in C)", i + 1);
    let links = conjunction((1..k).map(link));
    format!("m2l-str;\nvar2 A, C;\n({}\n    {links})\n& ex1 y: y in C;\n", positions(k))
}

pub(super) fn negated(k: u32, alternations: u32) -> String {
    let quantifier = |i| format!("{}ex1 x{i}:", if i + alternations > k { "~" } else { "" });
    let prefix = Vec::from_iter((1..=k).map(quantifier)).join(" ");
    format!("ws1s;\n{prefix}\n    {};\n", conjunction(links(k)))
}

/// Nested "eventually" and "next", in the shape that translators from LTLf give them.
pub(super) fn errands(k: u32) -> String {
    let mut text = String::from(
        "var2 $ where ~ex1 p where true: p notin $ & p + 1 in $;\n\
         allpos $;\n\
         var2 S0, S1, S2, S3, S4, T0, T1;\n",
    );
    for i in 1..=k {
        let (visit, action, place, task) = (format!("v{i}"), format!("u{i}"), 3 * i % 5, i % 2);
        let since = if i == 1 { "0 <=".into() } else { format!("u{} <", i - 1) };
        text += &format!(
            "(ex1 {visit}: {visit} in $ & {since} {visit} & {visit} <= max($) & {visit} in S{place} &\n\
             (ex1 {action}: {action} in $ & {action} = {visit} + 1 & {action} in T{task} &\n"
        );
    }
    text + "true" + &"))".repeat(k as usize) + ";\n"
}
