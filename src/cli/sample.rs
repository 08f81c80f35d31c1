//! `mso sample`: uniformly random examples of one length.

use std::io::{self, Write};

use super::flags::Flags;
use super::input::FormulaArgs;
use super::job::Job;
use super::output::{self, Exit};
use super::rendering::render;
use super::report::{Readings, Witness, write_json_line};
use crate::Assignment;
use crate::answer::Sampler;
use crate::format::printable;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,
    /// The number of positions
    #[arg(long, value_name = "N")]
    length: usize,
    /// How many examples to draw
    #[arg(short = 'n', long, value_name = "K", default_value_t = 1)]
    number: usize,
    /// Draw the same examples every time; never for secrets
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(Args { formula, length, number, seed, flags }: Args) -> Exit {
    Job::run(&flags, formula.input(), |job, program, session| {
        job.mention_readings();
        program.require_words("drawing examples of one length", "a tree has no length")?;
        let automaton = session.examples(program.main())?;
        job.progress.announce(format!("counting the examples of length {length}"));
        let Some(mut sampler) = Sampler::new(&automaton, length, seed, &job.budget)? else {
            output::message(&format!("the formula has no example of length {length}"));
            return Ok(Exit::No);
        };
        let readings = job.readings();
        let write = |sample: &Assignment, out: &mut dyn Write| {
            if flags.json { write_json(sample, &readings, out) } else { write_text(sample, out) }
        };
        let mut missing = number;
        while missing > 0 {
            job.progress.announce(format!("drawing example {} of {number}", number - missing + 1));
            let samples = sampler.draw_up_to(missing)?;
            let lines =
                render(&job.budget, |out| samples.iter().try_for_each(|it| write(it, out)))?;
            output::print(|out| out.write_all(&lines));
            missing -= samples.len();
        }
        Ok(Exit::Done)
    })
}

fn write_json(sample: &Assignment, readings: &Readings, out: &mut dyn Write) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        #[serde(flatten)]
        witness: Witness<'a>,
        #[serde(flatten)]
        readings: &'a Readings,
    }
    write_json_line(&Line { witness: Witness(sample), readings }, out)
}

/// The word, a tab, and the values as `mso eval` takes them.
fn write_text(sample: &Assignment, out: &mut dyn Write) -> io::Result<()> {
    let mut gap = "";
    if let Some(word) = &sample.word {
        let mut rest = word.as_str();
        while !rest.is_empty() {
            let piece;
            (piece, rest) = rest.split_at(rest.floor_char_boundary(1 << 14));
            let piece =
                printable(piece).replace('\u{2028}', r"\u{2028}").replace('\u{2029}', r"\u{2029}");
            out.write_all(piece.as_bytes())?;
        }
        gap = "\t";
    }
    for (name, value) in &sample.values {
        write!(out, "{gap}{name}={value}")?;
        gap = " ";
    }
    writeln!(out)
}
