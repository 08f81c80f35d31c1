//! The files of one program.

use std::fs;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::ast::Span;
use super::encoding::decode;
use super::limits::MAX_TEXT_BYTES;
use super::place::{error_at, locate};
use crate::{Error, Place};

/// One file among [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SourceId(usize);

/// The texts and names of all files of one program, in one shared range of offsets.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Source>,
}

#[derive(Debug)]
pub(super) struct Source {
    pub name: String,
    pub text: String,
    /// The offset of the first byte.
    pub base: u32,
    /// What its includes are relative to. The empty path is the working directory.
    pub directory: PathBuf,
    /// Where it was loaded from, if it was.
    pub path: Option<PathBuf>,
}

impl Sources {
    /// Adds a text whose includes are relative to `directory`, or else to the working directory.
    pub(crate) fn add(
        &mut self,
        name: &str,
        mut text: String,
        directory: Option<PathBuf>,
    ) -> Result<SourceId, Error> {
        // One unused offset after each file keeps its end apart from the start of the next.
        let base = self.files.last().map_or(0, |last| last.end() + 1);
        if text.len() > MAX_TEXT_BYTES {
            return Err(too_large(&format!("`{name}` is")));
        }
        if base as usize - self.files.len() + text.len() > MAX_TEXT_BYTES {
            return Err(too_large(&format!("with `{name}`, the program's files together are")));
        }
        if text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        let directory = directory.unwrap_or_default();
        self.files.push(Source { name: name.to_owned(), text, base, directory, path: None });
        Ok(SourceId(self.files.len() - 1))
    }

    /// Reads, decodes and adds a file.
    pub(crate) fn load(&mut self, path: &Path) -> Result<SourceId, Error> {
        let name = path.display().to_string();
        let file = fs::File::open(path).map_err(|cause| unreadable(&name, &cause))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_TEXT_BYTES as u64) {
            return Err(too_large(&format!("`{name}` is")));
        }
        let text = decode(&name, read_limited(&name, file)?)?;
        let id = self.add(&name, text, path.parent().map(Path::to_owned))?;
        self.files[id.0].path = Some(path.to_owned());
        Ok(id)
    }

    /// Where the files were loaded from.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|file| file.path.as_deref())
    }

    /// The file, line and column where `span` starts.
    pub(crate) fn place(&self, span: Span) -> Place {
        let files_up_to_span = self.files.partition_point(|file| file.base <= span.start);
        match self.files[..files_up_to_span].last() {
            Some(file) => file.place(span),
            None => locate("", "", 0..0),
        }
    }

    /// An input error at `span`.
    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        self.attach_place(Error::input(message), span)
    }

    /// Puts `error` at `span`, unless it already has a place.
    pub(super) fn attach_place(&self, mut error: Error, span: Span) -> Error {
        let (Error::Input(diagnostic) | Error::Limit(_, diagnostic)) = &mut error;
        diagnostic.place.get_or_insert_with(|| self.place(span));
        error
    }

    pub(super) fn get(&self, id: SourceId) -> &Source {
        &self.files[id.0]
    }
}

impl Source {
    /// The offset just past the last byte.
    pub(super) fn end(&self) -> u32 {
        self.base + self.text.len() as u32
    }

    pub(super) fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..span.end.saturating_sub(self.base) as usize
    }

    pub(super) fn slice(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    pub(super) fn place(&self, span: Span) -> Place {
        locate(&self.name, &self.text, self.range(span))
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        error_at(&self.name, &self.text, self.range(span), message.into())
    }
}

/// Reads to the end, or to the first byte beyond the limit on a file's size.
pub(crate) fn read_limited(name: &str, reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut reader = reader.take(MAX_TEXT_BYTES as u64 + 1);
    reader.read_to_end(&mut bytes).map_err(|cause| unreadable(name, &cause))?;
    if bytes.len() > MAX_TEXT_BYTES { Err(too_large(&format!("`{name}` is"))) } else { Ok(bytes) }
}

fn too_large(subject: &str) -> Error {
    Error::input(format!("{subject} larger than the limit of {} MiB", MAX_TEXT_BYTES >> 20))
}

fn unreadable(name: &str, cause: &io::Error) -> Error {
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a directory".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => cause.to_string(),
    };
    Error::input(format!("cannot read `{name}`: {cause}"))
}
