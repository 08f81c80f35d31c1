//! The most that a program's text may ask for.

/// The bytes between two looks at the budget.
pub(super) const PIECE: usize = 1 << 16;

/// Bytes in one file, and in all files of a program together. It keeps offsets within a `u32`.
pub(super) const MAX_TEXT_BYTES: usize = 256 << 20;

/// Bytes in one name, number or string. Later stages copy, hash and quote those in one go.
pub(crate) const MAX_TOKEN_BYTES: usize = 4 << 20;

/// Brackets and operators that wait for their right end. It is well above the limit on the nesting of
/// expressions, and keeps the parser's stack small: a syntax error copies that many times.
pub(super) const MAX_OPEN: usize = 1_000_000;

/// Includes within includes.
pub(super) const MAX_INCLUDE_DEPTH: usize = 64;

/// Includes in a whole program. Tiny files that each include the next one twice would take
/// minutes to reach [`MAX_TEXT_BYTES`].
pub(super) const MAX_INCLUDES: usize = 10_000;

/// The value of an integer literal.
pub(super) const MAX_NUMBER: i64 = i32::MAX as i64;

/// What to say of a token beyond [`MAX_TOKEN_BYTES`].
pub(crate) fn token_too_long() -> String {
    format!("this word or string is longer than the limit of {} MiB", MAX_TOKEN_BYTES >> 20)
}

/// What to say of a token beyond [`MAX_OPEN`].
pub(super) fn nested_too_deep() -> String {
    format!("brackets and operators are nested more than {MAX_OPEN} deep, which is the limit")
}
