//! Placing boxes in columns and leading lines between them, with the `layout` crate.

use layout::core::base::Orientation::LeftToRight;
use layout::core::format::{ClipHandle, RenderBackend};
pub(super) use layout::core::geometry::Point;
use layout::core::geometry::Position;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use crate::limits::{Budget, Limit};

/// Up to this span it is cheap to untangle the lines.
const MAX_UNTANGLED_SPAN: usize = 300;
/// Up to this span the layout is over before a limit could matter.
const MAX_INSTANT_SPAN: usize = 60;

/// The room around a box.
const HALO: Point = Point { x: 72.0, y: 14.0 };

pub(super) struct Placement {
    /// Of each box.
    pub centres: Vec<Point>,
    /// For each line, where it enters and leaves the columns that it passes.
    pub routes: Vec<Vec<Point>>,
}

impl Placement {
    /// The lines go from left to right, and must form no cycle. `None` if their span, the
    /// number of columns that they cross in all, is over `max_span`. The time grows fast with it.
    pub(super) fn new(
        sizes: &[Point],
        lines: &[(usize, usize)],
        max_span: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Limit> {
        let columns = columns(lines, sizes.len());
        let span: usize = lines.iter().map(|&(from, to)| columns[to] - columns[from]).sum();
        if span > max_span {
            return Ok(None);
        }
        if span <= MAX_INSTANT_SPAN {
            return Ok(Some(Self::lay_out(sizes, lines, &columns, span)));
        }
        // The crate cannot be interrupted.
        let sizes = sizes.to_vec();
        let lines = lines.to_vec();
        budget.detached(move |_| Some(Self::lay_out(&sizes, &lines, &columns, span)))
    }

    fn lay_out(sizes: &[Point], lines: &[(usize, usize)], columns: &[usize], span: usize) -> Self {
        let mut graph = VisualGraph::new(LeftToRight);
        let boxes = sizes.iter().map(|&size| {
            let plain =
                Element::create(ShapeKind::new_box(""), StyleAttr::simple(), LeftToRight, size);
            let pos = Position::new(Point::zero(), size, Point::zero(), HALO);
            graph.add_node(Element { pos, ..plain })
        });
        let boxes: Vec<_> = boxes.collect();
        // The crate's search for cycles takes exponential time. It has nothing to search if its
        // checks are off and each line ends in a box from which none starts yet.
        graph.dag.set_validate(false);
        let mut order: Vec<usize> = (0..lines.len()).collect();
        order.sort_by_key(|&line| columns[lines[line].1]);
        for (from, to) in order.iter().map(|&line| lines[line]) {
            graph.add_edge(Arrow::simple(""), boxes[from], boxes[to]);
        }
        let mut waypoints = Waypoints::default();
        graph.do_it(false, span > MAX_UNTANGLED_SPAN, false, &mut waypoints);

        let centres: Vec<Point> = boxes.iter().map(|&own| graph.pos(own).center()).collect();
        // A line that keeps level across a whole column runs into none of its boxes.
        let across = |at: Point| {
            let column =
                centres.iter().zip(sizes).filter(|(own, _)| (own.x - at.x).abs() < HALO.x / 2.0);
            let reach = Point::new(column.map(|(_, size)| size.x / 2.0).fold(0.0, f64::max), 0.0);
            [at.sub(reach), at.add(reach)]
        };
        let mut routes = vec![Vec::new(); lines.len()];
        for (line, points) in order.into_iter().zip(waypoints.0) {
            routes[line].extend(points.into_iter().flat_map(across));
        }
        Self { centres, routes }
    }
}

/// The leftmost column that each box can have.
fn columns(lines: &[(usize, usize)], boxes: usize) -> Vec<usize> {
    let (mut columns, mut is_settled) = (vec![0; boxes], false);
    while !std::mem::replace(&mut is_settled, true) {
        for &(from, to) in lines {
            if columns[to] <= columns[from] {
                (columns[to], is_settled) = (columns[from] + 1, false);
            }
        }
    }
    columns
}

/// The crate tells where lines go only by drawing them. This keeps their inner points.
#[derive(Default)]
struct Waypoints(Vec<Vec<Point>>);

impl RenderBackend for Waypoints {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        self.0.push(path[1..path.len() - 1].iter().map(|&(_, point)| point).collect());
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
