//! Anchors and word boundaries.

use regex_syntax::hir::{Look, LookSet};

use crate::limits::{Budget, Limit};
use crate::sfa::{Algebra, IntervalSet, Intervals};

/// The classes of characters that none of the `assertions` can tell apart, each with a member.
pub(super) fn kinds(assertions: LookSet) -> Result<Vec<(char, IntervalSet<char>)>, Limit> {
    let algebra = Intervals::new();
    let tests = [
        (assertions.contains_anchor_line(), r"\n"),
        (assertions.contains_anchor_crlf(), r"\r"),
        (assertions.contains_word_ascii(), r"(?-u:\w)"),
        (assertions.contains_word_unicode(), r"\w"),
    ];
    let (mut kinds, mut rest) = (Vec::new(), algebra.top());
    // Any two of these classes are disjoint, or the earlier lies within the later.
    for (_, pattern) in tests.into_iter().filter(|&(needed, _)| needed) {
        let class =
            super::character_class(pattern, &Budget::unlimited()).expect("the pattern is a class");
        kinds.push(algebra.and(&rest, &class)?);
        rest = algebra.minus(&rest, &class)?;
    }
    kinds.push(rest);
    Ok(kinds.into_iter().filter_map(|kind| Some((algebra.witness(&kind)?, kind))).collect())
}

/// Whether the assertion holds between two characters. `None` is an end of the word.
pub(super) fn holds(assertion: Look, before: Option<char>, after: Option<char>) -> bool {
    let ascii = LookSet::singleton(assertion).contains_word_ascii();
    let is_word = |side: Option<char>| {
        side.is_some_and(|c| (c.is_ascii() || !ascii) && regex_syntax::is_word_character(c))
    };
    let within_crlf = (before, after) == (Some('\r'), Some('\n'));
    match assertion {
        Look::Start => before.is_none(),
        Look::End => after.is_none(),
        Look::StartLF => matches!(before, None | Some('\n')),
        Look::EndLF => matches!(after, None | Some('\n')),
        Look::StartCRLF => matches!(before, None | Some('\n' | '\r')) && !within_crlf,
        Look::EndCRLF => matches!(after, None | Some('\n' | '\r')) && !within_crlf,
        Look::WordAscii | Look::WordUnicode => is_word(before) != is_word(after),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => is_word(before) == is_word(after),
        Look::WordStartAscii | Look::WordStartUnicode => !is_word(before) && is_word(after),
        Look::WordEndAscii | Look::WordEndUnicode => is_word(before) && !is_word(after),
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !is_word(before),
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !is_word(after),
    }
}
