//! What is written can be read back.

use mso::{Automaton, Format, Options};

use crate::{FORMULAS, automaton, chain, output, written};

#[test]
fn json_loses_nothing() {
    for formula in FORMULAS {
        let automaton = automaton(formula);
        let json = written(&automaton, Format::Json);
        assert_eq!(json.parse::<Automaton>().unwrap(), automaton, "{formula}");
    }
}

#[test]
fn json_keeps_its_documented_form() {
    let expected = concat!(
        r#"{"format":"mso-automaton","version":1,"variables":[{"name":"P","kind":"set"}],"#,
        r#""alphabet":null,"start":{"state":0},"states":[{"status":"accepting","next":{"node":0}},"#,
        r#"{"status":"rejecting","next":{"state":1}}],"#,
        r#""nodes":[{"bit":0,"low":{"state":0},"high":{"state":1}}]}"#,
        "\n"
    );
    assert_eq!(output("dfa - --json", "var2 P; empty(P);"), expected);
}

#[test]
fn monas_format_keeps_the_language() {
    for formula in FORMULAS.iter().filter(|formula| !formula.contains("alphabet")) {
        let file = output("dfa - --format mona", formula);
        let direct = output("minimize -", &output("dfa - --format json", formula));
        assert_eq!(output("minimize -", &file), direct, "{formula}");
        assert_eq!(file.parse::<Automaton>().unwrap().states(), automaton(formula).states());
    }
}

#[test]
fn an_initial_state_can_be_entered_again() {
    let file = "MONA DFA number of variables: 1 variables: P orders: 2 states: 3 initial: 2
        bdd nodes: 3 final: 0 -1 1 behaviour: 0 1 0 bdd: 0 2 1 -1 1 0 -1 2 0 end";
    let automaton: Automaton = file.parse().unwrap();
    assert_eq!(automaton.states(), 2);
    assert_eq!(automaton.count(5, &Options::default()).unwrap().to_u128(), Some(1));
}

#[test]
fn deep_diagrams_do_not_overflow_the_stack() {
    let automaton: Automaton = chain(100_000).parse().unwrap();
    assert_eq!(written(&automaton, Format::Json).parse::<Automaton>().unwrap(), automaton);
    assert!(written(&automaton, Format::Text).contains("P198 & …\n"));
    let sample = automaton.sample(1, 1, Some(0), &Options::default()).unwrap();
    assert!(sample[0].values.iter().all(|(_, value)| value.to_string() == "{0}"));
}

#[test]
fn output_goes_to_the_named_file() {
    let path = format!("{}/automaton.dot", env!("CARGO_TARGET_TMPDIR"));
    let arguments = ["dfa", "-e", FORMULAS[3], "--format", "dot", "-o", &path];
    let run =
        std::process::Command::new(env!("CARGO_BIN_EXE_mso")).args(arguments).output().unwrap();
    assert!(run.status.success() && run.stdout.is_empty());
    assert_eq!(
        std::fs::read_to_string(path).unwrap(),
        written(&automaton(FORMULAS[3]), Format::Dot)
    );
}
