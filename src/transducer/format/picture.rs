//! Transducers as dot and as SVG. A finalizer with a guard or an output is an edge to one more state.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::diagram::Status;
use crate::picture::DotText;
use crate::picture::automaton::colours;
use crate::picture::graphviz::SplitStrings;
use crate::transducer::machine::{Machine, StateId};

/// What is drawn.
struct Sketch<'a> {
    states: Vec<(&'a str, Status)>,
    opening: String,
    /// A line for each rule between two states.
    edges: BTreeMap<(StateId, StateId), Vec<String>>,
    captions: Vec<String>,
}

impl<'a> Sketch<'a> {
    fn new(machine: &'a Machine) -> Self {
        let (printer, control) = (machine.printer(), &machine.control);
        let mut states =
            Vec::from_iter(control.states.iter().map(|it| (&*it.name, Status::Reject)));
        let (end, mut edges) = (states.len(), BTreeMap::<_, Vec<String>>::new());
        for (source, state) in control.states.iter().enumerate() {
            for rule in &state.rules {
                let label = printer.clauses(rule).concat().join(" ");
                match rule.target {
                    None if label.is_empty() => states[source].1 = Status::Accept,
                    target => {
                        let label = if label.is_empty() { "any letter".to_owned() } else { label };
                        edges.entry((source, target.unwrap_or(end))).or_default().push(label);
                    }
                }
            }
        }
        states.extend(edges.keys().any(|edge| edge.1 == end).then_some(("end", Status::Accept)));
        let opening = printer.output(control.opening.iter().copied().map(Ok)).join(" ");
        Self { states, opening, edges, captions: machine.declarations(&printer).collect() }
    }
}

impl Machine {
    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        let Sketch { states, opening, edges, captions } = Sketch::new(self);
        let lines =
            |all: &[String]| String::from_iter(all.iter().map(|it| format!("{}\\l", DotText(it))));
        let out = &mut SplitStrings::new(out);
        writeln!(out, "digraph transducer {{\n  rankdir=LR;")?;
        writeln!(out, "  label=\"{}\";\n  fontname=monospace;", lines(&captions))?;
        writeln!(out, "  node [fontname=monospace, style=filled];")?;
        writeln!(out, "  edge [fontname=monospace];\n  start [shape=point];")?;
        for (number, &(name, status)) in states.iter().enumerate() {
            let ((inside, outline), rings) =
                (colours(status), if status == Status::Accept { 2 } else { 1 });
            write!(out, "  {number} [label=\"{}\", peripheries={rings}, ", DotText(name))?;
            writeln!(out, "fillcolor=\"{inside}\", color=\"{outline}\"];")?;
        }
        writeln!(out, "  start -> {} [label=\"{}\"];", self.control.start, DotText(&opening))?;
        for ((source, target), rules) in &edges {
            writeln!(out, "  {source} -> {target} [label=\"{}\"];", lines(rules))?;
        }
        writeln!(out, "}}")
    }

    /// The states are numbered, and their names stand below.
    #[cfg(feature = "svg")]
    pub(crate) fn svg(
        &self,
        budget: &crate::limits::Budget,
    ) -> Result<String, crate::error::Error> {
        use crate::picture::automaton::svg::{Link, MAX_SPAN, Vertex, draw};

        let Sketch { states, opening, edges, mut captions } = Sketch::new(self);
        let labels =
            BTreeMap::from_iter(edges.iter().map(|(&ends, rules)| (ends, rules.join("\n"))));
        let vertices =
            Vec::from_iter(states.iter().enumerate().map(|(number, &(name, status))| {
                let is_end = number == self.control.states.len();
                captions.extend((!is_end).then(|| format!("{number}: {name}")));
                let text = if is_end { name.to_owned() } else { number.to_string() };
                Vertex {
                    text,
                    status,
                    loop_label: labels.get(&(number, number)).map(String::as_str),
                }
            }));
        let entry = Link { from: 0, to: self.control.start + 1, label: &opening };
        let others = labels.iter().filter(|((source, target), _)| source != target);
        let others = others.map(|((source, target), label)| Link {
            from: source + 1,
            to: target + 1,
            label,
        });
        let links = Vec::from_iter([entry].into_iter().chain(others));
        draw(&vertices, &links, &captions, MAX_SPAN, budget)?.ok_or_else(|| {
            let states = self.control.states.len();
            crate::error::Error::input(format!(
                "the transducer, with {states} states, has too many edges to draw"
            ))
            .with_help("write it as text, or as dot for Graphviz")
        })
    }
}
