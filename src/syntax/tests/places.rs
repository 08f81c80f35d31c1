//! Offsets to lines, columns and excerpts.

use super::sources_of;
use crate::error::Place;
use crate::syntax::Sources;
use crate::syntax::ast::Span;

fn place_of(text: &str, part: &str) -> Place {
    let start = text.find(part).unwrap() as u32;
    sources_of(text).0.place(Span { start, end: start + part.len() as u32 })
}

#[test]
fn every_line_end_counts_once_and_columns_count_characters() {
    let place = place_of("a\nb\r\nc\r\r¬é here\r\nd", "here");
    assert_eq!(place.to_string(), "test:5:4");
    assert_eq!((place.excerpt.as_str(), &place.excerpt[place.marked]), ("¬é here", "here"));
}

#[test]
fn only_the_first_line_of_a_span_is_marked() {
    let place = place_of("a & b\n& c", "b\n& c");
    assert_eq!(&place.excerpt[place.marked], "b");
}

#[test]
fn long_lines_are_cut() {
    let side = "é".repeat(10_000);
    let text = format!("{side}here{side}");
    let place = place_of(&text, "here");
    assert_eq!((place.column, &place.excerpt[place.marked]), (10_001, "here"));
    assert!(place.excerpt.starts_with("...") && place.excerpt.ends_with("..."));
    assert!(place.excerpt.chars().count() < 200);
    assert!(place_of(&text, &text).excerpt.chars().count() < 200);
}

#[test]
fn excerpts_hold_no_control_characters() {
    let place = place_of("\u{1B}[2J\there", "here");
    assert_eq!(
        (place.excerpt.as_str(), &place.excerpt[place.marked]),
        ("\u{FFFD}[2J\there", "here")
    );
}

#[test]
fn the_end_of_a_file_is_not_the_start_of_the_next() {
    let (mut sources, _) = sources_of("ab");
    sources.add("next", "\u{FEFF}cd".to_owned(), None).unwrap();
    let at = |start| sources.place(Span { start, end: start }).to_string();
    assert_eq!([at(2), at(3), at(99)], ["test:1:3", "next:1:1", "next:1:3"]);
    assert_eq!(Sources::default().place(Span::default()).line, 1);
}

#[test]
fn sources_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Sources>();
}
