//! The files of one program.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::ast::Span;
use super::encoding::{Damage, SAVE_AS_UTF8, Text};
use super::limits::MAX_TEXT_BYTES;
use super::place::Landmarks;
use super::reading::{read_file, too_large};
use crate::error::{Error, Place};
use crate::limits::{Budget, Limit};

/// One file among [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SourceId(usize);

/// The texts and names of all files of one program, in one shared range of offsets.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Source>,
}

#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The offset of the first byte.
    pub base: u32,
    /// What its includes are relative to. The empty path is the working directory.
    pub directory: PathBuf,
    /// Where it was loaded from, if it was.
    pub path: Option<PathBuf>,
    landmarks: Landmarks,
    damage: Damage,
}

impl Sources {
    /// Adds a text whose includes are relative to `directory`, or else to the working directory.
    pub(crate) fn add(
        &mut self,
        name: &str,
        text: impl Into<Text>,
        directory: Option<PathBuf>,
    ) -> Result<SourceId, Error> {
        let Text { string: mut text, damage } = text.into();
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
        let (name, landmarks) = (name.to_owned(), Landmarks::default());
        self.files.push(Source { name, text, base, directory, path: None, landmarks, damage });
        Ok(SourceId(self.files.len() - 1))
    }

    /// Reads, decodes and adds a file.
    pub(crate) fn load(&mut self, path: &Path, budget: &Budget) -> Result<SourceId, Error> {
        let text = read_file(path, budget)?;
        let id = self.add(&path.display().to_string(), text, path.parent().map(Path::to_owned))?;
        self.files[id.0].path = Some(path.to_owned());
        Ok(id)
    }

    /// Prepares for finding places in a long file at once, as must be done after a limit.
    pub(crate) fn survey(&mut self, id: SourceId, budget: &Budget) -> Result<(), Limit> {
        let file = &mut self.files[id.0];
        file.landmarks = Landmarks::new(&file.text, budget)?;
        Ok(())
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
            None => Landmarks::default().locate("", "", 0..0),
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

    /// The length of all texts.
    pub(crate) fn bytes(&self) -> usize {
        self.files().map(|source| source.text.len()).sum()
    }

    /// What the first of them is called.
    pub(crate) fn name(&self) -> &str {
        &self.first().name
    }

    /// The text of `span`.
    pub(crate) fn text(&self, span: Span) -> &str {
        let files_up_to_span = self.files.partition_point(|file| file.base <= span.start);
        self.files[..files_up_to_span].last().map_or("", |file| file.slice(span))
    }

    pub(super) fn files(&self) -> std::slice::Iter<'_, Source> {
        self.files.iter()
    }

    /// The main file.
    pub(super) fn first(&self) -> &Source {
        &self.files[0]
    }

    pub(crate) fn get(&self, id: SourceId) -> &Source {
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

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    /// Refuses a token that stands for bytes that could not be decoded.
    #[inline]
    pub(super) fn require_undamaged(&self, token: Span) -> Result<(), Error> {
        let Some((range, message)) = self.damage.first_in(self.slice(token)) else { return Ok(()) };
        let [start, end] = [range.start, range.end].map(|offset| token.start + offset as u32);
        Err(self.error(Span { start, end }, message).with_help(SAVE_AS_UTF8))
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        self.landmarks.locate(&self.name, &self.text, self.range(span))
    }

    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::input(message).at(self.place(span))
    }
}
