//! Verdicts and witnesses on trees, as MONA prints them.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::typed::write_typed;
use crate::answer::{Assignment, Node, Value, Variable};
use crate::format::mona::{DUMMY, universe_name};
use crate::limits::{Budget, deeper};
use crate::logic::{Forest, Range};
use crate::picture::graphviz::SplitStrings;
use crate::trees::Side;

/// What the witnesses of a program consist of.
pub(crate) struct TreeAnalysis<'a> {
    pub forest: &'a Forest,
    pub variables: &'a [Variable],
    /// For each variable.
    pub ranges: Vec<Range>,
    pub budget: &'a Budget,
}

/// The nodes of one universe that some value has, each with the variables that have it. A node
/// comes before its left subtree, and that before its right one.
type Marks<'a> = [(&'a [Side], Vec<usize>)];

/// One universe of a witness.
struct Shown<'a> {
    name: &'a str,
    /// The letter without any 1.
    blank: Vec<u8>,
    marks: Vec<(&'a [Side], Vec<usize>)>,
}

impl<'a> TreeAnalysis<'a> {
    /// Writes the verdict, unless there are both witnesses, and then the witnesses. Those are
    /// values of the program's types, if it has any and `as_bits` is not set.
    pub(crate) fn write(
        &self,
        [example, counterexample]: [Option<&Assignment>; 2],
        as_bits: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let is_typed = !as_bits && self.forest.typing.is_some();
        let gap = if is_typed { "" } else { "\n" };
        match (example, counterexample) {
            (None, None) => return writeln!(out, "Formula is unsatisfiable"),
            (None, Some(_)) => writeln!(out, "Formula is unsatisfiable{gap}")?,
            (Some(_), None) => writeln!(out, "Formula is valid{gap}")?,
            (Some(_), Some(_)) => {}
        }
        if !is_typed {
            writeln!(out, "Free variables are: {}\n", self.names())?;
        }
        let witnesses = [("counter-example", counterexample), ("satisfying example", example)];
        for (at, (kind, witness)) in
            witnesses.iter().filter_map(|&(kind, it)| Some((kind, it?))).enumerate()
        {
            writeln!(out, "{}A {kind} is:", if at == 0 { "" } else { "\n" })?;
            if is_typed {
                write_typed(self.forest, &self.ranges, witness, self.budget, out)?;
                continue;
            }
            writeln!(out, "Booleans:\n{}", booleans(witness))?;
            for universe in self.universes(witness) {
                writeln!(out, "Universe {}:", universe.name)?;
                universe.write_term(&universe.marks, 0, out)?;
                writeln!(out)?;
            }
        }
        Ok(())
    }

    /// Writes what `mona -gs` does for an example or, without `is_example`, `-gc` for a counterexample.
    pub(crate) fn write_graphviz(
        &self,
        witness: Option<&Assignment>,
        is_example: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let out = &mut SplitStrings::new(out);
        writeln!(out, "digraph MONA_TREE {{\n center = true;\n size = \"7.5,10.5\";")?;
        writeln!(out, " node [shape = plaintext, fontname = Courier];")?;
        let (kind, verdict) = if is_example {
            ("SATISFYING EXAMPLE", "unsatisfiable")
        } else {
            ("COUNTER-EXAMPLE", "valid")
        };
        let Some(witness) = witness else {
            return writeln!(out, " node [label = \"Formula is {verdict}\"]; X;\n}}");
        };
        let (names, booleans) = (self.names(), booleans(witness));
        writeln!(
            out,
            r#" node [label = "{kind}\n\nFree variables are: {names}\n\nBooleans: {booleans}"]; L;"#
        )?;
        writeln!(out, " edge [dir = none];")?;
        for (number, universe) in (1..).zip(self.universes(witness)) {
            universe.write_graph((number, &mut 0), &universe.marks, 0, out)?;
            writeln!(out, " node [label = \"{}\"]; N{number};", universe.name)?;
            writeln!(
                out,
                " N{number} -> N{number}N1 [style = dotted];\n L -> N{number} [style = invis];"
            )?;
        }
        writeln!(out, "}}")
    }

    fn names(&self) -> String {
        Vec::from_iter(self.variables.iter().map(|variable| &*variable.name)).join(", ")
    }

    /// From left to right, with the partner of a lone one.
    fn universes<'w>(&self, witness: &'w Assignment) -> Vec<Shown<'w>>
    where
        'a: 'w,
    {
        let mut marks = BTreeMap::<&str, BTreeMap<&[Side], Vec<usize>>>::new();
        let mut mark = |node: &'w Node, variable: Option<usize>| {
            marks
                .entry(node.universe())
                .or_default()
                .entry(&node.path)
                .or_default()
                .extend(variable);
        };
        witness.tree.iter().flatten().for_each(|node| mark(node, None));
        for (at, (_, value)) in witness.values.iter().enumerate() {
            match value {
                Value::Node(node) => mark(node, Some(at)),
                Value::Nodes(nodes) => nodes.iter().for_each(|node| mark(node, Some(at))),
                _ => {}
            }
        }
        let Forest { guide, roots, .. } = self.forest;
        let mut order = Vec::from_iter(0..roots.len());
        order.sort_by_cached_key(|&universe| guide.path_to(universe));
        let shown = order.into_iter().map(|universe| {
            let bit = |it: &Range| {
                if it.universes.binary_search(&universe).is_ok() { b'0' } else { b'X' }
            };
            let marks = marks.remove(&*roots[universe]).into_iter().flatten().collect();
            Shown {
                name: universe_name(&roots[universe]),
                blank: self.ranges.iter().map(bit).collect(),
                marks,
            }
        });
        let partner = Shown { name: DUMMY, blank: Vec::new(), marks: Vec::new() };
        shown.chain((roots.len() == 1).then_some(partner)).collect()
    }
}

fn booleans(witness: &Assignment) -> String {
    let bit = |(_, value): &(String, Value)| match value {
        Value::Boolean(value) => ['0', '1'][usize::from(*value)],
        _ => 'X',
    };
    witness.values.iter().map(bit).collect()
}

impl Shown<'_> {
    /// The letter of the node at `depth` that has these marks at it and below, and those of its subtrees.
    fn open<'m, 'p>(&self, marks: &'m Marks<'p>, depth: usize) -> (Vec<u8>, [&'m Marks<'p>; 2]) {
        let (own, below) = marks.split_at(marks.partition_point(|(path, _)| path.len() == depth));
        let mut letter = self.blank.clone();
        own.iter().flat_map(|(_, variables)| variables).for_each(|&at| letter[at] = b'1');
        (
            letter,
            below.split_at(below.partition_point(|(path, _)| path[depth] == Side::Left)).into(),
        )
    }

    fn write_term(&self, marks: &Marks<'_>, depth: usize, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"(")?;
        if !marks.is_empty() {
            let (letter, subtrees) = self.open(marks, depth);
            out.write_all(&letter)?;
            for subtree in subtrees {
                out.write_all(b",")?;
                deeper(|| self.write_term(subtree, depth + 1, out))?;
            }
        }
        out.write_all(b")")
    }

    /// Nodes are numbered in the order in which they are written, and `last` is the latest number.
    fn write_graph(
        &self,
        (universe, last): (usize, &mut usize),
        marks: &Marks<'_>,
        depth: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        *last += 1;
        let (own, (letter, subtrees)) = (*last, self.open(marks, depth));
        write!(out, " N{universe}N{own} [label = \"{}: ", self.name)?;
        out.write_all(if marks.is_empty() { b"-" } else { &letter })?;
        writeln!(out, "\"];")?;
        for subtree in subtrees.into_iter().filter(|_| !marks.is_empty()) {
            let child = *last + 1;
            deeper(|| self.write_graph((universe, last), subtree, depth + 1, out))?;
            writeln!(out, " N{universe}N{own} -> N{universe}N{child};")?;
        }
        Ok(())
    }
}
