//! Bytes to text, in the encodings that editors save.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::place::error_at;
use super::reading::PIECE;
use crate::budget::Budget;
use crate::{Error, Limit};

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// Bytes that are looked at to recognize UTF-16 without a byte-order mark.
const SAMPLE_BYTES: usize = 4096;

/// How sparse ASCII may be in that sample: sparse enough for comments in other scripts, and too
/// dense for compressed data.
const UNITS_PER_ASCII_CHARACTER: usize = 8;

/// One stray zero byte in a short UTF-8 text is no evidence of UTF-16.
const MIN_ASCII_CHARACTERS: usize = 2;

/// Decodes UTF-8 or UTF-16, a piece at a time. In comments, where a wrong guess does no harm, bytes
/// that are not UTF-8 are read as Windows-1252, which includes Latin-1.
pub(super) struct Decoder<'a> {
    name: &'a str,
    budget: &'a Budget,
    utf16: Option<encoding_rs::Decoder>,
    /// That after the first `scanned` bytes of the text.
    context: Context,
    scanned: usize,
}

impl<'a> Decoder<'a> {
    /// Finds the encoding from the first piece, and takes any byte-order mark off it.
    pub(super) fn new(name: &'a str, first: &mut Vec<u8>, budget: &'a Budget) -> Self {
        let (encoding, mark_length) =
            Encoding::for_bom(first).unwrap_or_else(|| (unmarked_encoding(first), 0));
        first.drain(..mark_length);
        let utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        Self { name, budget, utf16, context: Context::Code, scanned: 0 }
    }

    /// About the shortest text that so many bytes give.
    pub(super) fn least_length(&self, bytes: usize) -> usize {
        if self.utf16.is_some() { bytes / 2 } else { bytes }
    }

    /// Moves the bytes to the text, but for those of a character that the next piece completes.
    pub(super) fn decode(
        &mut self,
        bytes: &mut Vec<u8>,
        is_last: bool,
        text: &mut String,
    ) -> Result<(), Error> {
        let Some(utf16) = &mut self.utf16 else {
            let used = self.decode_utf8(bytes, is_last, text)?;
            bytes.drain(..used);
            return Ok(());
        };
        if bytes.chunks_exact(2).any(|unit| unit == [0, 0]) {
            return Err(not_text(self.name));
        }
        let capacity = utf16.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut piece = String::with_capacity(capacity.unwrap_or(0));
        let (result, _) = utf16.decode_to_string_without_replacement(bytes, &mut piece, is_last);
        append(text, &piece)?;
        bytes.clear();
        if result == DecoderResult::InputEmpty {
            return Ok(());
        }
        let message = "the file is UTF-16, but is damaged or cut off here".to_owned();
        Err(error_at(self.name, text, text.len()..text.len(), message).with_help(SAVE_AS_UTF8))
    }

    /// Returns how many of the bytes it used.
    fn decode_utf8(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        text: &mut String,
    ) -> Result<usize, Error> {
        if bytes.contains(&0) {
            return Err(not_text(self.name));
        }
        if let Ok(valid) = str::from_utf8(bytes) {
            append(text, valid)?;
            return Ok(bytes.len());
        }
        let (mut chunks, mut used) = (bytes.utf8_chunks(), 0);
        while let Some(chunk) = chunks.next() {
            append(text, chunk.valid())?;
            used += chunk.valid().len();
            let invalid = chunk.invalid();
            if invalid.is_empty() || !is_last && used + invalid.len() == bytes.len() {
                break;
            }
            self.context = self.context.after(&text.as_bytes()[self.scanned..], self.budget)?;
            self.scanned = text.len();
            if matches!(self.context, Context::Code | Context::String) {
                // The rest of the line is for the excerpt.
                append(text, "\u{FFFD}")?;
                let marked = self.scanned..text.len();
                append(text, chunks.next().map_or("", |next| next.valid()))?;
                let message = format!("the byte 0x{:02X} is not valid UTF-8", invalid[0]);
                return Err(error_at(self.name, text, marked, message).with_help(SAVE_AS_UTF8));
            }
            append(text, &WINDOWS_1252.decode_without_bom_handling(invalid).0)?;
            used += invalid.len();
        }
        Ok(used)
    }
}

fn append(text: &mut String, piece: &str) -> Result<(), Limit> {
    text.try_reserve(piece.len()).map_err(|_| Limit::Memory)?;
    text.push_str(piece);
    Ok(())
}

fn not_text(name: &str) -> Error {
    Error::input(format!("`{name}` is a binary file, not text"))
        .with_help("formulas are read from plain text in UTF-8 or UTF-16")
}

/// Every formula holds some ASCII, which UTF-16 pads with zero bytes, all on the same side.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let units = bytes[..bytes.len().min(SAMPLE_BYTES)].chunks_exact(2);
    let is_ascii_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let count_ascii = |low: usize, high: usize| {
        units.clone().filter(|unit| unit[high] == 0 && is_ascii_text(unit[low])).count()
    };
    let (little_endian, big_endian) = (count_ascii(0, 1), count_ascii(1, 0));
    let ascii = little_endian.max(big_endian);
    if ascii * UNITS_PER_ASCII_CHARACTER <= units.len()
        || ascii < units.len().min(MIN_ASCII_CHARACTERS)
    {
        UTF_8
    } else if little_endian > big_endian {
        UTF_16LE
    } else {
        UTF_16BE
    }
}

/// What the lexer would be in the middle of.
#[derive(Clone, Copy)]
enum Context {
    Code,
    String,
    LineComment,
    BlockComment,
}

impl Context {
    fn after(mut self, mut bytes: &[u8], budget: &Budget) -> Result<Self, Limit> {
        loop {
            // A round takes one byte or two.
            if bytes.len() % PIECE >= PIECE - 2 {
                budget.check()?;
            }
            (self, bytes) = match (self, bytes) {
                (_, []) => return Ok(self),
                (Self::Code, [b'"', rest @ ..]) => (Self::String, rest),
                (Self::Code, [b'#', rest @ ..]) => (Self::LineComment, rest),
                (Self::Code, [b'/', b'*', rest @ ..]) => (Self::BlockComment, rest),
                (Self::String, [b'"', rest @ ..])
                | (Self::String | Self::LineComment, [b'\n' | b'\r', rest @ ..])
                | (Self::BlockComment, [b'*', b'/', rest @ ..]) => (Self::Code, rest),
                (_, [_, rest @ ..]) => (self, rest),
            };
        }
    }
}
