//! A command's answers as one picture, which is written once all of them are known.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use super::flags::one_of;
use super::output::{self, Exit};
use crate::picture::{Page, Picture};
use crate::{Error, Format};

const FORMATS: [(Format, &str); 3] =
    [(Format::Text, "text"), (Format::Dot, "dot"), (Format::Svg, "svg")];

const EXTENSIONS: [(Format, &str); 3] =
    [(Format::Dot, "dot"), (Format::Dot, "gv"), (Format::Svg, "svg")];

#[derive(clap::Args)]
pub(super) struct PictureFlags {
    /// On trees, dot and svg give the answers as a picture [default: by the extension of OUT; else text]
    #[arg(long, value_parser = one_of(&FORMATS))]
    format: Option<Format>,
    /// Write the picture to this file, and answer on standard output as usual
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(super) struct Gallery<'a> {
    /// `None` if none was asked for, or if it was given up.
    picture: RefCell<Option<Picture>>,
    /// Whether the picture takes the place of the answers on standard output.
    pub is_alone: bool,
    file: Option<&'a Path>,
}

impl<'a> Gallery<'a> {
    pub(super) fn open(flags: &'a PictureFlags, is_json: bool) -> Result<Self, Error> {
        let file = flags.output.as_deref().filter(|&path| path != Path::new("-"));
        let by_extension = || {
            let extension = file?.extension()?;
            let found = EXTENSIONS.iter().find(|(_, name)| extension.eq_ignore_ascii_case(name));
            found.map(|&(format, _)| format)
        };
        let picture = flags.format.or_else(by_extension).and_then(Picture::new);
        let is_alone = picture.is_some() && file.is_none();
        if picture.is_none() && flags.output.is_some() {
            return Err(Error::input("`-o` is for a picture").with_help(
                "name an `.svg` or `.dot` file, or add `--format svg` or `--format dot`",
            ));
        }
        if is_alone && is_json {
            return Err(Error::input("standard output cannot take both JSON and a picture")
                .with_help("add `-o FILE` for the picture"));
        }
        output::check_destination(file, [])?;
        Ok(Self { picture: RefCell::new(picture), is_alone, file })
    }

    /// Gives the picture up if it would replace one of the files.
    pub(super) fn spare<'p>(
        &self,
        inputs: impl IntoIterator<Item = &'p Path>,
    ) -> Result<(), Error> {
        output::check_destination(self.file, inputs).inspect_err(|_| drop(self.picture.take()))
    }

    pub(super) fn has_picture(&self) -> bool {
        self.picture.borrow().is_some()
    }

    /// Lets `write` go on with the picture. If a limit stops that, no half of it is shown.
    pub(super) fn add(
        &self,
        write: impl FnOnce(&mut dyn Page) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some(mut picture) = self.picture.take() else { return Ok(()) };
        write(&mut picture).map(|()| drop(self.picture.replace(Some(picture))))
    }

    /// Writes the picture, unless there was no answer. `exit` is that of the answers.
    pub(super) fn close(self, exit: Exit) -> Exit {
        let Some(picture) = self.picture.into_inner().filter(|it| !it.is_blank()) else {
            return exit;
        };
        if self.is_alone {
            output::print_answer(exit, |out| picture.finish(out));
            return exit;
        }
        let written = output::print_to(self.file, |out| picture.finish(out));
        written.map_or_else(|error| exit.max(output::fail(&error)), |()| exit)
    }
}
