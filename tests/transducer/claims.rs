//! Comparisons and checks that need invariants, long words, or care.

use mso::transducer::{Checked, Transducer};
use mso::{Error, Limit, Solver};

use crate::{example, letters, minimize, options, parse};

fn check(transducer: &Transducer, inputs: Option<&str>, outputs: &str) -> Result<Checked, Error> {
    let program = |text: &str| Solver::default().parse(&format!("m2l-str; {text};")).unwrap();
    let inputs = inputs.map(program);
    transducer.check(inputs.as_ref().map(|it| it.main()), program(outputs).main(), &options())
}

fn difference(a: &str, b: &str) -> Option<Vec<u64>> {
    parse(a).difference(&parse(b), &options()).unwrap().map(|found| found.input)
}

const COUNTER: &str = "input u8; output u64; register n: u64 = 0; start s; end s emit n;
    s -> s if x == 10 set n = n + 1; s -> s if x != 10;";

#[test]
fn two_counters_are_compared_without_counting() {
    let other = "input u8; output u64; register m: u64 = 0; start a; end a emit m; end b emit m;
        a -> b set m = m + (x == 10); b -> a set m = if x == 10 { m + 1 } else { m };";
    assert_eq!(difference(COUNTER, other), None);
    assert_eq!(difference(COUNTER, &COUNTER.replace("n: u64", "n: u9")), Some(vec![10; 512]));
}

#[test]
fn counters_that_stay_a_constant_apart_are_compared_without_counting() {
    let ahead = COUNTER.replace("u64 = 0", "u64 = 1").replace("emit n", "emit n - 1");
    assert_eq!(difference(COUNTER, &ahead), None);

    // The first state that has both is reached with many values.
    let from_first = |set: &str, emit: &str| {
        format!(
            "input u8; output u64; register n: u32 = 0; start a; a -> s set n = {set};
            s -> s set n = n + 1; end s emit {emit};"
        )
    };
    let plain = from_first("x", "n");
    assert_eq!(difference(&plain, &from_first("x - 7", "n + 7 & 0xffffffff")), None);
    // The register wraps, but the term that reads it does not.
    assert_eq!(difference(&plain, &from_first("x - 7", "n + 7")), Some(vec![0]));
}

#[test]
fn an_offset_hides_no_equality() {
    let narrow = "input u8; output u8; register a: u32 = 0; register b: u32 = 5; start s; end s;
        s -> s emit a >> 24, b >> 24 set a = a + 1, b = b + 1 & 0xffffffff;";
    assert_eq!(difference(narrow, &narrow.replace("b: u32", "b: u64")), None);

    let twins = "input u8; output u8; register a: u8 = 0; register b: u8 = 0; register c: u8 = 0;
        start s; end p emit a; end q emit a;
        s -> p if x < 128 set a = x, b = x + 1, c = x;
        s -> q if x >= 128 set a = x, b = x + 2, c = x;
        p -> p emit a, b set a = a + 1, b = b + 1, c = c + 1;
        q -> q emit c, b set a = a + 1, b = b + 1, c = c + 1;";
    assert_eq!(minimize(&parse(twins)).states(), 2);
}

#[test]
fn counters_of_different_widths_drift_apart() {
    let counter = |kind: &str, first: u64| {
        let declared = format!("n: {kind} = {first}");
        COUNTER.replace("n: u64 = 0", &declared).replace("emit n", &format!("emit n - {first}"))
    };
    for (a, b) in [(("u4", 3), ("u8", 0)), (("u8", 0), ("u4", 3)), (("u4", 3), ("u4", 0))] {
        assert_eq!(difference(&counter(a.0, a.1), &counter(b.0, b.1)), Some(vec![10; 13]));
    }
}

/// Reads a pair of surrogates in hexadecimal. The diagrams of the character are large.
const SURROGATES: &str = "input char; output char; register w: u16 = 0; register high: u16 = 0;
    register n: u3 = 0; let hex = x in '0'..='9' || x in 'a'..='f';
    let v = w * 16 + if x <= '9' { x - '0' } else { x - 'a' + 10 };
    start s; end t; s -> s if hex && n % 4 < 3 set w = v, n = n + 1;
    s -> s if hex && n == 3 && v in 0xd800..0xdc00 set high = v, w = 0, n = 4;
    s -> t if hex && n == 7 && v in 0xdc00..0xe000 emit 0x10000 + (high - 0xd800 << 10) + (v - 0xdc00);";

#[test]
fn wide_arithmetic_is_decided_as_far_as_an_answer_needs_it() {
    let copy = "input char; output char; start s; end s; s -> s emit x;";
    assert_eq!(difference(SURROGATES, copy), Some(vec![]));
    let wrong = SURROGATES.replace("+ (high - 0xd800 << 10) +", "| (high & 0x3ff) << 10 |");
    assert_eq!(difference(SURROGATES, &wrong).map(|word| word.len()), Some(8));

    // One input in a million refutes this, so no guess at an opaque value finds it.
    let found = check(&parse(SURROGATES), None, "alphabet unicode; ~matches(\"😀\")").unwrap();
    assert_eq!(found.counterexample.unwrap().input, letters("d83dde00"));
}

#[test]
fn a_word_that_was_found_at_random_has_plain_letters() {
    let hash = |term: &str| {
        format!(
            "input char; output u32; register h: u32 = 0; start s; s -> s set h = {term};
            end s emit h;"
        )
    };
    assert_eq!(difference(&hash("h * 31 + x"), &hash("h * 33 + x")), Some(letters("aa")));
}

#[test]
fn a_word_that_was_found_by_running_is_a_shortest() {
    // The divisions are too much for the coarse search. The outputs differ once `n` is `mark`.
    for (kind, mark, length) in [("u1", 9, 3), ("u1", 13, 7), ("u2", 11, 3), ("char", 7, 1)] {
        let side = |mark: u64, more: u64| {
            format!(
                "input {kind}; output u64; register n: u64 = 7; register h: u64 = 2; start s;
                s -> s emit h / 255 + (n == {mark}) set n = n + x, h = (h + x >> n) + h / (n + x + {more});
                end s;"
            )
        };
        assert_eq!(difference(&side(mark, 0), &side(0, 1)).map(|word| word.len()), Some(length));
    }
}

#[test]
fn two_counters_in_decimal_are_compared_without_their_digits() {
    let digits =
        COUNTER.replace("n: u64", "n: u32").replace("emit n", "emit n / 1000 % 10, n / 100 % 10");
    assert_eq!(difference(&digits, &digits), None);
}

#[test]
fn rules_that_a_remainder_keeps_apart_are_not_taken_to_overlap() {
    for value in ["x", "r"] {
        let rules = (1..=20).map(|at| {
            format!("s -> t{at} if {value} % 32 == {at} set r = x; t{at} -> s emit {at};")
        });
        let text = format!(
            "input u9; output u9; register r: u9 = 1; start s; end s; {}",
            String::from_iter(rules)
        );
        assert_eq!(difference(&text, &text), None);
    }
}

#[test]
fn a_limit_that_more_memory_would_not_lift_is_named() {
    let rules = (0..150)
        .map(|at| format!("s{at} -> s{} if (h + {at}) * x == 77 set h = x;", (at + 1) % 150));
    let text = format!(
        "input u64; output u1; register h: u64 = 1; start s0; end s0; {}",
        String::from_iter(rules)
    );
    let error = parse(&text).minimize(&options()).unwrap_err();
    assert!(error.to_string().contains("too hard for diagrams have over 8192 bits"), "{error}");
}

#[test]
fn one_output_may_lag_far_behind() {
    let delayed = |last: &str| {
        let chain = String::from_iter((0..12).map(|at| format!("q{at} -> q{} if x == 7;", at + 1)));
        format!("input u8; output u8; start q0; {chain} end q12 emit {}{last};", "7, ".repeat(11))
    };
    let prompt =
        delayed("7").replace("if x == 7", "if x == 7 emit x").replace("q12 emit 7,", "q12; #");
    assert_eq!(difference(&prompt, &delayed("7")), None);
    assert_eq!(difference(&prompt, &delayed("8")), Some(vec![7; 12]));

    let buffered = "input char; output char; register last: char = 'a'; start empty; end empty;
        empty -> full set last = x; full -> full emit last set last = x; end full emit last;";
    let direct = "input char; output char; start s; end s; s -> s emit x;";
    assert_eq!(difference(buffered, direct), None);
    assert_eq!(
        difference(&buffered.replace("last: char", "last: u16"), direct),
        Some(vec![0x10000])
    );
}

#[test]
fn outputs_that_drift_apart_only_before_a_rejection_do_not_count() {
    let flagging = "input u8; output u8; register bad: u1 = 0; start s; end s if bad == 0;
        s -> s if x < 128 emit x; s -> s if x >= 128 set bad = 1;";
    assert_eq!(difference(flagging, &flagging.replace("set bad", "emit x set bad")), None);
}

#[test]
fn a_fusion_has_no_more_registers_than_a_file_may() {
    let registers = String::from_iter((0..501).map(|at| format!("register r{at}: u1 = 0;")));
    let all = Vec::from_iter((0..501).map(|at| format!("r{at} = x"))).join(", ");
    let wide = parse(&format!(
        "input u1; output u1; {registers} start s; end s; s -> s emit x set {all};"
    ));
    assert!(wide.then(&wide, &options()).unwrap_err().to_string().contains("limit of 1000"));
}

#[test]
fn what_is_no_function_is_an_error() {
    let two = parse(
        "input u8; output u8; start s; end t; s -> t if x < 9 emit 1; s -> t if x > 7 emit 2;",
    );
    let error = two.difference(&two, &options()).unwrap_err().to_string();
    assert_eq!(error, "`<text>` is no function: on [8] it gives both [1] and [2]");
    let error = two.difference(&parse(COUNTER), &options()).unwrap_err().to_string();
    assert!(error.starts_with("the types differ"), "{error}");
}

#[test]
fn a_check_sees_through_registers() {
    let numbered = "input char; output char; register n: u32 = 0; start s; end s;
        s -> s emit '0' + n set n = if n == 9 { 0 } else { n + 1 };";
    let digits = "alphabet unicode; matches(\"[0-9]*\")";
    assert_eq!(check(&parse(numbered), None, digits).unwrap().counterexample, None);
    let found = check(&parse(&numbered.replace("== 9", "== 10")), None, digits)
        .unwrap()
        .counterexample
        .unwrap();
    assert_eq!((found.input, found.output), (letters(&"a".repeat(11)), letters("0123456789:")));

    let lines = "alphabet ascii; matches(\"([A-Za-z0-9+/=]{1,76}\\n)*\")";
    let base64 = example("base64-encode").then(&example("wrap"), &options()).unwrap();
    let checked = check(&base64, None, lines).unwrap();
    assert_eq!((checked.counterexample, checked.warning), (None, None));
    let found = check(&base64, None, &lines.replace("76", "75")).unwrap().counterexample.unwrap();
    assert_eq!(found.input.len(), 55);
}

#[test]
fn a_formula_on_the_input_narrows_the_claim() {
    let (sanitizer, safe) =
        (example("strip-parents"), "alphabet unicode; ~matches(\"(?s).*[.][.]/.*\")");
    let single_dots = "alphabet unicode; ~matches(\"(?s).*[.][.][.].*\")";
    assert!(check(&sanitizer, None, safe).unwrap().counterexample.is_some());
    assert_eq!(check(&sanitizer, Some(single_dots), safe).unwrap().counterexample, None);
}

#[test]
fn an_output_on_which_the_formula_is_not_true_refutes_it() {
    let refuting = |transducer: &Transducer, inputs, outputs| {
        let checked = check(transducer, inputs, outputs).unwrap();
        assert_eq!(checked.holds, checked.counterexample.is_none());
        checked.counterexample.map(|found| found.input)
    };
    let escape = &example("html-escape");
    let ascii = "alphabet ascii; all1 p: ~letter(p, \"<\")";
    assert_eq!(refuting(escape, None, ascii), Some(vec![0x80]));
    assert_eq!(refuting(escape, Some("alphabet ascii; true"), ascii), None);
    let late = parse(include_str!("../faults/late-leak.st"));
    assert_eq!(refuting(&late, None, ascii).unwrap().len(), 71);

    let copy = &example("copy");
    let broken = "alphabet unicode; assert ~letter(0, \"a\"); true";
    assert_eq!(refuting(copy, None, broken), Some(letters("a")));
    let some = "alphabet unicode; ex1 p: p = p";
    assert_eq!(refuting(copy, None, some), Some(Vec::new()));
    let hidden =
        "alphabet unicode; ~letter(0, \"<\") & all1 p where letter(p, \"<\") & p > 0: false";
    assert_eq!(refuting(copy, None, hidden), Some(letters("<")));
    // The empty input meets a claim about all of its letters.
    let digits = "alphabet unicode; all1 p: letter(p, \"[0-9]\")";
    assert_eq!(
        refuting(copy, Some(digits), "alphabet unicode; matches(\"[0-9]+\")"),
        Some(Vec::new())
    );
}

#[test]
fn a_claim_about_no_input_is_not_proved() {
    let never = Solver::default().parse("m2l-str; alphabet ascii; false;").unwrap();
    let checked = example("copy").check(Some(never.main()), never.main(), &options()).unwrap();
    assert!(!checked.holds && checked.counterexample.is_none());
    assert!(checked.warning.unwrap().message.contains("vacuous"));
    let mut lenient = options();
    lenient.allow_vacuous = true;
    assert!(example("copy").check(Some(never.main()), never.main(), &lenient).unwrap().holds);
    // It takes long words to see that this one never ends.
    let odd =
        "input u8; output u8; register n: u8 = 0; start s; s -> s set n = n + 2; end s if n == 7;";
    assert!(!check(&parse(odd), None, "alphabet ascii; true").unwrap().holds);
}

#[test]
fn a_dot_must_say_whether_it_matches_a_newline() {
    let lines = parse("input char; output char; start s; s -> s emit x; end s emit '\\n';");
    let error = check(&lines, None, r#"alphabet unicode; ~matches("a|.*<.*")"#).unwrap_err();
    assert_eq!(error.diagnostic().place.as_ref().unwrap().column, 40);
    assert!(
        error
            .diagnostic()
            .help
            .as_ref()
            .unwrap()
            .contains(r"(?s)` to let it match one, or write `[^\n]")
    );
    assert!(
        check(&lines, Some(r#"alphabet unicode; letter(0, ".")"#), "alphabet unicode; true")
            .is_err()
    );
    assert!(!check(&lines, None, r#"alphabet unicode; ~matches("(?s).*<.*")"#).unwrap().holds);
    assert!(check(&lines, None, r#"alphabet unicode; ~matches("[.]\.[^\n]")"#).unwrap().holds);
}

#[test]
fn a_formula_must_be_closed_and_about_text() {
    let error = |outputs| check(&example("html-escape"), None, outputs).unwrap_err().to_string();
    assert_eq!(error("alphabet {a, b}; true"), "`<text>` is not about text");
    assert_eq!(error("alphabet ascii; var1 p; p = p"), "`<text>` has the free variable `p`");
}

/// Diagrams of its product blow up.
pub const PRODUCT: &str = "input u32; output u32; register a: u32 = 0; register b: u32 = 0;
    start first; first -> second set a = x; second -> third set b = x;
    third -> left if x == 0; third -> right if x != 0;
    end left emit (a + 1) * b; end right emit a * b + b;";

#[test]
fn without_a_solver_a_product_is_left_alone() {
    let minimal = parse(PRODUCT).minimize(&options()).unwrap();
    assert_eq!((minimal.states(), minimal.warnings().len()), (5, 1));
    assert_eq!(minimal.apply(&[6, 7, 1], &options()).unwrap(), Some(vec![49]));
    assert_eq!(minimize(&parse(&PRODUCT.replace("(a + 1) * b", "b * a + b"))).states(), 4);

    let wrong = parse(&PRODUCT.replace("(a + 1) * b", "a * a + b"));
    let found = wrong.difference(&parse(PRODUCT), &options()).unwrap().unwrap();
    assert!(found.input.len() == 3 && found.outputs[0] != found.outputs[1]);

    let other = parse(&PRODUCT.replace("(a + 1) * b", "a * b + b"));
    let error = other.difference(&parse(PRODUCT), &options()).unwrap_err();
    assert!(
        matches!(&error, Error::Limit(Limit::Memory, it) if it.help.as_ref().unwrap().contains("--solver"))
    );
}

#[test]
fn few_values_of_a_hard_term_are_tried_one_by_one() {
    let hash = |factor: &str| {
        format!(
            "input u2; output u32; register h: u32 = 77; register n: u3 = 0; start s; end s emit h;
            s -> s if n < 4 set n = n + 1, h = {factor};"
        )
    };
    assert_eq!(difference(&hash("h * (h + x)"), &hash("h * h + h * x")), None);
    let found = difference(&hash("h * (h + x)"), &hash("h * h + h * x + (h == 77 * 79)"));
    assert_eq!(found.map(|word| (word.len(), word[0])), Some((2, 2)));
}
