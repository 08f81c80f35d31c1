//! The requests of `mso batch`: one JSON object on a line.

use std::fmt;
use std::ops::Range;
use std::time::Duration;

use memchr::memchr_iter;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::flags::{DIALECTS, LOGICS, NEXTS, parse_seconds};
use crate::limits::Budget;
use crate::syntax::SAVE_AS_UTF8;
use crate::{Error, Limit, Logic, Options};

/// The bytes of a formula that are unescaped between two looks at the budget.
const PIECE: usize = 1 << 16;

/// The longest escape, which is a pair of surrogates.
const ESCAPE_BYTES: usize = r"\ud835\udd38".len();

const SHAPE: &str = r#"a request is one line such as {"id":1,"formula":"var1 x; x < 3;"}"#;

pub(super) struct Request<'a> {
    /// As it was written.
    formula: &'a [u8],
    pub query: QueryKind,
    pub timeout: Option<Duration>,
    logic: Option<Logic>,
    dialect: Option<&'a RawValue>,
    next: Option<&'a RawValue>,
    at_start: Option<&'a RawValue>,
    at_end: Option<&'a RawValue>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum QueryKind {
    Check,
    Sat,
    Valid,
    Prove,
    Conflict,
}

/// The fields are read one by one, so that a wrong one does not cost the request its `id`.
#[derive(Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    formula: Option<&'a RawValue>,
    query: Option<&'a RawValue>,
    timeout: Option<&'a RawValue>,
    logic: Option<&'a RawValue>,
    dialect: Option<&'a RawValue>,
    next: Option<&'a RawValue>,
    at_start: Option<&'a RawValue>,
    at_end: Option<&'a RawValue>,
}

/// The `id` as it was written, or `null`, and the request or what is wrong with it.
///
/// The time limit is not known before the fields are, so a long formula is only skipped here.
/// `outline` is room for the line without it.
pub(super) fn parse<'a>(
    line: &'a [u8],
    outline: &'a mut Vec<u8>,
) -> (&'a RawValue, Result<Request<'a>, Error>) {
    if let Some(long) = long_string(line).filter(|long| line.len() - long.len() < PIECE) {
        *outline = [&line[..long.start], b"\"\"", &line[long.end..]].concat();
        let is_cut = |formula: &RawValue| formula.get().as_ptr() == outline[long.start..].as_ptr();
        if let Ok(fields) = fields(outline)
            && fields.formula.is_some_and(is_cut)
        {
            let request = fields.request().map(|rest| Request { formula: &line[long], ..rest });
            return (fields.id.unwrap_or(RawValue::NULL), request);
        }
    }
    match fields(line) {
        Ok(fields) => (fields.id.unwrap_or(RawValue::NULL), fields.request()),
        Err(error) => (RawValue::NULL, Err(error)),
    }
}

/// The first string that is longer than a piece, with its quotes.
fn long_string(line: &[u8]) -> Option<Range<usize>> {
    let backslashes = |at| line[..at].iter().rev().take_while(|&&byte| byte == b'\\').count();
    let mut quotes = memchr_iter(b'"', line).filter(|&at| backslashes(at) % 2 == 0);
    std::iter::from_fn(|| Some(quotes.next()?..quotes.next()? + 1)).find(|all| all.len() > PIECE)
}

/// The `id` of a request of which only the start is known, or `null`.
pub(super) fn early_id(start: &[u8]) -> &RawValue {
    struct Search<'a, 'de>(&'a mut &'de RawValue);

    impl<'de> Visitor<'de> for Search<'_, 'de> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a request")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
            let mut id = RawValue::NULL;
            while let Some(key) = fields.next_key::<String>()? {
                // Only what follows a number shows that it is whole.
                *self.0 = id;
                let value = fields.next_value()?;
                id = if key == "id" { value } else { id };
            }
            Ok(())
        }
    }

    let mut id = RawValue::NULL;
    // It fails in any case, since the object does not end.
    let start = &start[..start.len().min(PIECE)];
    let _ = serde_json::Deserializer::from_slice(start).deserialize_map(Search(&mut id));
    id
}

fn fields(line: &[u8]) -> Result<Fields<'_>, Error> {
    let not_text = |message: String| Error::input(message).with_help(SAVE_AS_UTF8);
    let text = str::from_utf8(line).map_err(|cause| {
        let column = cause.valid_up_to() + 1;
        not_text(format!("the request is not UTF-8 or UTF-16 at column {column}"))
    })?;
    if text.contains('\0') {
        let cause = "it may be UTF-16 without a byte-order mark";
        return Err(not_text(format!("the request has zero bytes: {cause}")));
    }
    let malformed = |message: String| Error::input(message).with_help(SHAPE);
    if !text.starts_with('{') {
        return Err(malformed("the request is not a JSON object".to_owned()));
    }
    serde_json::from_str(text)
        .map_err(|cause| malformed(format!("the request is not valid JSON: {cause}")))
}

impl<'a> Fields<'a> {
    fn request(&self) -> Result<Request<'a>, Error> {
        let missing = || Error::input("the request has no `formula`").with_help(SHAPE);
        let formula = self.formula.ok_or_else(missing)?.get().as_bytes();
        let query = self
            .query
            .map_or(Ok(QueryKind::Check), |query| serde_json::from_str(query.get()))
            .map_err(|_| {
                Error::input(r#"`query` must be "check", "sat", "valid", "prove" or "conflict""#)
            })?;
        let timeout = self.timeout.map(|seconds| parse_seconds(seconds.get())).transpose();
        let timeout =
            timeout.map_err(|_| Error::input("`timeout` must be a number of seconds above 0"))?;
        let logic = choice("logic", self.logic, &LOGICS)?;
        let Self { dialect, next, at_start, at_end, .. } = *self;
        Ok(Request { formula, query, timeout, logic, dialect, next, at_start, at_end })
    }
}

fn choice<T: Copy>(
    field: &str,
    given: Option<&RawValue>,
    table: &[(T, &str)],
) -> Result<Option<T>, Error> {
    let Some(name) = given.map(|given| serde_json::from_str::<String>(given.get())) else {
        return Ok(None);
    };
    let found = table.iter().find(|entry| name.as_ref().is_ok_and(|name| name == entry.1));
    let wrong = || {
        let mut names = Vec::from_iter(table.iter().map(|(_, name)| format!(r#""{name}""#)));
        let last = names.pop().unwrap_or_default();
        Error::input(format!("`{field}` must be {} or {last}", names.join(", ")))
    };
    found.map(|entry| Some(entry.0)).ok_or_else(wrong)
}

fn truth(field: &str, given: Option<&RawValue>) -> Result<Option<bool>, Error> {
    let parsed = given.map(|given| serde_json::from_str(given.get())).transpose();
    parsed.map_err(|_| Error::input(format!("`{field}` must be true or false")))
}

impl Request<'_> {
    /// The options with the request's way of reading its formula.
    pub(super) fn reading(&self, options: &Options) -> Result<Options, Error> {
        let mut options = Options { logic: self.logic.or(options.logic), ..options.clone() };
        // In any other request, these names are free for the client's own fields.
        if options.logic == Some(Logic::Ltlf) {
            options.dialect = choice("dialect", self.dialect, &DIALECTS)?.or(options.dialect);
            options.next = choice("next", self.next, &NEXTS)?.or(options.next);
            let at_start = truth("at_start", self.at_start)?;
            let at_end = truth("at_end", self.at_end)?;
            // A request for one step overrides a flag for the other.
            options.at_start = at_start.unwrap_or(options.at_start && at_end != Some(true));
            options.at_end = at_end.unwrap_or(options.at_end && at_start != Some(true));
        }
        Ok(options)
    }

    pub(super) fn formula(&self, budget: &Budget) -> Result<String, Error> {
        let invalid = || Error::input("`formula` must be a string of Unicode text");
        if self.formula.len() <= PIECE {
            return serde_json::from_slice(self.formula).map_err(|_| invalid());
        }
        let quoted = self.formula.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
        let (mut rest, mut formula) = (quoted.ok_or_else(invalid)?, String::new());
        formula.try_reserve_exact(rest.len()).map_err(|_| Limit::Memory)?;
        while !rest.is_empty() {
            budget.check()?;
            // A piece that ends within a character or an escape is no string.
            let mut ends = (1..=rest.len().min(PIECE)).rev().take(ESCAPE_BYTES);
            let unescaped = ends.find_map(|end| {
                let quoted = [b"\"", &rest[..end], b"\""].concat();
                Some((serde_json::from_slice::<String>(&quoted).ok()?, end))
            });
            let (piece, end) = unescaped.ok_or_else(invalid)?;
            formula.push_str(&piece);
            rest = &rest[end..];
        }
        Ok(formula)
    }
}
