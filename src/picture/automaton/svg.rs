//! A drawing as a picture, from left to right.

use rustc_hash::FxHashMap;

use super::Drawing;
use super::canvas::{Canvas, LOOP_HEIGHT, RADIUS, label_size};
use super::placement::{Placement, Point};
use crate::answer::Automaton;
use crate::diagram::Status;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::picture::Sinks;

/// The most that are drawn.
const MAX_EDGES: usize = 200;
/// A minimal automaton has at most three sinks, so more than this leaves too many to draw.
const MAX_EDGES_WITH_SINKS: usize = 4 * MAX_EDGES;
/// Edges that cross more columns in all are too tangled to read.
const READABLE_SPAN: usize = 1200;
/// The bound for those who ask for every edge all the same.
pub(crate) const MAX_SPAN: usize = 4000;

pub(crate) struct Vertex<'a> {
    pub text: String,
    pub status: Status,
    pub loop_label: Option<&'a str>,
}

/// An edge between two different boxes, with a box of its own for the label. Box 0 is the start's
/// dot, and the vertices follow.
pub(crate) struct Link<'a> {
    pub from: usize,
    pub to: usize,
    pub label: &'a str,
}

/// The automaton as an SVG document.
pub(crate) fn render(
    automaton: &Automaton,
    sinks: Sinks,
    budget: &Budget,
) -> Result<String, Error> {
    let too_large = || {
        let states = automaton.states();
        Error::input(format!("the automaton, with {states} states, has too many edges to draw"))
            .with_help(match sinks {
                Sinks::Show => "leave out `--sinks show`, or write it as dot for Graphviz",
                Sinks::Hide => "write it as text, or as dot for Graphviz",
            })
    };
    let drawing = Drawing::with_at_most(MAX_EDGES_WITH_SINKS, automaton, budget)?;
    let mut drawing = drawing.ok_or_else(too_large)?;
    // Sinks go to the right, so that the edges into them point forwards.
    drawing.states.sort_by_key(|state| state.is_sink);
    if sinks == Sinks::Hide {
        drawing.hide_busiest_sink(true);
    }
    let max_span = if sinks == Sinks::Show { MAX_SPAN } else { READABLE_SPAN };
    loop {
        if let Some(document) = picture(&drawing, max_span, budget)? {
            return Ok(document);
        }
        if sinks == Sinks::Show || !drawing.hide_busiest_sink(false) {
            return Err(too_large());
        }
    }
}

/// `None` if it would be too tangled.
fn picture(
    drawing: &Drawing<'_>,
    max_span: usize,
    budget: &Budget,
) -> Result<Option<String>, Limit> {
    let edges: usize = drawing.states.iter().map(|state| state.edges.len()).sum();
    if drawing.start.len() + edges > MAX_EDGES {
        return Ok(None);
    }
    let vertices = Vec::from_iter(drawing.states.iter().map(|state| {
        let own = state.edges.iter().find(|edge| edge.target == state.id);
        let loop_label = own.map(|edge| &*edge.label);
        Vertex { text: state.id.0.to_string(), status: state.status, loop_label }
    }));
    draw(&vertices, &links(drawing), &Vec::from_iter(drawing.captions()), max_span, budget)
}

/// Any graph as an SVG document; `None` if it would be too tangled.
pub(crate) fn draw(
    vertices: &[Vertex<'_>],
    links: &[Link<'_>],
    captions: &[String],
    max_span: usize,
    budget: &Budget,
) -> Result<Option<String>, Limit> {
    if links.len() > MAX_EDGES {
        return Ok(None);
    }
    // The boxes are the start's dot, the states, and the labels.
    let mut sizes = vec![Point::splat(8.0)];
    sizes.extend(vertices.iter().map(vertex_size));
    let first_label = sizes.len();
    sizes.extend(links.iter().map(|link| label_size(link.label)));
    let halves = (first_label..).zip(links).flat_map(|(label, link)| {
        [(link.from.min(link.to), label), (label, link.from.max(link.to))]
    });
    let placement = Placement::new(&sizes, &halves.collect::<Vec<_>>(), max_span, budget)?;
    let Some(Placement { centres, routes }) = placement else { return Ok(None) };

    let mut canvas = Canvas::new(centres[0]);
    for (vertex, &centre) in vertices.iter().zip(&centres[1..]) {
        canvas.state(centre, &vertex.text, vertex.status, vertex.loop_label);
    }
    for ((label, link), halves) in (first_label..).zip(links).zip(routes.chunks(2)) {
        let (centre, reach) = (centres[label], Point::new(sizes[label].x / 2.0, 0.0));
        let mut route =
            [&halves[0][..], &[centre.sub(reach), centre.add(reach)], &halves[1]].concat();
        if link.from > link.to {
            route.reverse();
        }
        canvas.edge(centres[link.from], &route, centres[link.to]);
        canvas.label(centre, link.label);
    }
    captions.iter().for_each(|caption| canvas.caption(caption));
    Ok(Some(canvas.finish()))
}

fn links<'a>(drawing: &'a Drawing<'_>) -> Vec<Link<'a>> {
    let boxes: FxHashMap<_, _> = drawing.states.iter().map(|state| state.id).zip(1..).collect();
    let entries = drawing.entries().map(|(to, label)| Link { from: 0, to: boxes[&to], label });
    let mut links: Vec<Link<'_>> = entries.collect();
    for (from, state) in (1..).zip(&drawing.states) {
        let edges = state.edges.iter().filter(|edge| edge.target != state.id);
        links.extend(edges.map(|edge| Link { from, to: boxes[&edge.target], label: &edge.label }));
    }
    links
}

fn vertex_size(vertex: &Vertex<'_>) -> Point {
    match vertex.loop_label.map(label_size) {
        Some(label) => Point::new(label.x.max(2.0 * RADIUS), 2.0 * (LOOP_HEIGHT + label.y)),
        None => Point::splat(2.0 * RADIUS),
    }
}
