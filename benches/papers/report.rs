//! An experiment's part of `docs/experiments.md`.

use std::fs;
use std::path::Path;

use crate::Outcome;

pub struct Report {
    pub title: &'static str,
    /// What the figures are.
    pub unit: &'static str,
    /// The headings, and then the rows.
    pub cells: Vec<Vec<String>>,
    /// As SVG.
    pub plot: Option<String>,
}

impl Report {
    pub fn to_markdown(&self) -> String {
        let mut lines = self.cells.clone();
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
        let widths = Vec::from_iter((0..lines[0].len()).flat_map(width).map(|width| width.max(2)));
        lines.insert(1, widths.iter().map(|width| "-".repeat(width - 1) + ":").collect());
        let line = |cells: &Vec<String>| {
            let cells = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}"));
            format!("| {} |\n", Vec::from_iter(cells).join(" | "))
        };
        lines.iter().map(line).collect()
    }

    /// Saves any plot, and replaces what stands between the experiment's markers on the page.
    pub fn write_to_docs(&self, name: &str) -> Outcome {
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        let mut body = self.to_markdown();
        if let Some(plot) = &self.plot {
            fs::write(docs.join(format!("plots/{name}.svg")), plot)?;
            body += &format!("\n![{}](plots/{name}.svg)\n", self.title);
        }
        let report = docs.join("experiments.md");
        let (text, open, close) =
            (fs::read_to_string(&report)?, format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
        let missing = || format!("{} lacks {open} or {close}", report.display());
        let (before, rest) = text.split_once(&open).ok_or_else(missing)?;
        let (_, after) = rest.split_once(&close).ok_or_else(missing)?;
        Ok(fs::write(&report, format!("{before}{open}\n\n{body}\n{close}{after}"))?)
    }
}
