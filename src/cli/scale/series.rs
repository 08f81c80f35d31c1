//! The measurements of one tool on one family.

use super::record::Point;
use super::tool::Tool;

pub(super) struct Series {
    pub name: String,
    pub tool: Tool,
    /// By rising k. Only the last can be a failure.
    pub points: Vec<Point>,
}

impl Series {
    pub(super) fn at(&self, k: u32) -> Option<&Point> {
        self.points.binary_search_by_key(&k, |point| point.k).ok().map(|at| &self.points[at])
    }

    pub(super) fn is_alive(&self) -> bool {
        self.points.last().is_none_or(|point| point.verdict.is_verdict())
    }
}
