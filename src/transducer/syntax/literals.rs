//! The values of Rust's literals. An error is a message, and what to do about it.

use std::num::IntErrorKind;

use crate::transducer::Type;

type Reading<T> = Result<T, (String, &'static str)>;

const ESCAPES: &str = r#"the escapes are \n \r \t \0 \\ \' \" \x7f and \u{263a}"#;

pub(super) fn number(text: &str) -> Reading<u64> {
    let prefixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)];
    let split =
        prefixes.iter().find_map(|&(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (digits, radix) = split.unwrap_or((text, 10));
    u64::from_str_radix(&digits.replace('_', ""), radix).map_err(|cause| match cause.kind() {
        IntErrorKind::PosOverflow => {
            ("this number has more than 64 bits".into(), "terms are `u64`")
        }
        _ => ("this is not a number".into(), "write one as `63`, `0x3f`, `0o77` or `0b11_1111`"),
    })
}

pub(super) fn character(text: &str) -> Reading<u64> {
    let all = characters(text.trim_start_matches('b'))?;
    match all.parse::<char>() {
        Ok(only) => Ok(only.into()),
        _ => Err((
            "a character literal has exactly one character".into(),
            "a string stands in double quotes, and only in `emit`",
        )),
    }
}

/// The characters between two quotation marks.
pub(super) fn characters(text: &str) -> Reading<String> {
    let (mut rest, mut all) = (text[1..text.len() - 1].chars(), String::new());
    while let Some(next) = rest.next() {
        all.push(if next == '\\' { escaped(&mut rest)? } else { next });
    }
    Ok(all)
}

/// Reads what follows a backslash.
fn escaped(rest: &mut std::str::Chars<'_>) -> Reading<char> {
    let (kind, after) = (rest.next().unwrap_or('\\'), rest.as_str());
    let code = match kind {
        'n' => return Ok('\n'),
        'r' => return Ok('\r'),
        't' => return Ok('\t'),
        '0' => return Ok('\0'),
        '\\' | '\'' | '"' => return Ok(kind),
        'x' => after.split_at_checked(2),
        'u' => after.strip_prefix('{').and_then(|inside| inside.split_once('}')),
        _ => return Err((format!("`\\{}` is no escape", kind.escape_debug()), ESCAPES)),
    };
    let value = code.filter(|(digits, _)| !digits.starts_with('+')).and_then(|(digits, after)| {
        *rest = after.chars();
        char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)
    });
    value.ok_or_else(|| (format!("this `\\{kind}` names no character"), ESCAPES))
}

pub(super) fn kind(text: &str) -> Reading<Type> {
    let bits = text.strip_prefix('u').and_then(|bits| bits.parse().ok());
    match bits.filter(|bits| (1..=64).contains(bits)) {
        Some(bits) => Ok(Type::Unsigned(bits)),
        None if text == "char" => Ok(Type::Char),
        None => Err(("this is not a type".into(), "the types are `u1` to `u64`, and `char`")),
    }
}
