//! The CSV file of measured points, which lets an experiment resume.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::process::Limits;
use super::tool::{Outcome, Task};
use crate::Error;

/// The fields of a [`Point`].
const HEADER: &str = "family,series,k,verdict,seconds,peak_bytes,largest_states,final_states,timeout,max_memory,task";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Point {
    pub family: String,
    pub series: String,
    pub k: u32,
    pub verdict: Outcome,
    pub seconds: f64,
    pub peak_bytes: u64,
    pub largest_states: Option<u64>,
    pub final_states: Option<u64>,
    pub timeout: f64,
    pub max_memory: u64,
    /// It comes last because no part of its name is a name: a torn line never reads as a point.
    pub task: Task,
}

impl Point {
    /// Whether measuring again, under these limits, would tell nothing new.
    fn holds_under(&self, limits: Limits) -> bool {
        let timeout = limits.time.as_secs_f64();
        match self.verdict {
            Outcome::Timeout => timeout <= self.timeout,
            Outcome::Memory => limits.memory <= self.max_memory,
            Outcome::Error => false,
            _ => self.seconds <= timeout && self.peak_bytes <= limits.memory,
        }
    }
}

pub(super) struct Record {
    path: PathBuf,
    file: File,
    earlier: Vec<Point>,
}

impl Record {
    /// Opens or creates the file, and drops a torn last line. A file with other contents is
    /// refused and left as it is.
    pub(super) fn open(path: &Path) -> Result<Self, Error> {
        let (file, earlier) = load(path).map_err(|cause| {
            Error::input(format!("cannot use `{}` for the results: {cause}", path.display()))
        })?;
        Ok(Self { path: path.to_owned(), file, earlier })
    }

    /// The latest point of an earlier run that can stand for this one.
    pub(super) fn find(
        &self,
        (family, series, k, task): (&str, &str, u32, Task),
        limits: Limits,
    ) -> Option<&Point> {
        let family = as_text(family);
        self.earlier.iter().rfind(|point| {
            (point.k, point.task, &*point.series, &point.family) == (k, task, series, &family)
                && point.holds_under(limits)
        })
    }

    pub(super) fn append(&mut self, point: &Point) -> Result<(), Error> {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(&self.file);
        let written = writer.serialize(Point { family: as_text(&point.family), ..point.clone() });
        written.and_then(|()| Ok(writer.flush()?)).map_err(|cause| {
            Error::input(format!("cannot write `{}`: {cause}", self.path.display()))
        })
    }
}

/// Keeps a spreadsheet from taking the text for a formula.
fn as_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

fn load(path: &Path) -> io::Result<(File, Vec<Point>)> {
    let mut file = File::options().read(true).append(true).create(true).open(path)?;
    if !file.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // Where the file system has no locks, go on without one.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::other("another experiment is writing to it"));
    }
    let mut bytes = Vec::new();
    (&file).take(2 * HEADER.len() as u64).read_to_end(&mut bytes)?;
    if let Some(rest) = HEADER.as_bytes().strip_prefix(&bytes[..]) {
        file.write_all(&[rest, b"\n"].concat())?;
        return Ok((file, Vec::new()));
    }
    if !csv::Reader::from_reader(&bytes[..]).byte_headers()?.iter().eq(columns()) {
        return Err(io::Error::other("it does not have the columns of `mso scale`"));
    }
    file.read_to_end(&mut bytes)?;
    let parse = |bytes| csv::Reader::from_reader(bytes).deserialize().collect::<Result<_, _>>();
    let whole_lines = memchr::memrchr(b'\n', &bytes).map_or(bytes.len(), |last| last + 1);
    let points = match parse(&bytes[..]) {
        Ok(points) => {
            if !bytes.ends_with(b"\n") {
                file.write_all(b"\n")?;
            }
            points
        }
        Err(_) => {
            let points = parse(&bytes[..whole_lines])?;
            file.set_len(whole_lines as u64)?;
            points
        }
    };
    Ok((file, points))
}

fn columns() -> impl Iterator<Item = &'static [u8]> {
    HEADER.split(',').map(str::as_bytes)
}
