//! Text in pictures: its size, and how it is kept from being taken for markup.

use std::fmt;

use crate::format::printable;

pub(crate) const CHARACTER_WIDTH: f64 = 8.0;
pub(crate) const LINE_HEIGHT: f64 = 16.0;
pub(crate) const MARGIN: f64 = 12.0;
/// In characters. A longer line is cut.
pub(super) const MAX_LINE: usize = 120;

pub(crate) fn shorten(label: &str, characters: usize) -> String {
    match label.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label.to_owned(),
    }
}

pub(crate) fn xml_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Graphviz expands entities such as `&lt;` even in quotes, but leaves `&` before a space alone.
pub(crate) struct DotText<'a>(pub &'a str);

impl fmt::Display for DotText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bytes, mut done) = (self.0.as_bytes(), 0);
        for at in memchr::memchr3_iter(b'\\', b'"', b'&', bytes) {
            let escaped = match bytes[at] {
                b'\\' => r"\\",
                b'"' => "\\\"",
                _ if bytes.get(at + 1) == Some(&b' ') => continue,
                _ => "&amp;",
            };
            write!(f, "{}{escaped}", &self.0[done..at])?;
            done = at + 1;
        }
        f.write_str(&self.0[done..])
    }
}

/// The text without what a viewer would refuse or obey, and of a length that it can show.
pub(super) fn shown(text: &str) -> String {
    printable(&shorten(text, MAX_LINE)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
