//! Huge texts, and the limits that stop them.

use std::io;
use std::time::Duration;

use bumpalo::Bump;

use super::{parsed, sources_of};
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::syntax::limits::{MAX_OPEN, MAX_TEXT_BYTES};
use crate::syntax::{MAX_TOKEN_BYTES, parse, read_text, temporal};
use crate::transducer::Transducer;

/// Far more levels than a recursive parser would fit on a test thread's stack.
const MANY: usize = 100_000;

fn parse_within(text: &str, budget: &Budget) -> Result<(), Error> {
    let (mut sources, root) = sources_of(text);
    parse(&Bump::new(), &mut sources, root, false, budget).map(drop)
}

#[test]
fn long_and_deep_texts_need_no_stack() {
    for (before, after) in [
        ("a & ", ""),
        ("a => ", ""),
        ("(", ")"),
        ("~", ""),
        ("ex1 x: ", ""),
        ("p(", ")"),
        ("", " + 1"),
        ("a;", ""),
        ("#\n/**/\u{A0}", ""),
        ("\u{2009}", ""),
        ("a", ""),
    ] {
        let text = format!("{}a{}", before.repeat(MANY), after.repeat(MANY));
        parse_within(&text, &Budget::unlimited()).unwrap();
    }
}

#[test]
fn an_error_deep_inside_is_explained() {
    let error = parse_within(&format!("{}a;", "(".repeat(MANY)), &Budget::unlimited());
    assert_eq!(error.unwrap_err().to_string(), format!("test:1:{MANY}: this `(` is never closed"));
}

#[test]
fn only_what_is_still_open_counts_as_nested() {
    let closed = format!("{}a", "(~a) & ".repeat(MAX_OPEN / 2 + 1));
    parse_within(&closed, &Budget::unlimited()).unwrap();
    let error = parse_within(&"(~--".repeat(MAX_OPEN / 3 + 1), &Budget::unlimited()).unwrap_err();
    assert!(error.to_string().contains("nested more than 1000000 deep"), "{error}");
}

#[test]
fn temporal_formulas_nest_no_deeper_than_programs() {
    let parse = |text: String| {
        let choices = temporal::Choices::default();
        temporal::parse(&Bump::new(), &sources_of(&text).0, choices, &Budget::unlimited()).map(drop)
    };
    for (level, waiting) in
        [("(", 1), ("(X ", 2), ("a U ", 1), ("a & b -> ", 1), ("a -> a <-> ", 1)]
    {
        let error = parse(level.repeat(MAX_OPEN / waiting + 1)).unwrap_err();
        assert!(error.to_string().contains("nested more than 1000000 deep"), "{level}: {error}");
    }
}

#[test]
fn transducers_nest_no_deeper_than_programs() {
    for level in ["(", "!", "if "] {
        let text = format!("s -> s emit {}", level.repeat(MAX_OPEN + 1));
        let error = Transducer::read("test", text, &Budget::unlimited()).unwrap_err();
        assert!(error.to_string().contains("nested more than 1000000 deep"), "{level}: {error}");
    }
}

#[test]
fn a_long_temporal_formula_is_not_a_deep_one() {
    let (sources, _) = sources_of(&"(a -> b) U !a & ".repeat(MAX_OPEN + 1));
    let budget = Budget::unlimited();
    assert!(
        temporal::lexer::tokens(sources.first(), temporal::Dialect::Plain, &budget)
            .all(|it| it.is_ok())
    );
}

#[test]
fn parsing_stops_at_the_time_limit() {
    let result = parse_within(&"a;".repeat(MANY), &Budget::new(Some(Duration::ZERO), None, None));
    assert!(matches!(result, Err(Error::Limit(Limit::Timeout, _))));
}

#[test]
fn a_long_text_without_tokens_stops_at_the_time_limit() {
    let expired = Budget::new(Some(Duration::ZERO), None, None);
    let text = format!("/*{}*/ a", " ".repeat(2 << 20));
    assert!(matches!(parse_within(&text, &expired), Err(Error::Limit(Limit::Timeout, _))));
    let read = read_text("stream", io::repeat(b' '), &expired);
    assert!(matches!(read, Err(Error::Limit(Limit::Timeout, _))));
}

#[test]
fn comments_may_be_longer_than_the_lexers_window() {
    let long = "é* ".repeat(6 << 18);
    let text = format!("a /*{long}*/ & #{long}\r\n\u{200B}/**/ b\n");
    assert_eq!(parsed(&text).unwrap(), parsed("a & b").unwrap());
    let unclosed = parsed(&format!("{text}  /*{long}")).unwrap_err();
    assert_eq!(unclosed.to_string(), "test:3:3: this comment is never closed");
}

#[test]
fn no_token_is_cut_in_two_by_a_window() {
    let long = "x".repeat(MAX_TOKEN_BYTES - 2);
    let rest = format!("<=> {long}; verify \"{long}\" b");
    let expected = parsed("a <=> NAME; verify \"NAME\" b").unwrap().replace("NAME", &long);
    for gap in [(1 << 20) - 7, (1 << 20) - 2, (5 << 20) + 2] {
        assert!(parsed(&format!("a{}{rest}", " ".repeat(gap))).unwrap() == expected, "{gap}");
    }
}

#[test]
fn a_token_has_a_limit_of_its_own() {
    for length in [MAX_TOKEN_BYTES + 1, 2 * MAX_TOKEN_BYTES] {
        for quote in ["", "\""] {
            let error = parsed(&format!("p({quote}{}{quote})", "x".repeat(length))).unwrap_err();
            let expected = "test:1:3: this word or string is longer than the limit of 4 MiB";
            assert_eq!(error.to_string(), expected);
        }
    }
}

#[test]
fn places_far_into_a_text_are_exact() {
    // One of these puts a landmark between the two halves of a line end.
    for shift in 0..3 {
        let text = format!(
            "{}{}{}?",
            " ".repeat(shift),
            "#\r\n".repeat(400_000),
            "\u{A0}".repeat(600_000)
        );
        let error = parsed(&text).unwrap_err();
        assert!(error.to_string().starts_with("test:400001:600001: "), "{error}");
    }
}

#[test]
fn an_endless_stream_is_refused() {
    let error = read_text("stream", io::repeat(b' '), &Budget::unlimited()).unwrap_err();
    assert_eq!(error.to_string(), "`stream` is larger than the limit of 256 MiB");
}

#[test]
fn the_size_limit_holds_for_all_files_together() {
    let (mut sources, _) = sources_of("a");
    sources.add("fits", " ".repeat(MAX_TEXT_BYTES - 1), None).unwrap();
    let error = sources.add("last", "b".to_owned(), None).unwrap_err();
    assert!(error.to_string().contains("together are larger than the limit of 256 MiB"));
}
