//! Labels of any length in what Graphviz must read.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::output;

/// From each writer, a graph with a label of over 16,384 bytes, and a part of that label.
fn graphs() -> [(String, String); 5] {
    let long = format!("L{}", "_".repeat(17_000));
    let on_words = format!("var2 {long}; 0 in {long};");
    let on_trees = format!("ws2s; var2 {long}; root in {long};");
    let transducer = format!("input u8; output u8; start {long}; end {long};");
    // An edge has a column for each of its 2^14 paths.
    let sets = Vec::from_iter((0..15).map(|at| format!("P{at}")));
    let parity = format!("var2 {}; 0 in {};", sets.join(", "), sets.join(" <=> 0 in "));
    [
        (output("dfa --format dot -", &on_words), long.clone()),
        (output("transducer minimize --format dot -", &transducer), long.clone()),
        (output("sat --format dot -", &on_trees), "L___".to_owned()),
        (output("mona -gs -", &on_trees), long),
        (output("mona -gw -", &parity), " 0".repeat(8191)),
    ]
}

#[test]
fn a_long_label_is_a_sum_of_short_strings() {
    for (graph, label) in graphs() {
        let longest =
            graph.split('"').skip(1).step_by(2).flat_map(|it| it.split('\\')).map(str::len);
        assert!(longest.max().unwrap() < 16_380, "{graph:.40}");
        assert!(graph.replace(r#"" + ""#, "").contains(&label), "{graph:.40}");
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_a_long_label_whole() {
    for (graph, label) in graphs() {
        // It parses a graph and prints it again.
        let mut nop = Command::new("nop");
        let mut nop = nop.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        nop.stdin.take().unwrap().write_all(graph.as_bytes()).unwrap();
        let read = String::from_utf8(nop.wait_with_output().unwrap().stdout).unwrap();
        assert!(read.replace("\\\n", "").contains(&label), "{graph:.40}");
    }
}
