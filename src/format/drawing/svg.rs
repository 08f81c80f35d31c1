//! Laying a drawing out, with the `layout` crate.

use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use rustc_hash::FxHashMap;

use super::Drawing;
use super::canvas::{CHARACTER_WIDTH, Canvas};
use crate::budget::Budget;
use crate::error::Error;
use crate::format::Automaton;

/// The layout cannot be interrupted, so these bounds keep it short. Pictures beyond them are too
/// tangled to read in any case.
const MAX_EDGES: usize = 300;
const MAX_SPAN: usize = 600;
/// Up to this span it is cheap to untangle the edges.
const MAX_UNTANGLED_SPAN: usize = 200;

/// A longer label is cut, and shown in full when the pointer rests on its edge.
const MAX_LABEL: usize = 48;

/// An edge between two of the picture's circles, of which the first is the start's dot.
struct Link<'a> {
    from: usize,
    to: usize,
    label: &'a str,
}

/// The automaton as an SVG document.
pub(crate) fn render(automaton: &Automaton, budget: &Budget) -> Result<String, Error> {
    let too_large = || {
        let states = automaton.states();
        Error::input(format!("the automaton, with {states} states, has too many edges to draw"))
            .with_help("write it as text, or as dot for Graphviz")
    };
    let drawing = Drawing::with_at_most(MAX_EDGES, automaton, budget)?.ok_or_else(too_large)?;
    let links = links(&drawing);
    let span = span(&links, drawing.states.len() + 1);
    if span > MAX_SPAN {
        return Err(too_large());
    }
    let look = StyleAttr { font_size: CHARACTER_WIDTH, ..StyleAttr::simple() };
    let direction = Orientation::LeftToRight;
    let mut graph = VisualGraph::new(direction);
    let mut circle = |diameter: f64| {
        let (shape, size) = (ShapeKind::new_circle(""), Point::splat(diameter));
        graph.add_node(Element::create(shape, look.clone(), direction, size))
    };
    let mut circles = vec![circle(8.0)];
    circles.extend(drawing.states.iter().map(|_| circle(40.0)));
    for Link { from, to, label } in &links {
        let properties = Some((*label).to_owned());
        let arrow = Arrow { look: look.clone(), properties, ..Arrow::simple(&shorten(label)) };
        // Edges that all point one way need no search for cycles, and keep the start on the left.
        let arrow = if from > to { arrow.reverse() } else { arrow };
        graph.add_edge(arrow, circles[*from.min(to)], circles[*from.max(to)]);
    }
    let mut canvas = Canvas::default();
    graph.do_it(false, span > MAX_UNTANGLED_SPAN, false, &mut canvas);
    canvas.start(graph.pos(circles[0]).center());
    for (state, &circle) in drawing.states.iter().zip(&circles[1..]) {
        canvas.state(graph.pos(circle).center(), state.id.0, state.status);
    }
    Ok(canvas.finish())
}

fn links<'a>(drawing: &'a Drawing<'_>) -> Vec<Link<'a>> {
    let circles: FxHashMap<_, _> = drawing.states.iter().map(|state| state.id).zip(1..).collect();
    let entries = drawing.entries().map(|(to, label)| Link { from: 0, to: circles[&to], label });
    let mut links: Vec<Link<'_>> = entries.collect();
    for (from, state) in (1..).zip(&drawing.states) {
        let edges = state.edges.iter();
        links.extend(edges.map(|edge| Link {
            from,
            to: circles[&edge.target],
            label: &edge.label,
        }));
    }
    links
}

/// The number of columns that the edges cross in all, which is what the layout's time rests on.
fn span(links: &[Link<'_>], circles: usize) -> usize {
    let mut pairs: Vec<_> =
        links.iter().map(|link| (link.from.min(link.to), link.from.max(link.to))).collect();
    pairs.retain(|(left, right)| left != right);
    pairs.sort_unstable();
    let mut columns = vec![0; circles];
    for &(left, right) in &pairs {
        columns[right] = columns[right].max(columns[left] + 1);
    }
    pairs.iter().map(|&(left, right)| columns[right] - columns[left]).sum()
}

fn shorten(label: &str) -> String {
    match label.char_indices().nth(MAX_LABEL) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label.to_owned(),
    }
}
