//! Counting and sampling.

use std::collections::HashMap;

use mso::{Assignment, Kind, Options, Program, Solver, Value};

use crate::{FORMULAS, automaton, mso, output};

/// The examples of one length, by trying every assignment.
fn examples(formula: &str, length: usize) -> Vec<Assignment> {
    let program: Program = Solver::default().parse(formula).unwrap();
    let mut all = vec![Assignment::new(length)];
    for variable in program.variables() {
        let elements = |bits: usize| (0..length).filter(|at| bits >> at & 1 == 1).collect();
        let values: Vec<Value> = match variable.kind {
            Kind::Boolean => [false, true].map(Value::Boolean).into(),
            Kind::Position => (0..length).map(Value::Position).collect(),
            _ => (0..1 << length).map(|bits| Value::Set(elements(bits))).collect(),
        };
        let extend = |own: Assignment| {
            values.iter().map(move |value| own.clone().with(&variable.name, value.clone()))
        };
        all = all.into_iter().flat_map(extend).collect();
    }
    if let Some((_, rest)) = formula.split_once("alphabet {") {
        let letters: Vec<&str> = rest.split_once('}').unwrap().0.split(", ").collect();
        let words = (0..letters.len().pow(length as u32)).map(|number| {
            let letter = |at| letters[number / letters.len().pow(at) % letters.len()];
            let word: Vec<&str> = (0..length as u32).map(letter).collect();
            word.join(if letters[0].len() > 1 { " " } else { "" })
        });
        let spelled = |word: String| {
            let mut copies = all.clone();
            copies.iter_mut().for_each(|copy| copy.word = Some(word.clone()));
            copies
        };
        all = words.flat_map(spelled).collect();
    }
    all.retain(|assignment| program.main().evaluate(assignment).unwrap() == Some(true));
    all
}

#[test]
fn counts_and_samples_agree_with_brute_force() {
    let options = Options::default();
    for formula in FORMULAS.iter().filter(|formula| !formula.contains("unicode")) {
        let automaton = automaton(formula);
        for length in 0..=3 {
            let examples = examples(formula, length);
            let count = automaton.count(length, &options).unwrap().to_u128();
            assert_eq!(count, Some(examples.len() as u128), "{formula} at length {length}");
            let samples = automaton.sample(length, 30, Some(5), &options).unwrap();
            assert_eq!(samples.len(), if examples.is_empty() { 0 } else { 30 });
            assert!(samples.iter().all(|sample| examples.contains(sample)), "{formula}");
        }
    }
}

#[test]
fn samples_are_uniform() {
    let formula = "m2l-str; alphabet {a, b, c}; var0 f; var1 x; f => a(x) & x > 0;";
    let (examples, draws) = (examples(formula, 3).len(), 20_000);
    let mut seen = HashMap::new();
    for sample in automaton(formula).sample(3, draws, Some(1), &Options::default()).unwrap() {
        *seen.entry(format!("{sample:?}")).or_insert(0.0) += 1.0;
    }
    assert_eq!((examples, seen.len()), (99, 99));
    let expected = draws as f64 / examples as f64;
    let chi_square: f64 =
        seen.values().map(|seen: &f64| (seen - expected).powi(2) / expected).sum();
    // With 98 degrees of freedom, 99.8% of the distribution lies between these.
    assert!((60.0..147.0).contains(&chi_square), "{chi_square}");
}

#[test]
fn large_counts_are_exact() {
    let expected = "1606938044258990275541962092341162602522202993782792835301376\n";
    assert_eq!(output("count - --length 200", "var2 P; true;"), expected);
    let json = output("count - --length 2 --json", "m2l-str; alphabet unicode; true;");
    let count = 1_112_064_u64.pow(2);
    let start =
        format!(r#"{{"file":"<stdin>","name":null,"length":2,"count":"{count}","seconds":"#);
    assert!(json.starts_with(&start) && !json.contains("stats"), "{json}");
    let long = output("count - --length 7000", "var2 A, B, C, D, E, F, G, H, I, J; true;");
    assert_eq!(long, format!("{}\n", num_bigint::BigUint::from(2u8).pow(70_000)));
}

#[test]
fn the_statistics_of_a_count_go_with_its_format() {
    let [json, text] = [" --json", ""]
        .map(|flag| mso(&format!("count - --length 2 --stats{flag}"), "var1 x, y; x < y;"));
    let answer: serde_json::Value = serde_json::from_str(&json.out).unwrap();
    assert!(answer["stats"]["steps"].as_u64() > Some(0) && json.err.is_empty(), "{answer}");
    assert!(text.out == "1\n" && text.err.starts_with("steps: "), "{}", text.err);
}

#[test]
fn a_long_sample_is_spelled_like_a_short_one() {
    for (letters, gap) in [("a, b", ""), ("a, bc", " ")] {
        let formula = format!("m2l-str; alphabet {{{letters}}}; all1 x: a(x);");
        assert_eq!(output("sample - --length 9000", &formula), ["a"; 9000].join(gap) + "\n");
    }
}

#[test]
fn a_wide_letter_is_the_bits_of_its_rank() {
    let declared = |kind, count| {
        let names = Vec::from_iter((0..count).map(|at| format!("v{at}")));
        automaton(&format!("{kind} {}; true;", names.join(",")))
    };
    let draw = |automaton: mso::Automaton, length| {
        automaton.sample(length, 1, Some(7), &Options::default()).unwrap().remove(0)
    };
    // Both have 2^2500 examples, so they draw the same rank.
    let (wide, long) = (draw(declared("var0", 2500), 0), draw(declared("var2", 1), 2500));
    let ones = (0..2500).filter(|at| wide.get(&format!("v{at}")) == Some(&Value::Boolean(true)));
    assert_eq!(long.get("v0"), Some(&Value::Set(ones.collect())));
}

#[test]
fn the_password_policy() {
    assert_eq!(output("count formulas/password.mso --length 4", ""), "10058880\n");
    let draw = || output("sample formulas/password.mso --length 11 -n 200", "");
    let passwords = draw();
    assert_eq!(passwords.lines().count(), 200);
    for password in passwords.lines() {
        let count = |class: fn(&u8) -> bool| password.bytes().filter(class).count();
        assert_eq!((password.len(), count(u8::is_ascii_graphic)), (11, 11));
        assert!(count(u8::is_ascii_alphabetic) >= 2 && count(u8::is_ascii_digit) >= 1);
        assert!(count(|&c| c.is_ascii_punctuation() && c != b'_') >= 1);
    }
    assert_ne!(passwords, draw());
}

/// ChaCha20's key stream for the zero key begins with the words ade0b876, 903df1a0, e56a5d40 and
/// 28bd8653. There are 255 examples, so the ranks are their top bytes.
#[test]
fn a_seed_fixes_the_samples_for_good() {
    let samples = output("sample - --length 8 -n 4 --seed 0", "var2 P; P ~= {0,...,7};");
    assert_eq!(samples, "P={0,2,4,5,7}\nP={0,3}\nP={0,1,2,5,7}\nP={2,4}\n");
}

#[test]
fn each_sample_is_one_line() {
    let formula = r#"m2l-str; alphabet ascii; var1 x; var0 b; b & x = 1 & matches("\n\x1b\\");"#;
    assert_eq!(output("sample - --length 3", formula), "\\n\\u{1b}\\\tx=1 b=true\n");
    let json = r#"{"length":3,"values":{"x":1,"b":true},"word":"\n\u001b\\"}"#;
    assert_eq!(output("sample - --length 3 --json", formula).trim_end(), json);
}

#[test]
fn no_example_is_a_no() {
    let run = mso("sample - --length 3", "var1 x; x = 3;");
    assert_eq!(
        (run.code, &*run.out, &*run.err),
        (1, "", "the formula has no example of length 3\n")
    );
    assert_eq!(output("count - --length 3", "var1 x; x = 3;"), "0\n");
}

#[test]
fn limits_hold() {
    for command in ["count", "sample"] {
        let formula = "var2 P, Q; P sub Q;";
        assert_eq!(mso(&format!("{command} - --length 20000000 --timeout 0.2"), formula).code, 3);
        assert_eq!(mso(&format!("{command} - --length 20000001"), formula).code, 2);
    }
}
