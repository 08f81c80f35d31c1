//! Declared alphabets. A letter is a number, whose bits are hidden set variables.

use super::{Formula, Point, Store, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Letters {
    /// Numbered in the order of declaration.
    Named(Vec<String>),
    Ascii,
    Unicode,
}

impl Letters {
    /// The numbers that are letters, as ranges with their first and their last.
    pub(crate) fn codes(&self) -> Vec<(u32, u32)> {
        match self {
            Self::Named(names) => vec![(0, names.len() as u32 - 1)],
            Self::Ascii => vec![(0, 0x7f)],
            Self::Unicode => vec![(0, 0xd7ff), (0xe000, char::MAX as u32)],
        }
    }

    /// Whether the letters of a word are written with spaces between them.
    fn are_spaced(names: &[String]) -> bool {
        names.iter().any(|name| name.chars().nth(1).is_some())
    }

    /// Whether [`Letters::spell`] puts spaces between the letters.
    #[cfg(feature = "cli")]
    pub(crate) fn has_spaces(&self) -> bool {
        matches!(self, Self::Named(names) if Self::are_spaced(names))
    }

    /// The word whose letters have these numbers, which must be numbers of letters.
    pub(crate) fn spell(&self, codes: &[u32]) -> String {
        match self {
            Self::Named(names) => {
                let word: Vec<&str> =
                    codes.iter().map(|&code| names[code as usize].as_str()).collect();
                word.join(if Self::are_spaced(names) { " " } else { "" })
            }
            Self::Ascii | Self::Unicode => {
                codes.iter().copied().filter_map(char::from_u32).collect()
            }
        }
    }

    /// The numbers of a word's letters, or what is wrong with it.
    pub(crate) fn read(&self, word: &str) -> Result<Vec<u32>, String> {
        let stranger =
            |letter: &str| format!("`{}` is not a letter of the alphabet", letter.escape_debug());
        let Self::Named(names) = self else {
            return match word.chars().find(|c| *self == Self::Ascii && !c.is_ascii()) {
                Some(c) => Err(stranger(&c.to_string())),
                None => Ok(word.chars().map(u32::from).collect()),
            };
        };
        let spaced = Self::are_spaced(names);
        let letters =
            word.split_whitespace().flat_map(|piece| piece.split_inclusive(move |_| !spaced));
        letters
            .map(|letter| {
                (0..)
                    .zip(names)
                    .find(|(_, name)| *name == letter)
                    .map(|(code, _)| code)
                    .ok_or_else(|| stranger(letter))
            })
            .collect()
    }

    /// The number of the letter that a witness gets where any will do.
    pub(crate) fn favourite(&self) -> u32 {
        if matches!(self, Self::Named(_)) { 0 } else { 'a'.into() }
    }

    pub(crate) fn bits(&self) -> usize {
        let last = self.codes().last().map_or(0, |&(_, last)| last);
        (u32::BITS - last.leading_zeros()) as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    pub letters: Letters,
    /// The positions at which each bit of the letter is 1, the most significant first.
    pub bits: Vec<Var>,
}

impl Store {
    /// The number that `bits` spell at `point` lies in one of the ascending, disjoint `ranges`.
    pub(super) fn spells(&mut self, point: Point, bits: &[Var], ranges: &[(u32, u32)]) -> Formula {
        self.spells_from(0, point, bits, ranges)
    }

    /// The same where the earlier bits have narrowed the number down to those from `first` on.
    fn spells_from(
        &mut self,
        first: u32,
        point: Point,
        bits: &[Var],
        ranges: &[(u32, u32)],
    ) -> Formula {
        let last = first + ((1 << bits.len()) - 1);
        let ranges = &ranges[ranges.partition_point(|range| range.1 < first)..];
        match ranges.first() {
            Some(range) if range.0 <= first && last <= range.1 => Formula::constant(true),
            Some(range) if range.0 <= last => {
                let (set, rest) = (self.member(point, bits[0]), &bits[1..]);
                let low = self.spells_from(first, point, rest, ranges);
                let high = self.spells_from(first + (1 << rest.len()), point, rest, ranges);
                if low == high { low } else { self.if_else(set, high, low) }
            }
            _ => Formula::constant(false),
        }
    }
}
