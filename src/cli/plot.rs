//! Plots of lines or points with a logarithmic vertical axis, as SVG.

use std::error::Error;

use plotters::coord::ranged1d::ValueFormatter;
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use unicode_width::UnicodeWidthStr;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const FONT: &str = "sans-serif";
const CHART_WIDTH: u32 = 640;
const HEIGHT: u32 = 420;
const LEGEND_TOP: i32 = 56;
const LEGEND_LINE: i32 = 22;

/// Named points.
pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

/// What to draw. All text is shown as it is, never read as markup.
pub struct Plot<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    pub y_label: &'a str,
    /// Whether the horizontal axis is logarithmic too. Otherwise it counts, and has whole ticks.
    pub log_x: bool,
    /// Whether lines join the points, which says that they belong to one family.
    pub is_joined: bool,
    pub series: &'a [Series],
}

impl Plot<'_> {
    /// The SVG document. Points that the axes cannot show, such as zeros, are left out.
    pub fn to_svg(&self) -> Result<String, Box<dyn Error>> {
        let points = || self.series.iter().flat_map(|series| self.visible(series));
        let (left, right) = extent(points().map(|point| point.0));
        let (bottom, top) = extent(points().map(|point| point.1));
        let mut svg = String::new();
        if self.log_x {
            // With more ticks, plotters labels every multiple within a decade, and they collide.
            self.draw(&mut svg, (left / 1.2..right * 1.2).log_scale(), 8, bottom, top)?;
        } else {
            let margin = ((right - left) / 40.0).max(0.25);
            // plotters takes the finest ticks that are few enough.
            let ticks = (right - left + 1.0).clamp(2.0, 10.0) as usize;
            let x = RangedCoordf64::from(left - margin..right + margin);
            self.draw(&mut svg, x, ticks, bottom, top)?;
        }
        Ok(svg)
    }

    fn visible(&self, series: &Series) -> impl Iterator<Item = (f64, f64)> + Clone {
        let (log, linear) = (1e-30..1e30, -1e30..1e30);
        let xs = if self.log_x { log.clone() } else { linear };
        series.points.iter().copied().filter(move |(x, y)| xs.contains(x) && log.contains(y))
    }

    fn draw<X>(
        &self,
        svg: &mut String,
        x: X,
        ticks: usize,
        bottom: f64,
        top: f64,
    ) -> Result<(), Box<dyn Error>>
    where
        X: plotters::coord::ranged1d::AsRangedCoord<Value = f64>,
        X::CoordDescType: ValueFormatter<f64>,
    {
        // The legend stands beside the chart, where it hides no line.
        let longest = self.series.iter().map(|series| series.name.width()).max();
        let width = CHART_WIDTH + 50 + 8 * longest.unwrap_or(0).min(200) as u32;
        let height = HEIGHT.max((LEGEND_TOP + LEGEND_LINE * self.series.len() as i32) as u32);
        let root = SVGBackend::with_string(svg, (width, height)).into_drawing_area();
        root.fill(&WHITE)?;
        let (area, legend) = root.split_horizontally(CHART_WIDTH);

        // Whole decades, and a little more so that rounding does not drop the outermost labels.
        let decade = |value: f64| 10f64.powf(value.log10().floor());
        let decades = decade(bottom) * 0.99..decade(top) * 10.1;
        let mut chart = ChartBuilder::on(&area)
            .caption(printable(self.title), (FONT, 21))
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(78)
            .build_cartesian_2d(x, decades.log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(ticks)
            .bold_line_style(RGBColor(225, 225, 225))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 17))
            .x_desc(printable(self.x_label))
            .y_desc(printable(self.y_label))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .draw()?;

        for ((series, colour), row) in self.series.iter().zip(COLOURS.iter().cycle()).zip(0..) {
            let (points, line) = (self.visible(series), colour.stroke_width(2));
            let y = LEGEND_TOP + LEGEND_LINE * row;
            // Once the colours repeat, the lines are dashed.
            if !self.is_joined {
                legend.draw(&Circle::new((16, y), 3, colour.filled()))?;
            } else if (row as usize) < COLOURS.len() {
                chart.draw_series(LineSeries::new(points.clone(), line))?;
                legend.draw(&PathElement::new([(4, y), (28, y)], line))?;
            } else {
                chart.draw_series(DashedLineSeries::new(points.clone(), 5, 4, line))?;
                legend.draw(&DashedPathElement::new([(4, y), (28, y)], 5, 4, line))?;
            }
            chart.draw_series(points.map(|point| Circle::new(point, 3, colour.filled())))?;
            legend.draw(&Text::new(printable(&series.name), (36, y - 6), (FONT, 16)))?;
        }
        Ok(root.present()?)
    }
}

/// The least and the greatest value.
fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((1., 1.))
}

/// A tick's label, without the noise of floating point.
fn tick(value: &f64) -> String {
    format!("{value:.6e}").parse::<f64>().unwrap_or(*value).to_string()
}

/// plotters escapes markup, but lets through characters that XML does not allow.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
