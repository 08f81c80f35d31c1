//! Bytes to text: UTF-8, or UTF-16 after a byte-order mark.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

use super::place::error_at;
use crate::error::Error;
use crate::limits::Limit;

/// What to do about bytes that are not text.
pub(crate) const SAVE_AS_UTF8: &str = "save it as UTF-8, or as UTF-16 with a byte-order mark";

/// Decoded bytes. Those that were not valid have become U+FFFD, which only a comment may hold.
#[derive(Debug, Default)]
pub(crate) struct Text {
    pub string: String,
    pub damage: Damage,
}

impl From<String> for Text {
    fn from(string: String) -> Self {
        Self { string, damage: Damage::default() }
    }
}

impl Text {
    /// The text of a format that has no comments.
    pub(crate) fn undamaged(self, name: &str) -> Result<String, Error> {
        match self.damage.first_in(&self.string) {
            None => Ok(self.string),
            Some((range, message)) => {
                Err(error_at(name, &self.string, range, message).with_help(SAVE_AS_UTF8))
            }
        }
    }
}

/// The encoding that some of a text's bytes broke. Without one, each U+FFFD in the text is meant.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Damage(Option<&'static Encoding>);

impl Damage {
    /// Where `part` of the text first stands for invalid bytes, and what to say of them.
    #[inline]
    pub(super) fn first_in(self, part: &str) -> Option<(Range<usize>, String)> {
        let encoding = self.0?;
        let at = part.find(char::REPLACEMENT_CHARACTER)?;
        let range = at..at + char::REPLACEMENT_CHARACTER.len_utf8();
        Some((range, format!("the bytes here are not valid {}", encoding.name())))
    }
}

/// Decodes a piece at a time.
pub(super) struct Decoder(encoding_rs::Decoder);

impl Decoder {
    pub(super) fn new() -> Self {
        Self(UTF_8.new_decoder())
    }

    /// About the shortest text that so many bytes give. It is known after the first piece.
    pub(super) fn least_length(&self, bytes: usize) -> usize {
        if self.0.encoding() == UTF_8 { bytes } else { bytes / 2 }
    }

    /// Adds the bytes to the text. A character may straddle two pieces.
    pub(super) fn decode(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        text: &mut Text,
    ) -> Result<(), Limit> {
        let room = self.0.max_utf8_buffer_length(bytes.len()).ok_or(Limit::Memory)?;
        let mut piece = String::with_capacity(room);
        let (_, _, has_replaced) = self.0.decode_to_string(bytes, &mut piece, is_last);
        if has_replaced {
            text.damage = Damage(Some(self.0.encoding()));
        }
        text.string.try_reserve(piece.len()).map_err(|_| Limit::Memory)?;
        text.string.push_str(&piece);
        Ok(())
    }
}
