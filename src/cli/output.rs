//! Standard output, standard error and exit codes.
//!
//! Print through this module only: `println!` panics on a closed pipe, and garbles the progress
//! line.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use super::progress::{self, is_smart_terminal};
use super::report::{self, Colors};
use crate::format::{check_writable, is_same_file, unwritten, write_file};
use crate::{Error, Limit};

/// How a command ends. Of several outcomes, the highest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    Limit = 3,
    /// Any failure of `mso mona`, as in MONA.
    Aborted = 255,
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        match error {
            Error::Input(_) => Self::BadInput,
            Error::Limit(..) => Self::Limit,
        }
    }
}

/// Makes a write beyond `ulimit -f` fail like any other, where a signal would end the process.
#[cfg(unix)]
pub(super) fn survive_size_limit() {
    static UNREAD: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
    // The programs that we start would inherit an ignored signal, but not a handler.
    _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, &UNREAD);
}

/// Writes to standard output through a buffer, and flushes it. If that fails the process ends:
/// quietly when the reader has gone, and otherwise with a message.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    print_answer(Exit::Done, write);
}

/// Like [`print`], for an answer whose exit code must hold even if nobody reads it.
pub(super) fn print_answer(exit: Exit, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let written = progress::suspend(|| {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        write(&mut out).and_then(|()| out.flush())
    });
    let exit = match written {
        Ok(()) => return,
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => exit,
        Err(cause) => fail(&Error::input(format!("cannot write to standard output: {cause}"))),
    };
    std::process::exit(exit as i32)
}

/// Like [`print`], for output that a limit may end. The line at hand is then ended too, so that
/// the report of the limit starts on its own.
pub(super) fn print_within(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Limit> {
    let mut outcome = Ok(());
    print(|out| {
        write(out).or_else(|cause| {
            outcome = Err(cause.downcast()?);
            writeln!(out)
        })
    });
    outcome
}

/// Replaces the file at `path`; without one, or for `-`, writes to standard output.
pub(super) fn print_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        return Ok(print_within(write)?);
    };
    match progress::suspend(|| write_file(path, write)) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(unwritten(path, cause)),
        _ => Ok(()),
    }
}

/// Refuses a `path` for [`print_to`] that cannot be written, or that is one of the `inputs`.
pub(super) fn check_destination<'a>(
    path: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Error> {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else { return Ok(()) };
    if inputs.into_iter().any(|input| is_same_file(input, path)) {
        let message = format!("cannot write `{}`: it is also an input", path.display());
        return Err(Error::input(message).with_help("write to another file"));
    }
    check_writable(path)
}

/// Writes lines to standard error. A failure has nowhere to be reported.
pub(super) fn message(text: &str) {
    let _ = progress::suspend(|| io::stderr().write_all(format!("{text}\n").as_bytes()));
}

pub(super) fn warn(text: &str) {
    show_warning(&crate::Diagnostic::new(text));
}

pub(super) fn show_warning(warning: &crate::Diagnostic) {
    message(&report::render_warning(warning, colors()));
}

/// Shows an error or a limit on standard error, and returns its exit code.
pub(super) fn fail(error: &Error) -> Exit {
    message(&report::render_error(error, colors()));
    error.into()
}

fn colors() -> Colors {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if is_smart_terminal() && !is_refused { Colors::On } else { Colors::Off }
}
