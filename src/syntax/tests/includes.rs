//! Programs of several files.

use std::fs;

use tempfile::TempDir;

use super::{describe, parsed, print};
use crate::limits::Budget;
use crate::syntax::Sources;
use crate::syntax::limits::{MAX_INCLUDE_DEPTH, MAX_TEXT_BYTES};

fn directory_of(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> TempDir {
    let directory = TempDir::new().unwrap();
    for (name, text) in files {
        let path = directory.path().join(name.as_ref());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    directory
}

/// The tree of the file `main`, or its error, with paths relative to `directory`.
fn outcome_in(directory: &TempDir) -> String {
    let mut sources = Sources::default();
    let root = sources.load(&directory.path().join("main"), &Budget::unlimited());
    let outcome = root.and_then(|root| print(&mut sources, root, true));
    let prefix = format!("{}{}", directory.path().display(), std::path::MAIN_SEPARATOR);
    outcome.unwrap_or_else(|error| describe(&error)).replace(&prefix, "")
}

#[track_caller]
fn assert_outcome(files: &[(impl AsRef<str>, impl AsRef<[u8]>)], start: &str) {
    let outcome = outcome_in(&directory_of(files));
    assert!(outcome.starts_with(start), "{outcome}");
}

#[test]
fn includes_are_relative_to_the_including_file() {
    let files = [
        ("main", r#"m2l-str; a; include "lib/one"; include "lib/two"; d"#),
        ("lib/one", r#"b; include "two"; include "../empty""#),
        ("lib/two", "c"),
        ("empty", "# nothing"),
    ];
    assert_outcome(&files, "m2l-str; a; b; c; c; d");
}

#[test]
fn a_text_includes_from_the_directory_it_is_given() {
    let directory = directory_of(&[("one", "a")]);
    let mut sources = Sources::default();
    let root = sources.add("text", r#"include "one""#.to_owned(), Some(directory.path().into()));
    assert_eq!(print(&mut sources, root.unwrap(), true).unwrap(), "a");
}

#[test]
fn includes_need_permission() {
    let error = parsed(r#"a; include "one";"#).unwrap_err().to_string();
    assert_eq!(error, "test:1:12: `include` is refused, because file access is not allowed");
}

#[test]
fn errors_name_the_file_they_are_in() {
    let main = ("main", &b"a;\ninclude \"one\";"[..]);
    assert_outcome(&[main], "main:2:9: cannot read `one`: no such file");
    assert_outcome(&[main, ("one/two", b"")], "main:2:9: cannot read `one`");
    assert_outcome(&[main, ("one", b"\0\0")], "main:2:9: `one` has zero bytes");
    assert_outcome(&[main, ("one", b"b;\n\nc &")], "one:3:4: expected a formula");
    assert_outcome(&[main, ("one", b"!b")], "one:1:1: `!`");
    assert_outcome(&[main, ("one", b"b \xE9")], "one:1:3: the bytes here are not valid UTF-8");
    assert_outcome(&[main, ("one", b"ws1s;")], "one:1:1: an included file cannot have a header");
}

#[test]
fn cycles() {
    assert_outcome(&[("main", r#"ws1s; include "./main""#)], "main:1:15: `main` includes itself;");
    assert_outcome(
        &[("main", r#"include "a""#), ("a", r#"include "b""#), ("b", r#"include "a""#)],
        "b:1:9: `a` includes itself through `b`;",
    );
}

/// Files that each include the next one `times` times.
fn chain(depth: usize, times: usize) -> TempDir {
    let file = |level: usize| {
        let name = if level == 0 { "main".to_owned() } else { level.to_string() };
        let includes = format!("include \"{}\";", level + 1).repeat(times);
        (name, if level == depth { "a".to_owned() } else { includes })
    };
    directory_of(&(0..=depth).map(file).collect::<Vec<_>>())
}

#[test]
fn depth_is_limited() {
    assert_eq!(outcome_in(&chain(MAX_INCLUDE_DEPTH, 1)), "a");
    assert!(outcome_in(&chain(MAX_INCLUDE_DEPTH + 1, 1)).contains("deeper than the limit of 64"));
}

#[test]
fn an_include_bomb_ends() {
    assert!(outcome_in(&chain(40, 2)).contains("more includes than the limit of 10000"));
}

#[test]
fn a_file_beyond_the_size_limit_is_refused() {
    let directory = directory_of(&[("main", r#"include "huge""#)]);
    let huge = fs::File::create(directory.path().join("huge")).unwrap();
    huge.set_len(MAX_TEXT_BYTES as u64 + 1).unwrap();
    assert_eq!(outcome_in(&directory), "main:1:9: `huge` is larger than the limit of 256 MiB");
}
