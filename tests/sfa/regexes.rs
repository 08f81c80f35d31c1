//! Regular expressions against the `regex` crate.

use fastrand::Rng;
use mso::Limit;
use mso::sfa::{Limits, Minimizer, RegexError, Sfa};

use crate::Outcome;

const LETTERS: [char; 8] = ['a', 'b', 'A', 'é', '1', ' ', '\n', '\r'];
const CLASSES: &str = r"a b é \n \r \x20 . (?s:.) [ab] [^a] (?i:a) \d \s (?-u:\w) [a&&b] (?:)";
const ASSERTIONS: &str = r"^ $ (?m:^) (?m:$) (?mR:^) (?mR:$) \b \B \< \> \b{start-half}
    \b{end-half} (?-u:\b) (?-u:\B) (?-u:\<) (?-u:\>) (?-u:\b{start-half}) (?-u:\b{end-half})";
const REPETITIONS: &str = "* + ? *? {2} {0} {0,2} {1,3} {2,}";

fn pick(choices: &'static str, rng: &mut Rng) -> &'static str {
    rng.choice(Vec::from_iter(choices.split_whitespace())).unwrap()
}

fn pattern(rng: &mut Rng, depth: u32) -> String {
    match if depth == 0 { rng.u8(..5) } else { rng.u8(4..11) } {
        0 => pick(ASSERTIONS, rng).into(),
        1..5 => pick(CLASSES, rng).into(),
        5..7 => pattern(rng, depth - 1) + &pattern(rng, depth - 1),
        7..9 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        _ => format!("(?:{}){}", pattern(rng, depth - 1), pick(REPETITIONS, rng)),
    }
}

/// Compares the two on the words, and returns how many match.
fn compare(pattern: &str, words: &[String]) -> Outcome<usize> {
    let reference = regex::Regex::new(&format!(r"\A(?:{pattern})\z"))?;
    let limits = &Limits::new();
    let sfa = Sfa::from_regex(pattern, limits)?.minimize(Minimizer::Symbolic, limits)?;
    for word in words {
        assert_eq!(sfa.accepts(word.chars()), reference.is_match(word), "{pattern} on {word:?}");
    }
    if let Some(witness) = sfa.shortest_word(limits)? {
        assert!(reference.is_match(&String::from_iter(witness)), "{pattern}");
    }
    Ok(words.iter().filter(|word| reference.is_match(word)).count())
}

#[test]
fn random_patterns_agree_with_the_regex_crate() -> Outcome {
    let (mut rng, mut matches) = (Rng::with_seed(1), 0);
    for _ in 0..200 {
        let words = (0..60).map(|i| (0..i % 5).flat_map(|_| rng.choice(LETTERS)).collect());
        let words = Vec::from_iter(words);
        matches += compare(&pattern(&mut rng, 3), &words)?;
    }
    assert!(matches > 500);
    Ok(())
}

#[test]
fn every_assertion_agrees_in_every_context() -> Outcome {
    let sides = Vec::from_iter(LETTERS.map(String::from).into_iter().chain([String::new()]));
    let words = Vec::from_iter(sides.iter().flat_map(|a| sides.iter().map(move |b| a.clone() + b)));
    for assertion in ASSERTIONS.split_whitespace() {
        let mut matches = 0;
        for context in ["@", "@.", ".@", ".@."] {
            matches += compare(&format!("(?s){}", context.replace('@', assertion)), &words)?;
        }
        assert!(matches > 0, "{assertion}");
    }
    Ok(())
}

#[test]
fn a_flag_holds_to_the_end_of_its_group() -> Outcome {
    let words = ["a", "A", "b", "B", "ab", "aB", "Ab", "AB", "a b", " ", "\n"].map(String::from);
    for pattern in [
        "a(?i)b",
        "((?i)a)b",
        "(?i)a(?-i)b",
        "(?i:a(?-i:b))",
        "x(?i)y|a",
        "(x(?i)y|b)|a",
        "[a](?i)[a-b]|(?-i)[a-b]",
        "(?x:[a b])|a[a b]b",
        "a.|(?s).",
        r"(\b|){4000}a",
    ] {
        assert!(compare(pattern, &words)? > 0, "{pattern}");
    }
    Ok(())
}

#[test]
fn a_long_pattern_is_read_like_a_short_one() -> Outcome {
    let (long, limits) = (r"(?i)[\w\pL]|".repeat(2000), Limits::new());
    assert_eq!(compare(&format!("{}é1", &long[..120]), &["É1".into(), "k".into(), " ".into()])?, 2);
    let minimal = |pattern: &str| -> Outcome<_> {
        Ok(Sfa::from_regex(pattern, &limits)?.minimize(Minimizer::Symbolic, &limits)?)
    };
    assert_eq!(minimal(&format!("{long}é1"))?, minimal(&format!("{}é1", &long[..120]))?);
    let wrong = Sfa::from_regex(&format!(r"{long}\p{{Nope}}"), &limits);
    assert!(matches!(wrong, Err(RegexError::Invalid { offset, .. }) if offset == long.len()));
    Ok(())
}

#[test]
fn errors_give_their_offset() {
    let deep = "(".repeat(100_000) + &")".repeat(100_000);
    for (pattern, expected) in [("ab(c", 2), (r"a\p{Nope}", 1), ("a(?=b)", 1), (&deep, 250)] {
        let result = Sfa::from_regex(pattern, &Limits::new());
        assert!(matches!(result, Err(RegexError::Invalid { offset, .. }) if offset == expected));
    }
}

#[test]
fn huge_repetitions_are_a_limit() {
    let limits = Limits::new();
    assert_eq!(Sfa::from_regex("a{4000000000}", &limits), Err(Limit::Memory.into()));
    let nested = Sfa::from_regex("((a{1000}){1000}){1000}", &limits.max_memory(1));
    assert_eq!(nested, Err(Limit::Memory.into()));
}

#[test]
fn nested_loops_stay_linear() -> Outcome {
    let nested = "(".repeat(120) + "a" + &")+".repeat(120);
    assert_eq!(Sfa::from_regex(&nested, &Limits::new())?.state_count(), 3);
    Ok(())
}
