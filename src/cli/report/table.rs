//! A witness as a trace: a row for each variable, and a column for each position.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::answer::{Assignment, Value};
use crate::format::printable;
use crate::limits::Budget;

/// Longer rows go on in a further block.
const LINE_WIDTH: usize = 100;
const MIN_COLUMNS: usize = 8;
const INDENT: &str = "    ";

/// The witness's values and then the `bound` ones, which may reach beyond its length.
pub(super) fn write_table(
    witness: &Assignment,
    bound: &[(String, Value)],
    are_spaced: bool,
    budget: &Budget,
    out: &mut dyn Write,
) -> io::Result<()> {
    let rows = || witness.values.iter().chain(bound);
    let columns = rows().filter_map(|(_, value)| ones(value).last()).map(|last| last + 1);
    let columns = columns.fold(witness.length, usize::max);
    let mut letters = witness.word.as_deref().map(|word| letters(word, are_spaced));
    let names =
        rows().map(|(name, _)| name.width()).chain(letters.is_some().then_some("word".len()));
    let name_width = names.max().unwrap_or(0);
    let widest_letter = letters.clone().into_iter().flatten().map(|it| it.width()).max();
    let width = columns.saturating_sub(1).to_string().len().max(widest_letter.unwrap_or(0));
    let per_block =
        (LINE_WIDTH.saturating_sub(INDENT.len() + name_width + 1) / (width + 1)).max(MIN_COLUMNS);
    let write_row = |out: &mut dyn Write, name: &str, cells: &mut dyn Iterator<Item = String>| {
        budget.check().map_err(io::Error::other)?;
        write!(out, "{INDENT}{name}{} ", " ".repeat(name_width - name.width()))?;
        for cell in cells {
            write!(out, " {}{cell}", " ".repeat(width - cell.width()))?;
        }
        writeln!(out)
    };
    for first in (0..columns).step_by(per_block) {
        let block = || first..columns.min(first + per_block);
        if first > 0 {
            writeln!(out)?;
        }
        write_row(out, "", &mut block().map(|at| at.to_string()))?;
        if let Some(letters) = letters.as_mut().filter(|_| first < witness.length) {
            write_row(out, "word", &mut letters.take(per_block))?;
        }
        for (name, value) in rows().filter(|(_, value)| !matches!(value, Value::Boolean(_))) {
            let cell =
                |at| if ones(value).binary_search(&at).is_ok() { "1" } else { "." }.to_owned();
            write_row(out, name, &mut block().map(cell))?;
        }
    }
    // These have no positions to show.
    for (name, value) in rows().filter(|(_, it)| columns == 0 || matches!(it, Value::Boolean(_))) {
        writeln!(out, "{INDENT}{name} = {value}")?;
    }
    Ok(())
}

fn ones(value: &Value) -> &[usize] {
    match value {
        Value::Boolean(_) | Value::Node(_) | Value::Nodes(_) => &[],
        Value::Position(at) => std::slice::from_ref(at),
        Value::Set(elements) => elements,
    }
}

/// The letters as they are shown. A blank would look like a missing cell.
fn letters(word: &str, are_spaced: bool) -> impl Iterator<Item = String> + Clone {
    let letters = word.split(move |c| are_spaced && c == ' ');
    letters.flat_map(move |piece| piece.split_inclusive(move |_| !are_spaced)).map(|letter| {
        match letter.chars().next() {
            Some(blank) if blank.is_whitespace() => format!("{blank:?}"),
            _ => printable(letter).into_owned(),
        }
    })
}
