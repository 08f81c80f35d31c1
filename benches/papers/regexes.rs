//! The subset automata of everyday regular expressions, over intervals of characters.

use mso::sfa::{Limits, Minimizer, Sfa};

use crate::Outcome;
use crate::measure::{Race, TIMEOUT};
use crate::table::{Row, Table};

const PATTERNS: &[(&str, &str)] = &[
    ("number", r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?"),
    ("e-mail address", r"[\w.+-]+@[\w-]+(\.[\w-]+)*\.[a-zA-Z]{2,6}"),
    (
        "IPv4 address",
        r"((25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])\.){3}(25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])",
    ),
    (
        "time stamp",
        r"\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-]\d\d:\d\d)",
    ),
    ("SQL keyword in text", r"(?is).*\b(select|insert|update|delete|drop|union|create|alter)\b.*"),
    ("host name", r"([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.){1,4}[a-z]{2,24}"),
    ("long number in text", r"(?s).*[0-9]{4}([ -]?[0-9]{4}){3}.*"),
    ("URL", r"(https?|ftp)://([a-z0-9-]{1,63}\.){1,3}[a-z]{2,6}(:[0-9]{1,5})?(/[!-~]{0,1000})?"),
    ("two words close by", r"(?s).*error.{0,20}disk.*"),
];

pub fn run() -> Outcome<Table> {
    let limits = Limits::new().timeout(TIMEOUT);
    let mut automata = Vec::new();
    for (name, pattern) in PATTERNS {
        automata.push((name, Sfa::from_regex(pattern, &limits)?));
    }
    automata.sort_by_key(|(_, sfa)| sfa.state_count());

    let (mut race, mut rows) = (Race::default(), Vec::new());
    for (name, sfa) in automata {
        let states = sfa.state_count();
        let minimal = sfa.minimize(Minimizer::Symbolic, &limits)?.state_count();
        let description = vec![name.to_string(), states.to_string(), minimal.to_string()];
        let milliseconds = race.time(|| Ok(vec![sfa.clone()]))?;
        rows.push(Row { x: states as f64, description, milliseconds });
    }
    let (title, headings) = ("Regular expressions", &["pattern", "states", "minimal"]);
    Ok(Table { title, x_label: "states", log_x: true, headings, series: Race::names(), rows })
}
