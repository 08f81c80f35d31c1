//! As much of SMT-LIB's syntax as it takes to tell where an expression ends.

/// The text in pieces: brackets, literals, names, comments and white space. A quotation mark or a
/// bar that lacks its partner ends them with `None`.
pub(super) fn tokens(mut rest: &str) -> impl Iterator<Item = Option<&str>> {
    std::iter::from_fn(move || {
        let length = match rest.chars().next()? {
            ';' => rest.find(['\n', '\r']).or(Some(rest.len())),
            '"' => string_length(rest),
            '|' => rest[1..].find('|').map(|inside| inside + 2),
            first if first.is_ascii_whitespace() || "()".contains(first) => Some(1),
            _ => rest
                .find(|c: char| c.is_ascii_whitespace() || "();\"|".contains(c))
                .or(Some(rest.len())),
        };
        let token;
        (token, rest) = rest.split_at(length.unwrap_or(rest.len()));
        Some(length.map(|_| token))
    })
}

/// Whether a token is white space or a comment.
pub(super) fn is_blank(token: &str) -> bool {
    token.starts_with(|c: char| c == ';' || c.is_ascii_whitespace())
}

/// The outermost expressions of the text, unless a bracket or a quotation mark lacks its partner.
pub(super) fn split(text: &str) -> Option<Vec<&str>> {
    let (mut parts, mut depth, mut start, mut at) = (Vec::new(), 0_usize, 0, 0);
    for token in tokens(text) {
        let token = token?;
        if depth == 0 {
            start = at;
        }
        at += token.len();
        match token {
            "(" => depth += 1,
            ")" => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 && !is_blank(token) {
            parts.push(&text[start..at]);
        }
    }
    (depth == 0).then_some(parts)
}

/// The text without the space and the comments around it, if it is exactly one expression.
pub(super) fn single(text: &str) -> Option<&str> {
    split(text).filter(|parts| parts.len() == 1).map(|parts| parts[0])
}

/// The members of a list in brackets.
pub(super) fn members(list: &str) -> Option<Vec<&str>> {
    split(list.strip_prefix('(')?.strip_suffix(')')?)
}

/// Inside a string, two quotation marks stand for one.
fn string_length(text: &str) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some(end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_names_and_comments_do_not_count() {
        let text = "sat ((s \"a)\"\"(\") (|)| (- 1))) ; )\né";
        assert_eq!(split(text).unwrap(), ["sat", "((s \"a)\"\"(\") (|)| (- 1)))", "é"]);
        assert_eq!(members("(s \"a\"\"b\")").unwrap(), ["s", "\"a\"\"b\""]);
        for broken in ["(a", "a)", "\"a", "|a", "a) (exit", "a b", ""] {
            assert_eq!(single(broken), None, "{broken}");
        }
    }
}
