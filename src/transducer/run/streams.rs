//! Letters as bytes: `u8` as they are, `char` in UTF-8, and others as decimal numbers.

use std::io::{self, ErrorKind, Read, Write};

use super::table::BATCH;
use crate::error::Error;
use crate::transducer::letters::Type;

const BUFFER_BYTES: usize = 1 << 16;

/// Gives the letters of a stream a batch at a time.
pub(super) struct Reader<'a> {
    kind: Type,
    input: &'a mut dyn Read,
    buffer: Box<[u8]>,
    /// The bytes of the buffer that are yet to be decoded, and where in the stream they start.
    unread: std::ops::Range<usize>,
    position: u64,
    is_at_end: bool,
    /// The value and the start of a number whose end has not come.
    number: Option<(u64, u64)>,
    letters: Vec<u64>,
    /// The letters and the bytes before the batch.
    before: (u64, u64),
    /// Where each number of the batch starts.
    starts: Vec<u64>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(kind: Type, input: &'a mut dyn Read) -> Self {
        Self {
            kind,
            input,
            buffer: vec![0; BUFFER_BYTES].into(),
            unread: 0..0,
            position: 0,
            is_at_end: false,
            number: None,
            letters: Vec::new(),
            before: (0, 0),
            starts: Vec::new(),
        }
    }

    pub(super) fn letters(&self) -> &[u64] {
        &self.letters
    }

    /// Whether the next batch may have to wait for the stream. The rest may be part of a character.
    pub(super) fn is_drained(&self) -> bool {
        self.unread.len() < 4
    }

    /// The letters and the bytes of the stream before so many letters of the batch.
    pub(super) fn offset(&self, read: usize) -> (u64, u64) {
        let length = |&letter: &u64| char::from_u32(letter as u32).map_or(0, char::len_utf8) as u64;
        let bytes = match self.kind {
            Type::Char => self.before.1 + self.letters[..read].iter().map(length).sum::<u64>(),
            _ => self.starts.get(read).copied().unwrap_or(self.before.1 + read as u64),
        };
        (self.before.0 + read as u64, bytes)
    }

    /// Goes to the next batch, which may be empty, unless the stream has ended. Letters before
    /// malformed bytes come first, and then the error.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        self.before = (self.before.0 + self.letters.len() as u64, self.position);
        self.letters.clear();
        self.starts.clear();
        let used = match self.kind {
            Type::BYTE => {
                let bytes = self.buffer[self.unread.clone()].iter().take(BATCH);
                self.letters.extend(bytes.map(|&byte| u64::from(byte)));
                self.letters.len()
            }
            Type::Char => self.characters()?,
            Type::Unsigned(_) => self.numbers()?,
        };
        self.unread.start += used;
        self.position += used as u64;
        if used > 0 || !self.letters.is_empty() {
            return Ok(true);
        } else if self.is_at_end {
            return Ok(false);
        }
        self.fill().map(|()| true)
    }

    fn fill(&mut self) -> Result<(), Error> {
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        match self.input.read(&mut self.buffer[self.unread.end..]) {
            Ok(count) => (self.unread.end, self.is_at_end) = (self.unread.end + count, count == 0),
            Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::input(format!("cannot read the input: {cause}"))),
        }
        Ok(())
    }

    /// Decodes some, and says how many bytes they took.
    fn characters(&mut self) -> Result<usize, Error> {
        let bytes = &self.buffer[self.unread.start..self.unread.end.min(self.unread.start + BATCH)];
        let text = match str::from_utf8(bytes) {
            Ok(text) => text,
            Err(cause)
                if cause.valid_up_to() == 0 && (cause.error_len().is_some() || self.is_at_end) =>
            {
                let error =
                    Error::input(format!("the input is not UTF-8 at byte {}", self.position));
                return Err(error.with_help("`input char` reads UTF-8; `input u8` reads any bytes"));
            }
            Err(cause) => str::from_utf8(&bytes[..cause.valid_up_to()]).unwrap_or_default(),
        };
        match text.is_ascii() {
            true => self.letters.extend(text.bytes().map(u64::from)),
            false => self.letters.extend(text.chars().map(u64::from)),
        }
        Ok(text.len())
    }

    fn numbers(&mut self) -> Result<usize, Error> {
        let bytes = &self.buffer[self.unread.start..self.unread.end.min(self.unread.start + BATCH)];
        let last_blank = (bytes.is_empty() && self.is_at_end).then_some(&b' ');
        for (used, &byte) in bytes.iter().chain(last_blank).enumerate() {
            if byte.is_ascii_whitespace() {
                self.starts.extend(self.number.map(|(_, start)| start));
                self.letters.extend(self.number.take().map(|(value, _)| value));
                continue;
            }
            let (value, start) = self.number.unwrap_or((0, self.position + used as u64));
            let longer = value.checked_mul(10).and_then(|it| it.checked_add((byte & 15).into()));
            match longer.filter(|&longer| byte.is_ascii_digit() && longer <= self.kind.last()) {
                Some(longer) => self.number = Some((longer, start)),
                None if used > 0 => return Ok(used),
                None => {
                    let (kind, last) = (self.kind, self.kind.last());
                    let error = Error::input(format!("the input has no `{kind}` at byte {start}"));
                    return Err(error.with_help(format!(
                        "`input {kind}` reads decimal numbers up to {last}, between white space"
                    )));
                }
            }
        }
        Ok(bytes.len())
    }
}

/// A number gets a line of its own. `bytes` is a buffer.
pub(super) fn write_letters(
    kind: Type,
    letters: &[u64],
    bytes: &mut Vec<u8>,
    out: &mut dyn Write,
) -> io::Result<()> {
    bytes.clear();
    if kind == Type::BYTE || kind == Type::Char && letters.iter().fold(0, |all, it| all | it) < 0x80
    {
        bytes.extend(letters.iter().map(|&letter| letter as u8));
    } else if kind == Type::Char {
        for character in letters.iter().filter_map(|&letter| char::from_u32(letter as u32)) {
            character.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| bytes.push(byte));
        }
    } else {
        for &letter in letters {
            bytes.extend(itoa::Buffer::new().format(letter).bytes().chain([b'\n']));
        }
    }
    out.write_all(bytes)
}
