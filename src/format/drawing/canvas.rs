//! The SVG for a drawing that is laid out.

use std::fmt::Write;

use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;

use super::colours;
use crate::automaton::Status;

/// The width of a character in the document's font, rounded up.
pub(super) const CHARACTER_WIDTH: usize = 8;

const MARGIN: f64 = 12.0;

/// Takes edges and labels from the layout. States are added afterwards, by their status.
#[derive(Default)]
pub(super) struct Canvas {
    edges: String,
    /// States and labels, which lie above the edges.
    front: String,
    /// The top left and bottom right corners of what is drawn.
    bounds: Option<(Point, Point)>,
}

impl Canvas {
    pub(super) fn start(&mut self, at: Point) {
        self.cover(at, Point::splat(4.0));
        _ = writeln!(self.front, r#"<circle cx="{:.1}" cy="{:.1}" r="4"/>"#, at.x, at.y);
    }

    pub(super) fn state(&mut self, at: Point, number: u32, status: Status) {
        self.cover(at, Point::splat(20.0));
        let (inside, outline) = colours(status);
        let (radii, dashes): (&[u8], _) = match status {
            Status::Accept => (&[20, 16], "none"),
            Status::Reject => (&[20], "none"),
            Status::Undefined => (&[20], "4 3"),
        };
        for radius in radii {
            _ = write!(self.front, r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" "#, at.x, at.y);
            _ = writeln!(
                self.front,
                r#"fill="{inside}" stroke="{outline}" stroke-width="1.5" stroke-dasharray="{dashes}"/>"#
            );
        }
        self.text(at, &number.to_string());
    }

    pub(super) fn finish(self) -> String {
        let (low, high) = self.bounds.unwrap_or((Point::zero(), Point::zero()));
        let (x, y) = (low.x - MARGIN, low.y - MARGIN);
        let (width, height) = (high.x + MARGIN - x, high.y + MARGIN - y);
        let Self { edges, front, .. } = self;
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{x:.0} {y:.0} {width:.0} {height:.0}">
<defs><marker id="head" markerWidth="9" markerHeight="7" refX="9" refY="3.5" orient="auto"><path d="M0 0L9 3.5L0 7z" fill="#444444"/></marker></defs>
<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" fill="#ffffff"/>
<g fill="none" stroke="#444444" stroke-width="1.1">
{edges}</g>
<g font-family="monospace" font-size="13" text-anchor="middle">
{front}</g>
</svg>
"##
        )
    }

    fn text(&mut self, centre: Point, text: &str) {
        let (x, baseline, text) = (centre.x, centre.y + 4.5, escape(text));
        _ = writeln!(self.front, r#"<text x="{x:.1}" y="{baseline:.1}">{text}</text>"#);
    }

    /// Widens the picture to hold a box that reaches so far from its centre.
    fn cover(&mut self, centre: Point, reach: Point) {
        let (own_low, own_high) = (centre.sub(reach), centre.add(reach));
        let (low, high) = self.bounds.get_or_insert((own_low, own_high));
        *low = Point::new(low.x.min(own_low.x), low.y.min(own_low.y));
        *high = Point::new(high.x.max(own_high.x), high.y.max(own_high.y));
    }
}

impl RenderBackend for Canvas {
    fn draw_text(&mut self, centre: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            let width = (text.chars().count() * CHARACTER_WIDTH) as f64;
            self.cover(centre, Point::new(width / 2.0, 8.0));
            self.text(centre, text);
        }
    }

    /// `path` has the start and its control point, and then each later point after its own.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (points_back, _): (bool, bool),
        _: &StyleAttr,
        label: Option<String>,
        _: &str,
    ) {
        let mut points = Vec::new();
        for (index, &(first, second)) in path.iter().enumerate() {
            points.extend([first, second]);
            if index > 0 && index + 1 < path.len() {
                points.push(second.scale(2.0).sub(first));
            }
        }
        if points_back {
            points.reverse();
        }
        self.edges.push_str(r#"<path marker-end="url(#head)" d=""#);
        for (index, &point) in points.iter().enumerate() {
            self.cover(point, Point::zero());
            let command = ["M", "C"].get(index).unwrap_or(&" ");
            _ = write!(self.edges, "{command}{:.1},{:.1}", point.x, point.y);
        }
        _ = writeln!(
            self.edges,
            r#""><title>{}</title></path>"#,
            escape(&label.unwrap_or_default())
        );
    }

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
