//! Bytes to text, in the encodings that editors save.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::place::error_at;
use crate::Error;

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// Bytes that are looked at to recognize UTF-16 without a byte-order mark.
const SAMPLE_BYTES: usize = 4096;

/// How sparse ASCII may be in that sample: sparse enough for comments in other scripts, and too
/// dense for compressed data.
const UNITS_PER_ASCII_CHARACTER: usize = 8;

/// One stray zero byte in a short UTF-8 text is no evidence of UTF-16.
const MIN_ASCII_CHARACTERS: usize = 2;

/// Decodes UTF-8 or UTF-16. In comments, where a wrong guess does no harm, bytes that are not
/// UTF-8 are read as Windows-1252, which includes Latin-1.
pub(crate) fn decode(name: &str, mut bytes: Vec<u8>) -> Result<String, Error> {
    let (encoding, mark_length) =
        Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..mark_length);
    if encoding != UTF_8 {
        if bytes.chunks_exact(2).any(|unit| unit == [0, 0]) {
            return Err(not_text(name));
        }
        return decode_utf16(name, encoding, &bytes);
    }
    if bytes.contains(&0) {
        return Err(not_text(name));
    }
    String::from_utf8(bytes).or_else(|error| decode_legacy_comments(name, error.as_bytes()))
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

fn decode_utf16(name: &str, encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(capacity.unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    if result != DecoderResult::InputEmpty {
        let message = "the file is UTF-16, but is damaged or cut off here".to_owned();
        return Err(error_at(name, &text, text.len()..text.len(), message).with_help(SAVE_AS_UTF8));
    }
    text.shrink_to_fit();
    Ok(text)
}

fn decode_legacy_comments(name: &str, bytes: &[u8]) -> Result<String, Error> {
    let mut text = String::with_capacity(bytes.len());
    let mut context = Context::Code;
    let mut chunks = bytes.utf8_chunks();
    while let Some(chunk) = chunks.next() {
        text.push_str(chunk.valid());
        context = context.after(chunk.valid().as_bytes());
        let Some(byte) = chunk.invalid().first() else { break };
        if matches!(context, Context::Code | Context::String) {
            // The rest of the line is for the excerpt.
            let start = text.len();
            text.push(char::REPLACEMENT_CHARACTER);
            let marked = start..text.len();
            text.push_str(chunks.next().map_or("", |next| next.valid()));
            let message = format!("the byte 0x{byte:02X} is not valid UTF-8");
            return Err(error_at(name, &text, marked, message).with_help(SAVE_AS_UTF8));
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Ok(text)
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
    fn after(mut self, mut bytes: &[u8]) -> Self {
        loop {
            (self, bytes) = match (self, bytes) {
                (_, []) => return self,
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
