//! A page as one document, in dot or SVG: its text and its figures, one below the other.

use std::io::{self, Write};

use super::dot::Dot;
use super::svg::Svg;
use super::{Figure, Page};
use crate::format::Format;
use crate::limits::Budget;
use crate::picture::lettering::{MAX_LINE, shown};

/// More nodes make an SVG too wide to look at.
const MAX_DRAWN: usize = 150;

pub(crate) struct Picture {
    document: Document,
    /// The text since the last figure.
    lines: Vec<String>,
    /// The start of the line at hand.
    line: Vec<u8>,
    is_blank: bool,
}

enum Document {
    Dot(Dot),
    Svg(Svg),
}

impl Picture {
    /// `None` if the format is not one of pictures.
    pub(crate) fn new(format: Format) -> Option<Self> {
        let document = match format {
            Format::Dot => Document::Dot(Dot::default()),
            Format::Svg => Document::Svg(Svg::default()),
            _ => return None,
        };
        Some(Self { document, lines: Vec::new(), line: Vec::new(), is_blank: true })
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_blank(&self) -> bool {
        self.is_blank
    }

    pub(crate) fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.end_text();
        match self.document {
            Document::Dot(dot) => dot.finish(out),
            Document::Svg(svg) => svg.finish(out),
        }
    }

    fn end_text(&mut self) {
        let lines = std::mem::take(&mut self.lines);
        match &mut self.document {
            _ if lines.is_empty() => {}
            Document::Dot(dot) => dot.text(&lines),
            Document::Svg(svg) => svg.text(&lines),
        }
    }
}

impl Write for Picture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_blank = false;
        for &byte in bytes {
            if byte == b'\n' {
                self.lines.push(shown(&String::from_utf8_lossy(&self.line)));
                self.line.clear();
            } else if self.line.len() <= MAX_LINE * size_of::<char>() {
                self.line.push(byte);
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Page for Picture {
    /// Programs read dot too.
    fn max_nodes(&self) -> usize {
        if matches!(self.document, Document::Dot(_)) { usize::MAX } else { MAX_DRAWN }
    }

    fn draw(&mut self, figure: &Figure<'_>, budget: &Budget) -> io::Result<()> {
        self.end_text();
        let drawn = match &mut self.document {
            Document::Dot(dot) => dot.figure(figure, budget),
            Document::Svg(svg) => svg.figure(figure, budget),
        };
        drawn.map_err(io::Error::other)
    }
}
