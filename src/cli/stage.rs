//! What the jobs of a command that shows witnesses have in common.

use std::mem::ManuallyDrop;

use super::flags::Flags;
use super::gallery::{Gallery, PictureFlags};
use super::job::Job;
use super::output::{self, Exit};
use crate::Solver;

// Those of a command that shows witnesses.
#[derive(clap::Args)]
pub(super) struct WitnessFlags {
    /// On words, show a witness as a trace: a row for each variable, a column for each position
    #[arg(long)]
    table: bool,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    pub common: Flags,
}

impl WitnessFlags {
    /// Runs the command, and then writes any picture of its answers.
    pub(super) fn run(&self, command: impl FnOnce(&Stage<'_>) -> Exit) -> Exit {
        let gallery = match Gallery::open(&self.picture, self.common.json) {
            Ok(gallery) => gallery,
            Err(error) => return output::fail(&error),
        };
        let solver = ManuallyDrop::new(self.common.solver());
        let exit = command(&Stage { flags: self, solver: &solver, gallery: &gallery });
        gallery.close(exit)
    }
}

/// What the jobs of such a command share.
pub(super) struct Stage<'a> {
    flags: &'a WitnessFlags,
    solver: &'a Solver,
    pub gallery: &'a Gallery<'a>,
}

impl<'a> Stage<'a> {
    pub(super) fn start(&self, name: String) -> Job<'a> {
        let mut job = Job::start(&self.flags.common, self.solver, name);
        (job.shows_tables, job.gallery) = (self.flags.table, Some(self.gallery));
        job
    }
}
