//! The tutorial and the README show what their commands print.
#![cfg(unix)]

use crate::support::Sandbox;

/// Runs the commands of each `console` block that is about the arbiter, and counts the blocks.
fn check(page: &str) -> usize {
    let arbiter = include_str!("../../formulas/arbiter.mso");
    let sandbox = Sandbox::new().with("formulas/arbiter.mso", arbiter);
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let blocks =
        Vec::from_iter(blocks.filter(|it| it.contains("arbiter.mso") || it.contains("mine.mso")));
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
    assert_eq!(check(tutorial), 4);
    assert_eq!(check(include_str!("../../README.md")), 1);
    let (_, program) = include_str!("../../formulas/arbiter.mso").split_once("\n\n").unwrap();
    assert!(tutorial.contains(program));
}
