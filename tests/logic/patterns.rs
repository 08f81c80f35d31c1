//! Patterns, which stay nondeterministic in a search, against the plain induction and the `regex` crate.

use fastrand::Rng;
use mso::{Assignment, Solver, Verdict};
use regex::Regex;

use crate::campaign::{ShowOnPanic, options, seeds};

fn pattern(rng: &mut Rng, depth: usize) -> String {
    const LEAVES: [&str; 12] =
        ["a", "a", "b", "b", "c", ".", ".*", "[ab]", "[^a]", r"\b", "(?m:$)", r"\n"];
    let Some(depth) = depth.checked_sub(1) else { return rng.choice(LEAVES).unwrap().to_owned() };
    let (a, b) = (pattern(rng, depth), pattern(rng, depth.min(1)));
    let least = rng.u8(..3);
    match rng.u8(..8) {
        0 => format!("({a}|{b})"),
        1 => format!("({a})*"),
        2 => format!("({b}){{{least},{}}}{a}", least + rng.u8(..3)),
        3 => format!(".*{b}.{{{least}}}"),
        _ => format!("{a}{b}"),
    }
}

/// A formula, with its meaning on a word.
type Meaning = (String, Box<dyn Fn(&str) -> bool>);

fn formula(rng: &mut Rng, leaves: usize) -> Meaning {
    if leaves == 1 && rng.u8(..6) == 0 {
        return ("(ex1 x: letter(x, \"c\"))".into(), Box::new(|word| word.contains('c')));
    } else if leaves == 1 {
        let pattern = pattern(rng, 3);
        let regex = Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap();
        return (format!("matches(\"{pattern}\")"), Box::new(move |word| regex.is_match(word)));
    }
    let left = rng.usize(1..leaves);
    let ((a, is_a), (b, is_b)) = (formula(rng, left), formula(rng, leaves - left));
    match rng.u8(..5) {
        0 => (format!("({a} & {b})"), Box::new(move |it| is_a(it) && is_b(it))),
        1 => (format!("({a} | {b})"), Box::new(move |it| is_a(it) || is_b(it))),
        2 => (format!("({a} <=> {b})"), Box::new(move |it| is_a(it) == is_b(it))),
        3 => (format!("({a} => {b})"), Box::new(move |it| !is_a(it) || is_b(it))),
        _ => (format!("({a} & ~{b})"), Box::new(move |it| is_a(it) && !is_b(it))),
    }
}

#[test]
fn combinations_of_patterns_have_the_witnesses_of_the_plain_induction() {
    let [plain, optimized] = [false, true].map(|rewrite| Solver::new(options(rewrite, 1)));
    let mut long_witnesses = 0;
    for seed in seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        let (formula, holds) = formula(rng, 1 + seed as usize % 4);
        // Free variables put tracks before those of the letters, and a Boolean reads the first letter.
        let beside =
            ["", "", "var0 f; var1 y; var2 P; assert (f => y in P) & (f | letter(y, \"b\"));"];
        let text = &format!("m2l-str; alphabet ascii; {} {formula};", rng.choice(beside).unwrap());
        let _context = ShowOnPanic { seed, text };
        let program = optimized.parse(text).unwrap();
        let answer = program.main().check().unwrap();
        assert_eq!(answer, plain.parse(text).unwrap().main().check().unwrap());
        for (value, witness) in [(true, &answer.example), (false, &answer.counterexample)] {
            let Some(witness @ Assignment { word: Some(word), .. }) = witness else { continue };
            // A quantified position has no value in the empty word.
            assert!(holds(word) == value || word.is_empty() && text.contains("ex1"), "{word:?}");
            assert_eq!(program.main().evaluate(witness).unwrap(), Some(value));
            long_witnesses += usize::from(word.len() > 2);
        }
    }
    assert!(long_witnesses > 25, "{long_witnesses}");
}

fn example(formula: &str) -> Option<String> {
    let text = format!("m2l-str; alphabet ascii; {formula};");
    Solver::default().parse(&text).unwrap().main().example().unwrap().and_then(|it| it.word)
}

/// Each deterministic automaton here has over 2^40 states.
#[test]
fn counted_repetitions_need_no_deterministic_automaton() {
    assert_eq!(example(r#"matches(".*<script.{0,60}>.*")"#).unwrap(), "<script>");
    assert_eq!(example(r#"matches(".*b.{500}")"#).unwrap(), format!("b{}", "a".repeat(500)));
    assert_eq!(example(r#"matches(".*b.{40}") & matches(".*c.{40}")"#), None);
    assert_eq!(example(r#"matches(".*b.{50}") & ~matches(".*[bc].{50}")"#), None);
    assert_eq!(example(r#"~(matches(".*b.{50}") <=> matches(".*b(..){25}"))"#), None);
    let gap = example(r#"matches(".*a.{0,70}b") & ~matches(".*a.{0,60}b")"#).unwrap();
    assert_eq!(gap, format!("a{}b", "`".repeat(61)));
}

#[test]
fn a_rule_is_shadowed_only_if_earlier_ones_cover_it() {
    let rule = |at: usize| format!("matches(\".*k{}a.*w{}b.*\")", at * 7919 % 1000, 300 + at);
    let earlier = Vec::from_iter((0..80).map(rule)).join(" | ");
    let verdict = |new: &str| {
        let text = format!("m2l-str; alphabet ascii; {new} => {earlier};");
        Solver::default().parse(&text).unwrap().main().check().unwrap().verdict
    };
    assert_eq!(verdict(&rule(80)), Verdict::Satisfiable);
    assert_eq!(verdict("matches(\"x+k919a.{9}w301b\")"), Verdict::Valid);
}
