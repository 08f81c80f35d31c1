//! Text and figures in SVG. A parent stands midway above its children, and an only child keeps to
//! its side.

use std::fmt::Write as _;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Figure, Spot};
use crate::limits::{Budget, Limit};
use crate::picture::lettering::shown;
use crate::picture::{CHARACTER_WIDTH, LINE_HEIGHT, MARGIN, xml_text};

/// Between the boxes of neighbours, and between levels.
const GAP: f64 = 16.0;
const DROP: f64 = 30.0;
/// The least by which a child stands aside.
const LEAN: f64 = 24.0;
/// The figure begins where the values above it do.
const INDENT: f64 = 4.0 * CHARACTER_WIDTH;

#[derive(Default)]
pub(super) struct Svg {
    body: String,
    width: f64,
    height: f64,
}

/// A spot's box.
struct Frame {
    lines: Vec<(String, bool)>,
    width: f64,
    height: f64,
    /// Its middle: at first from that of its parent, and then on the page.
    x: f64,
    /// How far its subtree reaches from there to the left, and to the right.
    reach: [f64; 2],
}

fn width_of(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

impl Frame {
    fn new(spot: &Spot<'_>) -> Self {
        let lines = Vec::from_iter(spot.lines().into_iter().map(|(it, names)| (shown(&it), names)));
        let width = lines.iter().map(|(line, _)| width_of(line)).fold(0.0, f64::max) + 14.0;
        let height = (lines.len() as f64 * LINE_HEIGHT + 8.0).max(14.0);
        // There must be room for the steps that lead to it.
        let is_far = spot.level > 0 && spot.way.len() > 1;
        let reach = if is_far { width.max(width_of(&spot.way) + 2.0 * LEAN) } else { width };
        Self { lines, width, height, x: 0.0, reach: [reach / 2.0; 2] }
    }
}

impl Svg {
    pub(super) fn text(&mut self, lines: &[String]) {
        for line in lines {
            let (baseline, text) = (self.height + 12.0, xml_text(line));
            _ = writeln!(
                self.body,
                r#"<text y="{baseline:.0}" xml:space="preserve">{text}</text>"#
            );
            self.width = self.width.max(width_of(line));
            self.height += LINE_HEIGHT;
        }
    }

    pub(super) fn figure(&mut self, figure: &Figure<'_>, budget: &Budget) -> Result<(), Limit> {
        let (mut frames, mut poll) = (Vec::new(), budget.poll());
        for spot in &figure.spots {
            poll.after(1 + spot.holders.len())?;
            frames.push(Frame::new(spot));
        }
        self.place(figure, &mut frames);
        // The top of each level.
        let mut tops = vec![0.0; figure.spots.iter().map(|it| it.level + 2).max().unwrap_or(1)];
        for (spot, frame) in figure.spots.iter().zip(&frames) {
            tops[spot.level + 1] = frame.height.max(tops[spot.level + 1]);
        }
        tops[0] = self.height + GAP / 2.0;
        (1..tops.len()).for_each(|level| tops[level] += tops[level - 1] + DROP);

        self.body.push_str("<g text-anchor=\"middle\">\n");
        for (spot, frame) in figure.spots.iter().zip(&frames) {
            poll.after(1 + frame.lines.len())?;
            let [top, next] = [tops[spot.level], tops[spot.level + 1]];
            for child in spot.below() {
                let ends = [(frame.x, top + frame.height), (frames[child].x, next)];
                self.edge(ends, next - DROP, &figure.spots[child].way);
            }
            self.frame(spot, frame, top);
        }
        self.body.push_str("</g>\n");
        self.height = tops[tops.len() - 1] - DROP + GAP;
        Ok(())
    }

    /// Subtrees do not overlap, and the universes stand side by side.
    fn place(&mut self, figure: &Figure<'_>, frames: &mut [Frame]) {
        for (at, spot) in figure.spots.iter().enumerate().rev() {
            let lean = match spot.children {
                [Some(left), Some(right)] => {
                    LEAN.max((frames[left].reach[1] + GAP + frames[right].reach[0]) / 2.0)
                }
                _ => LEAN,
            };
            for (child, x) in spot.children.into_iter().zip([-lean, lean]) {
                let Some(child) = child else { continue };
                let ([left, right], own) = (frames[child].reach, frames[at].reach);
                frames[child].x = x;
                frames[at].reach = [own[0].max(left - x), own[1].max(right + x)];
            }
        }
        let mut left = INDENT;
        for root in &mut frames[..figure.roots] {
            root.x = left + root.reach[0];
            self.width = self.width.max(root.x + root.reach[1]);
            left = root.x + root.reach[1] + 2.0 * GAP;
        }
        for (at, spot) in figure.spots.iter().enumerate() {
            spot.below().for_each(|child| frames[child].x += frames[at].x);
        }
    }

    /// It goes straight down to `bend`, past any taller neighbours.
    fn edge(&mut self, [(x, y), (to_x, to_y)]: [(f64, f64); 2], bend: f64, way: &str) {
        _ = write!(self.body, r#"<path d="M{x:.0} {y:.0}V{bend:.0}L{to_x:.0} {to_y:.0}" "#);
        _ = writeln!(self.body, r##"fill="none" stroke="#444444"/>"##);
        let (x, y, width) = ((x + to_x) / 2.0, (bend + to_y) / 2.0, width_of(way));
        _ = write!(self.body, r#"<rect x="{:.0}" y="{:.0}" "#, x - width / 2.0, y - 6.0);
        _ = write!(self.body, r#"width="{width:.0}" height="12" fill="white"/>"#);
        _ = writeln!(
            self.body,
            r#"<text x="{x:.0}" y="{:.0}" font-size="11">{way}</text>"#,
            y + 4.0
        );
    }

    fn frame(&mut self, spot: &Spot<'_>, Frame { lines, width, height, x, .. }: &Frame, top: f64) {
        let (colour, dashes) = (spot.colour(), if spot.is_outside { "4 3" } else { "none" });
        _ = write!(self.body, r#"<rect x="{:.0}" y="{top:.0}" rx="7" "#, x - width / 2.0);
        _ = write!(self.body, r#"width="{width:.0}" height="{height:.0}" fill="{colour}" "#);
        _ = writeln!(self.body, r##"stroke="#222222" stroke-dasharray="{dashes}"/>"##);
        for (index, (line, has_names)) in lines.iter().enumerate() {
            let (y, text) = (top + (index + 1) as f64 * LINE_HEIGHT, xml_text(line));
            let style = if *has_names { "" } else { r##" fill="#555555" font-style="italic""## };
            _ = writeln!(self.body, r#"<text x="{x:.0}" y="{y:.0}"{style}>{text}</text>"#);
        }
    }

    pub(super) fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        let [width, height] = [self.width, self.height].map(|it| it + 2.0 * MARGIN);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}"
viewBox="0 0 {width:.0} {height:.0}">
<rect width="{width:.0}" height="{height:.0}" fill="white"/>
<g font-family="monospace" font-size="13" transform="translate({MARGIN} {MARGIN})">
{}</g>
</svg>"#,
            self.body
        )
    }
}
