//! The shapes of a picture, in SVG.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::colours;
use super::placement::Point;
use crate::diagram::Status;
use crate::picture::lettering::shorten;
use crate::picture::{CHARACTER_WIDTH, LINE_HEIGHT, MARGIN, xml_text};

/// Of a state's circle.
pub(super) const RADIUS: f64 = 20.0;
/// How far a loop rises above its state's centre.
pub(super) const LOOP_HEIGHT: f64 = 42.0;

/// A longer label is cut, and more of it is shown when the pointer rests on it.
const MAX_LABEL: usize = 60;
const MAX_LINES: usize = 12;
const MAX_TOOLTIP: usize = 4000;

pub(super) struct Canvas {
    edges: String,
    /// States and labels, which lie above the edges.
    front: String,
    /// The top left and bottom right corners of what is drawn.
    low: Point,
    high: Point,
}

impl Canvas {
    /// A picture with only the start's dot.
    pub(super) fn new(start: Point) -> Self {
        let front = format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"4\"/>\n", start.x, start.y);
        Self { edges: String::new(), front, low: start, high: start }
    }

    pub(super) fn state(
        &mut self,
        at: Point,
        name: &str,
        status: Status,
        loop_label: Option<&str>,
    ) {
        self.cover(at, Point::splat(RADIUS));
        let (inside, outline) = colours(status);
        let (radii, dashes): (&[f64], _) = match status {
            Status::Accept => (&[RADIUS, RADIUS - 4.0], "none"),
            Status::Reject => (&[RADIUS], "none"),
            Status::Undefined => (&[RADIUS], "4 3"),
        };
        for radius in radii {
            _ = write!(self.front, r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" "#, at.x, at.y);
            _ = write!(self.front, r#"fill="{inside}" stroke="{outline}" stroke-width="1.5" "#);
            _ = writeln!(self.front, r#"stroke-dasharray="{dashes}"/>"#);
        }
        self.text(at, name);
        if let Some(label) = loop_label {
            let curve = [(-9.0, -18.0), (-22.0, -48.0), (22.0, -48.0), (9.0, -18.0)];
            self.arrow(&curve.map(|(x, y)| at.add(Point::new(x, y))));
            self.label(at.sub(Point::new(0.0, LOOP_HEIGHT + label_size(label).y / 2.0)), label);
        }
    }

    /// An arrow between two centres that is level at each of one or more points on its `route`.
    pub(super) fn edge(&mut self, from: Point, route: &[Point], to: Point) {
        let bends = |a: Point, b: Point| [a.y, b.y].map(|y| Point::new((a.x + b.x) / 2.0, y));
        let (first, last) = (route[0], route[route.len() - 1]);
        // Leaving sideways keeps a steep edge clear of the states above and below.
        let aside = |state: Point, level: Point| {
            Point::new(
                level.x,
                state.y + (level.y - state.y).clamp(-4.0 * RADIUS, 4.0 * RADIUS) / 2.0,
            )
        };
        let (out, back) = (bends(from, first)[1], bends(last, to)[0]);
        let mut curve = vec![from, aside(from, out), out, first];
        for pair in route.windows(2) {
            curve.extend(bends(pair[0], pair[1]));
            curve.push(pair[1]);
        }
        let towards = aside(to, back).sub(to);
        let beside = |distance: f64| to.add(towards.scale(distance / towards.length()));
        curve.extend([back, beside(towards.length().max(2.0 * RADIUS)), beside(RADIUS)]);
        self.arrow(&curve);
    }

    /// A label on a white ground, so that no edge strikes it out.
    pub(super) fn label(&mut self, centre: Point, label: &str) {
        if label.is_empty() {
            return;
        }
        let size = label_size(label);
        let corner = centre.sub(size.scale(0.5));
        self.cover(centre, size.scale(0.5));
        _ = write!(self.front, "<g><title>{}</title>", xml_text(&shorten(label, MAX_TOOLTIP)));
        _ = write!(self.front, r#"<rect x="{:.1}" y="{:.1}" "#, corner.x, corner.y);
        _ = write!(self.front, r#"width="{}" height="{}" fill="white"/>"#, size.x, size.y);
        let top = corner.y + LINE_HEIGHT / 2.0;
        for (row, line) in shown_lines(label).enumerate() {
            self.text(Point::new(centre.x, top + row as f64 * LINE_HEIGHT), &line);
        }
        self.front.push_str("</g>\n");
    }

    /// A line of text at the left, below all that is drawn so far.
    pub(super) fn caption(&mut self, text: &str) {
        let reach = Point::new(text.len() as f64 * CHARACTER_WIDTH, LINE_HEIGHT).scale(0.5);
        let centre = Point::new(self.low.x, self.high.y + MARGIN).add(reach);
        self.cover(centre, reach);
        self.text(centre, text);
    }

    pub(super) fn finish(self) -> String {
        let Self { edges, front, low, high } = self;
        let (x, y) = (low.x - MARGIN, low.y - MARGIN);
        let (width, height) = (high.x + MARGIN - x, high.y + MARGIN - y);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}"
viewBox="{x:.0} {y:.0} {width:.0} {height:.0}">
<marker id="head" markerWidth="9" markerHeight="7" refX="9" refY="3.5" orient="auto">
<path d="M0 0L9 3.5L0 7z" fill="#444444"/>
</marker>
<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" fill="white"/>
<g fill="none" stroke="#444444" marker-end="url(#head)">
{edges}</g>
<g font-family="monospace" font-size="13" text-anchor="middle">
{front}</g>
</svg>
"##
        )
    }

    /// A chain of cubic curves: its start, and then two control points and an end for each.
    fn arrow(&mut self, curve: &[Point]) {
        self.edges.push_str(r#"<path d=""#);
        for (index, &point) in curve.iter().enumerate() {
            self.cover(point, Point::zero());
            let command = ["M", "C"].get(index).unwrap_or(&" ");
            _ = write!(self.edges, "{command}{:.1},{:.1}", point.x, point.y);
        }
        self.edges.push_str("\"/>\n");
    }

    fn text(&mut self, centre: Point, text: &str) {
        let (x, baseline, text) = (centre.x, centre.y + 4.5, xml_text(text));
        _ = writeln!(self.front, r#"<text x="{x:.1}" y="{baseline:.1}">{text}</text>"#);
    }

    /// Widens the picture to hold a box that reaches so far from its centre.
    fn cover(&mut self, centre: Point, reach: Point) {
        let (low, high) = (centre.sub(reach), centre.add(reach));
        self.low = Point::new(self.low.x.min(low.x), self.low.y.min(low.y));
        self.high = Point::new(self.high.x.max(high.x), self.high.y.max(high.y));
    }
}

pub(super) fn label_size(label: &str) -> Point {
    let widest = shown_lines(label).map(|line| line.width()).max().unwrap_or(0);
    let lines = shown_lines(label).count();
    Point::new((widest + 1) as f64 * CHARACTER_WIDTH, lines as f64 * LINE_HEIGHT)
}

fn shown_lines(label: &str) -> impl Iterator<Item = String> {
    let lines = label.split('\n').take(MAX_LINES + 1).enumerate();
    lines.map(|(row, line)| shorten(if row < MAX_LINES { line } else { "…" }, MAX_LABEL))
}
