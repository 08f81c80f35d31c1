//! Damaged automaton files are errors that say where the damage is.

use mso::{Automaton, Format, Options};

use crate::{FORMULAS, automaton, chain, mso, written};

const PLAIN: &str = "2 4\n0\n1\n1\n0\n2\na\nb\n0 1 a\n0 0 b\n1 1 a\n1 0 b";

fn fault(file: &str, from: &str, to: &str) -> String {
    assert!(file.contains(from), "{from}");
    let error = file.replacen(from, to, 1).parse::<Automaton>().unwrap_err();
    error.to_string().trim_start_matches("<text>:").trim().to_owned()
}

#[test]
fn in_monas_format() {
    let unordered = "this node leads to one that does not test a later variable";
    for (from, to, expected) in [
        ("MONA DFA", "MONA GTA", "1:6: expected `MONA DFA`"),
        ("P1", "P0", "3:15: the name `P0` is used twice"),
        (" P1", "", "4:1: expected a variable's name"),
        ("2 2\n", "2 3\n", "4:11: expected an order, from 0 to 2"),
        (
            "states: 3",
            "states: 99999999999999999999",
            "5:9: the file is too short for this many states",
        ),
        ("states: 3", "states: -3", "5:9: expected the number of states"),
        ("initial: 0", "initial: 3", "6:10: expected a state, from 0 to 2"),
        ("nodes: 4", "nodes: 5", "15:1: expected 5 nodes, not 4"),
        ("0 -1 1", "0 2 1", "8:10: expected a state's status: 1, -1 or 0"),
        (" 1 2 3", " 2 2 3", "12:2: expected -1 or a variable, from 0 to 1"),
        (" 1 2 3", " 1 2 4", "12:6: expected a node, from 0 to 3"),
        (" 1 2 3", " 1 2 0", &format!("12:2: {unordered}")),
        (" 1 2 3", " 0 2 3", &format!("11:2: {unordered}")),
        ("end", "end end", "15:5: expected the end of the file"),
    ] {
        assert_eq!(fault(&chain(2), from, to), expected);
    }
}

#[test]
fn in_a_plain_list() {
    for (from, to, expected) in [
        ("2 4", "2 3", "1:3: expected 4 transitions"),
        ("1\n1\n0", "1\n1\n1", "5:1: state 1 is listed twice"),
        ("2\na\nb", "0", "6:1: expected at least one label"),
        ("0 0 b", "0 0 a", "10:5: state 0 has two transitions on `a`"),
        ("0 0 b", "0 0 c", "10:5: expected one of the listed labels"),
        ("0 0 b", "0 2 b", "10:3: expected a state, from 0 to 1"),
    ] {
        assert_eq!(fault(PLAIN, from, to), expected);
    }
}

#[test]
fn in_json() {
    let json = written(&automaton("var2 P; empty(P);"), Format::Json);
    for (from, to, expected) in [
        (r#""version":1"#, r#""version":2"#, "only version 1 is known, not 2"),
        ("mso-automaton", "other", r#"expected "mso-automaton""#),
        (r#""P""#, r#""P\tQ""#, "in `variables[0]`, a name must have"),
        ("null", "[]", "`alphabet` must be"),
        ("null", r#"["P"]"#, "in `alphabet[0]`, the name `P` is used twice"),
        (r#""bit":0"#, r#""bit":1"#, "`nodes[0]` tests bit 1, which does not exist"),
        (r#"{"node":0}"#, r#"{"node":1}"#, "`states[0]` leads to node 1, which does not exist"),
        (r#""low":{"state":0}"#, r#""low":{"node":0}"#, "`nodes[0]` leads to a node that does not"),
        ("accepting", "final", "unknown variant `final`"),
    ] {
        let fault = fault(&json, from, to);
        assert!(fault.contains(expected), "{fault}");
    }
}

fn files() -> Vec<String> {
    let automata = [automaton(FORMULAS[4]), automaton(FORMULAS[9])];
    let both = |automaton| [Format::Json, Format::Mona].map(|format| written(automaton, format));
    automata.iter().flat_map(both).chain([PLAIN.to_owned()]).collect()
}

#[test]
fn every_truncation_is_a_located_error() {
    for file in files() {
        for end in 0..file.trim_end().len() {
            let error = file[..end].parse::<Automaton>().unwrap_err();
            assert!(error.diagnostic().place.is_some(), "{error}");
        }
    }
}

#[test]
fn a_changed_file_is_refused_or_usable() {
    let (mut random, mut usable) = (fastrand::Rng::with_seed(1), 0);
    for file in files() {
        let digits: Vec<usize> = file.match_indices(char::is_numeric).map(|(at, _)| at).collect();
        for _ in 0..150 {
            let (at, mut changed) = (*random.choice(&digits).unwrap(), file.clone());
            changed.replace_range(at..=at, &random.u8(..6).to_string());
            let Ok(automaton) = changed.parse::<Automaton>() else { continue };
            assert_eq!(written(&automaton, Format::Json).parse::<Automaton>().unwrap(), automaton);
            assert!(written(&automaton, Format::Svg).ends_with("</svg>\n"));
            let options = Options::default();
            let has_examples = automaton.count(3, &options).unwrap().to_u128() != Some(0);
            assert_eq!(
                automaton.sample(3, 1, Some(0), &options).unwrap().len(),
                usize::from(has_examples)
            );
            usable += 1;
        }
    }
    assert!(usable > 100, "{usable}");
}

#[test]
fn a_word_or_string_has_a_limit() {
    let long = "0".repeat((4 << 20) + 1);
    let json = format!(r#"{{"a":"\\", "b":"\"{long}"}}"#);
    for (file, column) in [(json, 16), (format!("MONA DFA {long}"), 10), (long, 1)] {
        let expected =
            format!("<text>:1:{column}: this word or string is longer than the limit of 4 MiB");
        assert_eq!(file.parse::<Automaton>().unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_formula_is_no_automaton() {
    let run = mso("minimize -", "var1 x; x = 0;");
    assert_eq!((run.code, run.out.as_str()), (2, ""));
    assert!(run.err.contains("expected an automaton"), "{}", run.err);
}
