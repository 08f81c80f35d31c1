//! The requests of `mso batch`: one JSON object on a line.

use std::io::{self, BufRead, Read};
use std::time::Duration;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::flags::parse_seconds;
use crate::Error;

const MAX_LINE_BYTES: usize = 64 << 20;

/// The buffer for lines shrinks back to this.
const KEPT_LINE_BYTES: usize = 1 << 16;

const SHAPE: &str = r#"a request is one line such as {"id":1,"formula":"var1 x; x < 3;"}"#;

pub(super) struct Request {
    pub formula: String,
    pub query: QueryKind,
    pub timeout: Option<Duration>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum QueryKind {
    Check,
    Sat,
    Valid,
}

/// The fields are read one by one, so that a wrong one does not cost the request its `id`.
#[derive(Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    formula: Option<&'a RawValue>,
    query: Option<&'a RawValue>,
    timeout: Option<&'a RawValue>,
}

/// Reads the next line that is not blank, and tells whether there was one. Of a line that is too
/// long it keeps just enough for [`parse`] to refuse.
pub(super) fn read_line(input: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    loop {
        line.clear();
        line.shrink_to(KEPT_LINE_BYTES);
        if input.take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', line)? == 0 {
            return Ok(false);
        }
        if line.pop_if(|last| *last == b'\n').is_none() && line.len() > MAX_LINE_BYTES {
            input.skip_until(b'\n')?;
            return Ok(true);
        }
        if !line.trim_ascii().is_empty() {
            return Ok(true);
        }
    }
}

/// The `id` as it was written, or `null`, and the request or what is wrong with it.
pub(super) fn parse(line: &[u8]) -> (&RawValue, Result<Request, Error>) {
    match fields(line) {
        Ok(fields) => (fields.id.unwrap_or(RawValue::NULL), fields.request()),
        Err(message) => (RawValue::NULL, Err(Error::input(message).with_help(SHAPE))),
    }
}

fn fields(line: &[u8]) -> Result<Fields<'_>, String> {
    if line.len() > MAX_LINE_BYTES {
        return Err(format!(
            "the request is longer than the limit of {} MiB",
            MAX_LINE_BYTES >> 20
        ));
    }
    let text = str::from_utf8(line).map_err(|_| "the request is not UTF-8")?;
    let text = text.trim_start_matches('\u{FEFF}').trim_ascii();
    if !text.starts_with('{') {
        return Err("the request is not a JSON object".to_owned());
    }
    serde_json::from_str(text).map_err(|cause| format!("the request is not valid JSON: {cause}"))
}

impl Fields<'_> {
    fn request(&self) -> Result<Request, Error> {
        let missing = || Error::input("the request has no `formula`").with_help(SHAPE);
        let formula = serde_json::from_str(self.formula.ok_or_else(missing)?.get())
            .map_err(|_| Error::input("`formula` must be a string of Unicode text"))?;
        let query = self
            .query
            .map_or(Ok(QueryKind::Check), |query| serde_json::from_str(query.get()))
            .map_err(|_| Error::input(r#"`query` must be "check", "sat" or "valid""#))?;
        let timeout = self.timeout.map(|seconds| parse_seconds(seconds.get())).transpose();
        let timeout =
            timeout.map_err(|_| Error::input("`timeout` must be a number of seconds above 0"))?;
        Ok(Request { formula, query, timeout })
    }
}
