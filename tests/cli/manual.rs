//! The tutorial, the README and the pages on other topics show what their commands print.
#![cfg(unix)]

use crate::support::Sandbox;

/// Runs the commands of each `console` block that is wanted, and counts the blocks.
fn check(page: &str, is_wanted: fn(&str) -> bool) -> usize {
    let arbiter = include_str!("../../formulas/arbiter.mso");
    let sandbox = Sandbox::new()
        .with("formulas/arbiter.mso", arbiter)
        .with("formulas/tree-lock.mso", include_str!("../../formulas/tree-lock.mso"))
        .with("formulas/red-black.mso", include_str!("../../formulas/red-black.mso"));
    check_in(&sandbox, page, is_wanted)
}

fn check_in(sandbox: &Sandbox, page: &str, is_wanted: fn(&str) -> bool) -> usize {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let blocks = Vec::from_iter(blocks.filter(|it| is_wanted(it)));
    for block in &blocks {
        let (commands, shown): (Vec<&str>, Vec<&str>) =
            block.split_inclusive('\n').partition(|line| line.starts_with("$ "));
        let script = String::from_iter(commands.iter().map(|line| &line[2..]));
        let run = sandbox.shell(&format!("mso() {{ \"$0\" \"$@\" 2>&1; }}\n{script}"));
        assert_eq!(run.stdout, shown.concat(), "{script}");
    }
    blocks.len()
}

#[test]
fn the_tutorial_and_the_readme_are_true() {
    let tutorial = include_str!("../../docs/tutorial.md");
    let has_arbiter = |it: &str| it.contains("arbiter.mso") || it.contains("mine.mso");
    assert_eq!(check(tutorial, has_arbiter), 6);
    assert_eq!(check(include_str!("../../README.md"), has_arbiter), 1);
    let (_, program) = include_str!("../../formulas/arbiter.mso").split_once("\n\n").unwrap();
    assert!(tutorial.contains(program));
}

#[test]
fn what_is_shown_of_transducers_is_true() {
    let page = include_str!("../../docs/transducers.md");
    assert_eq!(check_in(&crate::transducers::sandbox(), page, |_| true), 1);
    let numbering = page.split("## Files\n\n```\n").nth(1).unwrap().split("```").next().unwrap();
    let run =
        Sandbox::new().with("a.st", numbering).feed(&["transducer", "run", "a.st"], b"a\n\nb");
    assert_eq!(run.exits(0).stdout, "1: a\n2:\n3: b\n");
}

#[test]
fn what_is_shown_of_temporal_formulas_is_true() {
    assert_eq!(check(include_str!("../../docs/temporal.md"), |_| true), 3);
}

#[test]
fn what_is_shown_of_trees_is_true() {
    assert_eq!(check(include_str!("../../docs/trees.md"), |_| true), 4);
    assert_eq!(check(include_str!("../../docs/commands.md"), |it| it.contains("ws2s")), 1);
}
