//! Keeping a graph within what Graphviz reads.

use std::io::{self, Write};

/// Graphviz refuses a string in which some 16,384 bytes in a row have no backslash.
const MAX_STRETCH: usize = 16_000;

/// Passes a graph on, with each string that is too long as a sum of shorter ones.
pub(crate) struct SplitStrings<'a> {
    out: &'a mut dyn Write,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    Outside,
    /// So many bytes after the start of a string, or after its last escape.
    Inside(usize),
    AfterBackslash,
}

impl<'a> SplitStrings<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, place: Place::Outside }
    }
}

impl Write for SplitStrings<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut done = 0;
        for (at, &byte) in bytes.iter().enumerate() {
            self.place = match (self.place, byte) {
                (Place::Outside, b'"') | (Place::AfterBackslash, _) => Place::Inside(0),
                (Place::Outside, _) | (Place::Inside(_), b'"') => Place::Outside,
                (Place::Inside(_), b'\\') => Place::AfterBackslash,
                // These are the bytes with which a character of UTF-8 begins.
                (Place::Inside(MAX_STRETCH..), ..0x80 | 0xc0..) => {
                    self.out.write_all(&bytes[done..at])?;
                    self.out.write_all(br#"" + ""#)?;
                    done = at;
                    Place::Inside(1)
                }
                (Place::Inside(stretch), _) => Place::Inside(stretch + 1),
            };
        }
        self.out.write_all(&bytes[done..])?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(graph: &str) -> String {
        let mut text = Vec::new();
        let mut out = SplitStrings::new(&mut text);
        graph.as_bytes().chunks(7).for_each(|piece| out.write_all(piece).unwrap());
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn only_a_long_stretch_in_a_string_is_split_and_never_in_a_character() {
        let most = "x".repeat(MAX_STRETCH - 1);
        for graph in [format!(r#""\\"{most}{most}"{most}y""#), format!(r#""{most}y\n{most}""#)] {
            assert_eq!(split(&graph), graph);
        }
        let (long, sum) = (format!("{most}é{most}yz"), format!(r#"{most}é" + "{most}y" + "z"#));
        assert_eq!(split(&format!(r#""\"{long}""#)), format!(r#""\"{sum}""#));
    }
}
