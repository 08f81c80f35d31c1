//! Byte offsets to lines, columns and excerpts.

use std::ops::Range;

use memchr::{memchr_iter, memchr2, memrchr2};

use super::limits::PIECE;
use crate::error::{Error, Place};
use crate::limits::{Budget, Limit};

/// Characters that an excerpt shows before the marked text, of it, and after it.
const EXCERPT_PART: usize = 80;

/// More than that many characters can take.
const EXCERPT_PART_BYTES: usize = 4 * (EXCERPT_PART + 2);

const ELLIPSIS: &str = "...";

/// An error about the bytes `range` of `text`.
pub(crate) fn error_at(file: &str, text: &str, range: Range<usize>, message: String) -> Error {
    Error::input(message).at(Landmarks::default().locate(file, text, range))
}

/// An offset with its line and column.
#[derive(Clone, Copy, Debug)]
struct Landmark {
    offset: usize,
    line: usize,
    column: usize,
}

impl Landmark {
    const START: Self = Self { offset: 0, line: 1, column: 1 };

    fn advanced(self, text: &str, offset: usize) -> Self {
        let (bytes, passed) = (text.as_bytes(), &text[self.offset..offset]);
        let count = |byte| memchr_iter(byte, passed.as_bytes()).count();
        let (returns, mut line) = (count(b'\r'), self.line + count(b'\n'));
        let from_previous = &bytes[self.offset.saturating_sub(1)..offset];
        if returns > 0 || from_previous.starts_with(b"\r") {
            let pairs = from_previous.iter().zip(&from_previous[1..]);
            line = line + returns - pairs.filter(|&(&a, &b)| (a == b'\r') & (b == b'\n')).count();
        }
        let column = match memrchr2(b'\n', b'\r', passed.as_bytes()) {
            Some(at) => passed[at..].chars().count(),
            None => self.column + passed.chars().count(),
        };
        Self { offset, line, column }
    }
}

/// Where the scans for a place may start. Few places are ever asked for, so a short text has none.
#[derive(Debug, Default)]
pub(super) struct Landmarks(Vec<Landmark>);

impl Landmarks {
    pub(super) fn new(text: &str, budget: &Budget) -> Result<Self, Limit> {
        let mut last = Landmark::START;
        let all = (0..text.len()).step_by(16 * PIECE).skip(1).map(|offset| {
            last = last.advanced(text, text.floor_char_boundary(offset));
            budget.check().map(|()| last)
        });
        all.collect::<Result<_, _>>().map(Self)
    }

    /// The place of the bytes `range` of `text`, of which only the first line is marked.
    pub(super) fn locate(&self, file: &str, text: &str, range: Range<usize>) -> Place {
        let start = text.floor_char_boundary(range.start);
        let earlier = self.0[..self.0.partition_point(|it| it.offset <= start)].last();
        let Landmark { line, column, .. } =
            earlier.unwrap_or(&Landmark::START).advanced(text, start);

        let before =
            &text[text.floor_char_boundary(start.saturating_sub(EXCERPT_PART_BYTES))..start];
        let before = &before[memrchr2(b'\n', b'\r', before.as_bytes()).map_or(0, |at| at + 1)..];
        let rest = &text[start..text.floor_char_boundary(start + 2 * EXCERPT_PART_BYTES)];
        let rest = &rest[..memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())];
        let (marked, after) =
            rest.split_at(rest.floor_char_boundary(range.end.saturating_sub(start)));
        let (excerpt, marked) = excerpt(before, marked, after);
        Place { file: file.to_owned(), line, column, excerpt, marked }
    }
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
