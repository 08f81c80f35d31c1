//! Huge texts, and the limits that stop them.

use std::io;
use std::time::Duration;

use bumpalo::Bump;

use super::sources_of;
use crate::budget::Budget;
use crate::syntax::limits::MAX_TEXT_BYTES;
use crate::syntax::{parse, read_limited};
use crate::{Error, Limit};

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
fn parsing_stops_at_the_time_limit() {
    let result = parse_within(&"a;".repeat(MANY), &Budget::new(Some(Duration::ZERO), None, None));
    assert!(matches!(result, Err(Error::Limit(Limit::Timeout, _))));
}

#[test]
fn an_endless_stream_is_refused() {
    let error = read_limited("stream", io::repeat(b' ')).unwrap_err();
    assert_eq!(error.to_string(), "`stream` is larger than the limit of 256 MiB");
}

#[test]
fn the_size_limit_holds_for_all_files_together() {
    let (mut sources, _) = sources_of("a");
    sources.add("fits", " ".repeat(MAX_TEXT_BYTES - 1), None).unwrap();
    let error = sources.add("last", "b".to_owned(), None).unwrap_err();
    assert!(error.to_string().contains("together are larger than the limit of 256 MiB"));
}
