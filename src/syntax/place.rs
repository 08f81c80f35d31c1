//! Byte offsets to lines, columns and excerpts.

use std::ops::Range;

use memchr::{memchr_iter, memchr2, memrchr2};

use crate::{Diagnostic, Error, Place};

/// Characters that an excerpt shows before the marked text, of it, and after it.
const EXCERPT_PART: usize = 80;

const ELLIPSIS: &str = "...";

/// An error about the bytes `range` of `text`.
pub(crate) fn error_at(file: &str, text: &str, range: Range<usize>, message: String) -> Error {
    Diagnostic { place: Some(locate(file, text, range)), ..Diagnostic::new(message) }.into()
}

/// The place of the bytes `range` of `text`, of which only the first line is marked.
///
/// Few places are ever asked for, so vectorized scans take the place of an index of lines.
pub(super) fn locate(file: &str, text: &str, range: Range<usize>) -> Place {
    let bytes = text.as_bytes();
    let start = text.floor_char_boundary(range.start);
    let line_start = memrchr2(b'\n', b'\r', &bytes[..start]).map_or(0, |at| at + 1);
    let line_end = memchr2(b'\n', b'\r', &bytes[start..]).map_or(text.len(), |at| start + at);
    let end = text.floor_char_boundary(range.end).clamp(start, line_end);

    let before = &text[line_start..start];
    let (excerpt, marked) = excerpt(before, &text[start..end], &text[end..line_end]);
    Place {
        file: file.to_owned(),
        line: count_line_ends(&bytes[..line_start]) + 1,
        column: before.chars().count() + 1,
        excerpt,
        marked,
    }
}

fn count_line_ends(bytes: &[u8]) -> usize {
    let lone_returns = memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
    memchr_iter(b'\n', bytes).count() + lone_returns.count()
}

/// Joins the three parts of a line, cut to size, and tells where the middle one went.
fn excerpt(before: &str, marked: &str, after: &str) -> (String, Range<usize>) {
    let mut excerpt = String::new();
    let cut = before.char_indices().nth_back(EXCERPT_PART - 1).map_or(0, |(at, _)| at);
    if cut > 0 {
        excerpt.push_str(ELLIPSIS);
    }
    push_part(&mut excerpt, &before[cut..]);
    let start = excerpt.len();
    let is_whole = push_part(&mut excerpt, marked);
    let end = excerpt.len();
    if !(is_whole && push_part(&mut excerpt, after)) {
        excerpt.push_str(ELLIPSIS);
    }
    (excerpt, start..end)
}

/// Appends the start of `part`, and tells whether that was all of it. Control characters are
/// replaced, since a terminal would obey them.
fn push_part(excerpt: &mut String, part: &str) -> bool {
    let printable = |c: char| if c.is_control() && c != '\t' { '\u{FFFD}' } else { c };
    let mut characters = part.chars();
    excerpt.extend(characters.by_ref().take(EXCERPT_PART).map(printable));
    characters.next().is_none()
}
