//! String literals, spelled so that every solver reads the same characters in them.
//!
//! SMT-LIB allows only printable ASCII between the quotation marks. Any other character is
//! `\u{e9}` or `\u00e9`, and a backslash that starts no such escape stands for itself.

use std::fmt::Write;

use super::expression::tokens;

/// The last character of SMT-LIB's strings.
const LAST: u32 = 0x2ffff;

/// The term with each literal in its one plain spelling, or else a character that no string has.
pub(super) fn respelled(term: &str) -> Result<String, char> {
    let respell = |token: &str| match characters(token) {
        None => Ok(token.to_owned()),
        Some(codes) => match token.chars().find(|&it| u32::from(it) > LAST) {
            Some(beyond) => Err(beyond),
            None => Ok(spelled(codes)),
        },
    };
    tokens(term).flatten().map(respell).collect()
}

/// A term for the string with `%p` for each `%`, and `%b` for each backslash. Z3 prints a backslash
/// as it is, so in its own words the six characters `\u{41}` cannot be told from `A`.
pub(super) fn without_backslashes(string: &str) -> String {
    format!(r#"(str.replace_all (str.replace_all {string} "%" "%p") "\u{{5c}}" "%b")"#)
}

/// The literal of a string, from a solver's value for [`without_backslashes`] of it.
pub(super) fn with_backslashes(value: &str) -> Option<String> {
    Some(spelled(characters(value)?).replace("%b", r"\u{5c}").replace("%p", "%"))
}

/// The code points of a literal. They may be surrogates, which are no `char`s.
fn characters(literal: &str) -> Option<Vec<u32>> {
    let text = literal.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\"");
    let (mut codes, mut rest) = (Vec::new(), &*text);
    while let Some(first) = rest.chars().next() {
        let (code, length) = escape(rest).unwrap_or((first.into(), first.len_utf8()));
        codes.push(code);
        rest = &rest[length..];
    }
    Some(codes)
}

/// The code point and the length of the escape with which the text begins.
fn escape(text: &str) -> Option<(u32, usize)> {
    let rest = text.strip_prefix(r"\u")?;
    let (digits, length) = match rest.strip_prefix('{') {
        Some(inside) => {
            let count = inside.bytes().take(6).position(|byte| byte == b'}')?;
            (&inside[..count], count + 4)
        }
        None => (rest.get(..4)?, 6),
    };
    let code = u32::from_str_radix(digits, 16).ok()?;
    (code <= LAST && !digits.starts_with('+')).then_some((code, length))
}

fn spelled(codes: Vec<u32>) -> String {
    let mut literal = String::from('"');
    for code in codes {
        match char::from_u32(code) {
            Some('"') => literal += "\"\"",
            Some(plain @ ' '..='~') if plain != '\\' => literal.push(plain),
            _ => _ = write!(literal, r"\u{{{code:x}}}"),
        }
    }
    literal + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_string_has_one_spelling() {
        for (given, plain) in [
            ("é\t\u{7f}\u{2ffff}", r"\u{e9}\u{9}\u{7f}\u{2ffff}"),
            (r#"\u0041\u{000E9}\u{d800}""\u{22}"#, r#"A\u{e9}\u{d800}"""""#),
            (r"\u{5c}u{41}\é", r"\u{5c}u{41}\u{5c}\u{e9}"),
            (r"\u{30000}\u{}\u{+41}", r"\u{5c}u{30000}\u{5c}u{}\u{5c}u{+41}"),
            (r"\u{000041}\u004é\", r"\u{5c}u{000041}\u{5c}u004\u{e9}\u{5c}"),
        ] {
            let term = |text| format!("(= |é\"| ; \"é\n \"{text}\")");
            assert_eq!(respelled(&term(given)), Ok(term(plain)));
        }
        assert_eq!(respelled("\"\u{30000}\""), Err('\u{30000}'));
    }

    #[test]
    fn a_backslash_comes_back_as_one() {
        assert_eq!(with_backslashes(r#""%bu{41}%pb\u{e9}""#).unwrap(), r#""\u{5c}u{41}%b\u{e9}""#);
        assert_eq!(with_backslashes("(str.replace_all s)"), None);
    }
}
