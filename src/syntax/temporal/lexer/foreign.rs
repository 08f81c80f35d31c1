//! Advice for signs that other notations have.

use crate::error::Error;
use crate::syntax::ast::Span;
use crate::syntax::explain::unexpected_character;
use crate::syntax::sources::Source;
use crate::syntax::temporal::Dialect;

/// What to write in place of text in other notations.
const FOREIGN: &[(&str, &str)] = &[
    ("[]", "write `G`"),
    ("□", "write `G`"),
    ("<>", "write `F`"),
    ("◇", "write `F`"),
    ("()", "write a formula between the brackets, or `X` for a next"),
    ("[", "only `X`, `F` and `G` have bounds; group with `( )`; quote a name such as `\"p[0]\"`"),
    ("{", "regular expressions are not read"),
    ("/\\", "write `&`"),
    ("\\/", "write `|`"),
    ("-->", "write `->`"),
    ("^", "write `!(a <-> b)`"),
    (":=", "a requirement starts with its name, as in `r1 := G a;`"),
    (",", "join formulas with `&`"),
    ("=", "an atom is true or false; quote a longer name, as in `\"x = 1\"`"),
    ("“", "write straight double quotes: `\"`"),
];

/// The error for what starts at the byte `at`, which is no token of the dialect.
pub(super) fn foreign_sign(source: &Source, at: usize, dialect: Dialect) -> Error {
    let rest = &source.text[at..];
    let span = |length: usize| Span { start: at as u32, end: (at + length) as u32 };
    let comments = match dialect {
        Dialect::Plain => "a comment starts with `#`",
        Dialect::Spot => "in the dialect of Spot, a comment stands between `/*` and `*/`",
        Dialect::Lydia => "the dialect of Lydia has no comments",
    };
    let mut known = FOREIGN.iter().copied().chain(["#", "//", "/*"].map(|sign| (sign, comments)));
    if let Some((sign, advice)) = known.find(|(sign, _)| rest.starts_with(sign)) {
        let message = format!("`{sign}` is not part of a temporal formula");
        return source.error(span(sign.len()), message).with_help(advice);
    }
    let first = rest.chars().next().unwrap_or_default();
    if let Err(damage) = source.require_undamaged(span(first.len_utf8())) {
        return damage;
    }
    source.error(span(first.len_utf8()), unexpected_character(first)).with_help(
        "a name with other characters than ASCII letters, digits and `_` stands in double quotes",
    )
}
