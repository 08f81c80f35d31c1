//! Automata and witnesses for people: as text, in the language of Graphviz, and as SVG.

pub(crate) mod automaton;
pub(crate) mod graphviz;
mod lettering;
mod witness;

#[cfg(feature = "svg")]
pub(crate) use automaton::svg::render as svg;
pub(crate) use automaton::{Drawing, Sinks, Tables, name_in_label};
pub(crate) use lettering::{CHARACTER_WIDTH, DotText, LINE_HEIGHT, MARGIN, xml_text};
pub(crate) use witness::{Figure, Page, Picture, Terminal};
