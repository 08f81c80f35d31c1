//! Plots of awkward data.

#[path = "../src/format/plot.rs"]
mod plot;

use plot::{Plot, Series};

fn svg(name: &str, points: &[(f64, f64)], log_x: bool) -> String {
    let series = &[Series { name: name.into(), points: points.to_vec() }];
    Plot { title: name, x_label: name, y_label: name, log_x, series }.to_svg().unwrap()
}

#[test]
fn names_stay_text() {
    let svg = svg("<script>&\0", &[(1.0, 2.0)], false);
    assert_eq!(svg.matches("&lt;script&gt;&amp;\u{fffd}").count(), 4);
    assert!(!svg.contains("<script"));
}

#[test]
fn points_off_the_axes_are_left_out() {
    let points = [(1.0, 0.0), (2.0, f64::NAN), (f64::INFINITY, 1.0), (0.0, 5.0), (3.0, 5.0)];
    assert_eq!(svg("a", &points, false).matches("<circle").count(), 2);
    assert_eq!(svg("a", &points, true).matches("<circle").count(), 1);
    assert_eq!(svg("a", &[], true).matches("<circle").count(), 0);
}
