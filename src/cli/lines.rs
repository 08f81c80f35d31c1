//! The lines of a stream, each as soon as it is complete.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use crate::limits::Budget;
use crate::{Error, Limit};

const MAX_LINE_BYTES: usize = 64 << 20;

/// The bytes between two looks at the budget. The buffer for lines shrinks back to this.
const PIECE: usize = 1 << 16;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Gives the lines in UTF-8. What is not valid in the stream is not valid in them.
pub(super) struct Lines<R> {
    input: BufReader<Transcoder<R>>,
    may_wait: bool,
    line: Vec<u8>,
}

/// A line without its end, or the start of one with the reason why the rest was skipped.
pub(super) type Line<'a> = (&'a [u8], Result<(), Error>);

impl<R: BufRead> Lines<R> {
    pub(super) fn new(input: R, may_wait: bool) -> Self {
        let input = Transcoder { input, decoder: Some(UTF_8.new_decoder()) };
        Self { input: BufReader::with_capacity(PIECE, input), may_wait, line: Vec::new() }
    }

    /// The next line that is not blank. The budget's clock stops while the stream may be waited for.
    pub(super) fn next(&mut self, budget: &Budget) -> io::Result<Option<Line<'_>>> {
        self.clear();
        loop {
            let mut read =
                || self.input.by_ref().take(PIECE as u64).read_until(b'\n', &mut self.line);
            let count = if self.may_wait { budget.waiting(read) } else { read() }?;
            let is_complete = self.line.pop_if(|last| *last == b'\n').is_some() || count < PIECE;
            if let Err(refusal) = self.admit(is_complete, budget) {
                self.line.truncate(PIECE);
                self.line.shrink_to_fit();
                if !is_complete {
                    self.input.skip_until(b'\n')?;
                }
                return Ok(Some((self.text(), Err(refusal))));
            }
            if is_complete && !self.text().is_empty() {
                return Ok(Some((self.text(), Ok(()))));
            }
            if count == 0 {
                return Ok(None);
            }
            if is_complete {
                self.clear();
            }
        }
    }

    /// Gives up the memory of a long line.
    pub(super) fn clear(&mut self) {
        self.line.clear();
        self.line.shrink_to(PIECE);
    }

    fn admit(&mut self, is_complete: bool, budget: &Budget) -> Result<(), Error> {
        if self.line.len() > MAX_LINE_BYTES {
            let limit = MAX_LINE_BYTES >> 20;
            return Err(Error::input(format!(
                "the request is longer than the limit of {limit} MiB"
            )));
        }
        if !is_complete {
            budget.check()?;
            self.line.try_reserve(PIECE).map_err(|_| Limit::Memory)?;
        }
        Ok(())
    }

    /// Files that were joined leave their byte-order marks at the starts of lines.
    fn text(&self) -> &[u8] {
        let mut text = &self.line[..];
        while let Some(rest) = text.strip_prefix(BYTE_ORDER_MARK) {
            text = rest;
        }
        text.trim_ascii()
    }
}

/// Reads UTF-8, or UTF-16 after a byte-order mark, as UTF-8. What is damaged becomes a byte that
/// UTF-8 never has, so that it spoils only its own line and is not taken for a U+FFFD.
struct Transcoder<R> {
    input: R,
    /// `None` once it has seen the end.
    decoder: Option<Decoder>,
}

impl<R: BufRead> Read for Transcoder<R> {
    /// `buffer` must have room for a few characters.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len() - 1;
        while let Some(decoder) = &mut self.decoder {
            // After damage, the decoder holds back the next character, which may end the line.
            let (_, _, held) = decoder.decode_to_utf8_without_replacement(&[], buffer, false);
            if held > 0 {
                return Ok(held);
            }
            let bytes = self.input.fill_buf()?;
            let is_last = bytes.is_empty();
            let (result, read, mut written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut buffer[..room], is_last);
            self.input.consume(read);
            if let DecoderResult::Malformed(..) = result {
                buffer[written] = 0xFF;
                written += 1;
            }
            if is_last {
                self.decoder = None;
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
