//! The types of letters and registers.

use std::fmt;

use super::term::width;

/// What the letters of an input or an output, or the values of a register, are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `u1` to `u64`: the numbers with so many bits.
    Unsigned(u8),
    /// `char`: the Unicode scalar values. A register of this type holds any 21 bits.
    Char,
}

impl Type {
    pub(crate) const BYTE: Self = Self::Unsigned(8);

    /// Whether the number is a letter of this type.
    pub fn contains(self, letter: u64) -> bool {
        letter <= self.last() && (self != Self::Char || !(0xd800..0xe000).contains(&letter))
    }

    /// The greatest letter.
    pub(crate) fn last(self) -> u64 {
        match self {
            Self::Unsigned(bits) => !u64::MAX.unbounded_shl(bits.into()),
            Self::Char => char::MAX.into(),
        }
    }

    /// The bits that a register of this type keeps.
    pub(crate) fn mask(self) -> u64 {
        !u64::MAX.unbounded_shl(width(self.last()) as u32)
    }

    /// The letters, as ranges that include their ends.
    pub(crate) fn ranges(self) -> Vec<(u64, u64)> {
        match self {
            Self::Char => vec![(0, 0xd7ff), (0xe000, self.last())],
            Self::Unsigned(_) => vec![(0, self.last())],
        }
    }

    /// The character that a letter is best shown as: any of `char`, and the text in ASCII of `u8`.
    pub(crate) fn character(self, letter: u64) -> Option<char> {
        let character = char::from_u32(letter.try_into().ok()?)?;
        let is_text = matches!(character, ' '..='~' | '\n' | '\r' | '\t');
        (self == Self::Char || self == Self::BYTE && is_text).then_some(character)
    }

    /// The letter as a literal.
    pub(crate) fn literal(self, letter: u64) -> String {
        self.character(letter).map_or_else(|| letter.to_string(), |it| format!("{it:?}"))
    }

    /// The word as a string if all its letters are best shown as characters, and else as a list.
    pub(crate) fn spell(self, word: &[u64]) -> String {
        let text: Option<String> = word.iter().map(|&letter| self.character(letter)).collect();
        let text = text.filter(|_| matches!(self, Self::Char | Self::BYTE));
        text.map_or_else(|| format!("{word:?}"), |text| format!("{text:?}"))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(bits) => write!(f, "u{bits}"),
            Self::Char => f.write_str("char"),
        }
    }
}
