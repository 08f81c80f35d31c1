//! Plots of awkward data.

use mso::cli::plot;

use plot::{Plot, Series};

fn svg(name: &str, points: &[(f64, f64)], log_x: bool) -> String {
    let series = &[Series { name: name.into(), points: points.to_vec() }];
    Plot { title: name, x_label: name, y_label: name, log_x, is_joined: true, series }
        .to_svg()
        .unwrap()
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

#[test]
fn a_counting_axis_has_only_whole_ticks() {
    for first in [0, 1, 7, 99] {
        for last in first..first + 12 {
            // The vertical axis has whole ticks too, far above these.
            let svg = svg("a", &[(first.into(), 1e6), (last.into(), 1e6)], false);
            let ticks = Vec::from_iter(svg.lines().filter_map(|line| line.parse::<f64>().ok()));
            assert!(ticks.iter().all(|tick| tick.fract() == 0.0), "{first} to {last}: {ticks:?}");
            assert!(ticks.iter().any(|&tick| tick < 1e3), "{first} to {last}: {ticks:?}");
        }
    }
}

#[test]
fn unrelated_points_are_not_joined() {
    let series = &[Series { name: "a".into(), points: vec![(1.0, 2.0), (3.0, 4.0)] }];
    let lines = |is_joined| {
        let plot = Plot { title: "", x_label: "", y_label: "", log_x: true, is_joined, series };
        plot.to_svg().unwrap().matches(r#"stroke-width="2""#).count()
    };
    assert_eq!([lines(true), lines(false)], [2, 0]);
}
