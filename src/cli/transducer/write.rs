//! `mso transducer minimize` and `huffman`: the commands that write a transducer.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use super::{DecidingFlags, load, require_one_stdin};
use crate::cli::flags::{LimitFlags, one_of};
use crate::cli::input::{Input, stdin};
use crate::cli::job::Job;
use crate::cli::output::{self, Exit};
use crate::cli::report::write_json_line;
use crate::transducer::Transducer;
use crate::{Diagnostic, Error, Format, Limit, Options};

const FORMATS: [(Format, &str); 3] =
    [(Format::Text, "st"), (Format::Dot, "dot"), (Format::Svg, "svg")];

#[derive(clap::Args)]
pub(super) struct MinimizeArgs {
    /// The transducers, first to last
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    flags: DecidingFlags,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("direction").required(true))]
#[command(group = clap::ArgGroup::new("sample").required(true))]
pub(super) struct HuffmanArgs {
    /// The text's file, or - for standard input
    #[arg(value_name = "TEXT", group = "sample")]
    file: Option<PathBuf>,
    /// The text itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", group = "sample")]
    text: Option<String>,
    /// From bytes to bits
    #[arg(long, group = "direction")]
    encoder: bool,
    /// From bits to bytes
    #[arg(long, group = "direction")]
    decoder: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
struct Destination {
    /// How to write the transducer [default: by the extension of OUT; else st]
    #[arg(long, value_parser = one_of(&FORMATS))]
    format: Option<Format>,
    /// Write to this file, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(serde::Serialize)]
struct Reduced<'a> {
    fused: usize,
    states: usize,
    transducer: &'a str,
    #[serde(skip_serializing_if = "String::is_empty")]
    warning: String,
}

pub(super) fn minimize(MinimizeArgs { files, destination, flags }: MinimizeArgs) -> Exit {
    let is_json = flags.json;
    let work = |job: &Job<'_>, options: &Options| {
        require_one_stdin(&files)?;
        destination.check(&files)?;
        let transducers = load(job, &files)?;
        job.progress.announce("fusing the pipeline");
        let fused = Transducer::fuse_within(&Vec::from_iter(&transducers), options, &job.budget)?;
        job.progress.announce(format!("minimizing {} states", fused.states()));
        let minimal = fused.minimize_within(options, &job.budget)?;
        job.warn(minimal.warnings().iter().cloned());
        let text = destination.render(&minimal, job)?;
        if !is_json || destination.output.as_ref().is_some_and(|path| path.as_os_str() != "-") {
            destination.write(&text)?;
        }
        if is_json {
            let transducer = &String::from_utf8_lossy(&text);
            let warning = Vec::from_iter(job.take_warnings().iter().map(Diagnostic::to_string));
            let (fused, states) = (fused.states(), minimal.states());
            let reduced = Reduced { fused, states, transducer, warning: warning.join("; ") };
            output::print(|out| write_json_line(&reduced, out));
        }
        Ok(Exit::Done)
    };
    flags.start(&files, |job, options| work(job, options).unwrap_or_else(|error| job.fail(error)))
}

pub(super) fn huffman(
    HuffmanArgs { file, text, encoder, destination, limits, .. }: HuffmanArgs,
) -> Exit {
    let work = |job: &Job<'_>| {
        destination.check(file.as_slice())?;
        let unreadable = |cause| Error::input(format!("cannot read `{}`: {cause}", job.name));
        let mut sample: Box<dyn Read> = match file.clone().map(Input::path) {
            Some(Input::File(path)) => Box::new(File::open(path).map_err(|cause| {
                unreadable(cause).with_help("give a file, or the text itself after `-e`")
            })?),
            Some(_) => stdin(&job.budget),
            None => Box::new(text.as_deref().unwrap_or_default().as_bytes()),
        };
        let (mut counts, mut piece) = ([0; 256], Vec::new());
        while (&mut sample).take(1 << 16).read_to_end(&mut piece).map_err(unreadable)? > 0 {
            job.budget.check()?;
            piece.drain(..).for_each(|byte| counts[usize::from(byte)] += 1);
        }
        let pair = Transducer::huffman_of_counts(&counts)?;
        destination.write(&destination.render(if encoder { &pair.0 } else { &pair.1 }, job)?)?;
        Ok(Exit::Done)
    };
    let (flags, name) = (DecidingFlags { json: false, solver: None, limits }, file.clone());
    flags.start(&[name.unwrap_or_default()], |job, _| {
        work(job).unwrap_or_else(|error| job.fail(error))
    })
}

impl Destination {
    fn check(&self, inputs: &[PathBuf]) -> Result<(), Error> {
        output::check_destination(self.output.as_deref(), inputs.iter().map(PathBuf::as_path))
    }

    /// Makes the text in memory, so that a limit leaves no half of it behind.
    fn render(&self, transducer: &Transducer, job: &Job<'_>) -> Result<Vec<u8>, Error> {
        let extension =
            self.output.as_deref().and_then(|path| path.extension()).unwrap_or_default();
        let mut names = FORMATS.iter().chain(&[(Format::Dot, "gv")]);
        let by_extension =
            names.find(|(_, name)| extension.eq_ignore_ascii_case(name)).map(|it| it.0);
        let (format, mut text) = (self.format.or(by_extension).unwrap_or(Format::Text), Vec::new());
        transducer.write_within(format, &job.budget, &mut text).map_err(|cause: io::Error| {
            cause
                .downcast()
                .unwrap_or_else(|it| Error::from(it.downcast().unwrap_or(Limit::Memory)))
        })?;
        Ok(text)
    }

    fn write(&self, text: &[u8]) -> Result<(), Error> {
        output::print_to(self.output.as_deref(), |out| out.write_all(text))
    }
}
