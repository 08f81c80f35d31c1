//! Reading a text piece by piece, under a budget.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::encoding::{Decoder, SAVE_AS_UTF8, Text};
use super::limits::{MAX_TEXT_BYTES, PIECE};
use crate::error::Error;
use crate::limits::{Budget, Limit, prepare_if_large};

/// Reads and decodes a file.
pub(crate) fn read_file(path: &Path, budget: &Budget) -> Result<Text, Error> {
    let name = &path.display().to_string();
    let file = open(path).map_err(|cause| unreadable(name, cause))?;
    match file.metadata() {
        Ok(metadata) if metadata.len() > MAX_TEXT_BYTES as u64 => {
            Err(too_large(&format!("`{name}` is")))
        }
        Ok(metadata) if metadata.is_file() => read(name, file, metadata.len() as usize, budget),
        _ => read_text(name, Stream { file, budget }, budget),
    }
}

/// Reads to the end, and decodes.
pub(crate) fn read_text(name: &str, reader: impl Read, budget: &Budget) -> Result<Text, Error> {
    read(name, reader, 0, budget)
}

fn read(
    name: &str,
    mut reader: impl Read,
    expected: usize,
    budget: &Budget,
) -> Result<Text, Error> {
    let mut bytes = Vec::with_capacity(PIECE.min(expected + 32));
    let mut decoder = Decoder::new();
    let mut text = Text::default();
    let mut total = 0;
    loop {
        bytes.clear();
        let piece = reader.by_ref().take(PIECE as u64).read_to_end(&mut bytes);
        let is_last = piece.map_err(|cause| unreadable(name, cause))? < PIECE;
        let known = text.string.len();
        decoder.decode(&bytes, is_last, &mut text)?;
        total += bytes.len();
        if total.max(text.string.len()) > MAX_TEXT_BYTES {
            return Err(too_large(&format!("`{name}` is")));
        }
        if text.string[known..].contains('\0') {
            return Err(not_text(name));
        }
        if is_last {
            return Ok(text);
        }
        if known == 0 {
            text.string = room_for(decoder.least_length(expected), budget)? + &text.string;
        }
        budget.check()?;
    }
}

/// A copy of the text, unless that is too large for a program.
pub(crate) fn copy_text(name: &str, mut text: &str, budget: &Budget) -> Result<String, Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_large(&format!("`{name}` is")));
    }
    let mut copy = room_for(text.len(), budget)?;
    while text.len() > PIECE {
        budget.check()?;
        let piece;
        (piece, text) = text.split_at(text.floor_char_boundary(PIECE));
        copy.push_str(piece);
    }
    Ok(copy + text)
}

fn room_for(bytes: usize, budget: &Budget) -> Result<String, Limit> {
    budget.reserve(bytes)?;
    let mut room = Vec::new();
    room.try_reserve_exact(bytes).map_err(|_| Limit::Memory)?;
    prepare_if_large(&mut room);
    Ok(String::from_utf8(room).unwrap_or_default())
}

/// Does not wait for a pipe to get a writer.
fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(target_os = "linux")]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    options.read(true).open(path)
}

/// A pipe or a device, which may keep its reader waiting for ever.
struct Stream<'a> {
    file: File,
    budget: &'a Budget,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            self.budget.check().map_err(io::Error::other)?;
            #[cfg(target_os = "linux")]
            {
                use rustix::event::{PollFd, PollFlags, Timespec, poll};
                let pause = Timespec { tv_sec: 0, tv_nsec: 5_000_000 };
                if poll(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(&pause))? == 0 {
                    continue;
                }
            }
            match self.file.read(buffer) {
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {}
                done => return done,
            }
        }
    }
}

pub(super) fn too_large(subject: &str) -> Error {
    Error::input(format!("{subject} larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20))
}

fn not_text(name: &str) -> Error {
    let cause = "it is a binary file, or UTF-16 without a byte-order mark";
    Error::input(format!("`{name}` has zero bytes: {cause}")).with_help(SAVE_AS_UTF8)
}

fn unreadable(name: &str, cause: io::Error) -> Error {
    let cause = match cause.downcast::<Limit>() {
        Ok(limit) => return limit.into(),
        Err(cause) => cause,
    };
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a directory".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => cause.to_string(),
    };
    Error::input(format!("cannot read `{name}`: {cause}"))
}
