//! `mso completions`: scripts for shells.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::output::{self, Exit};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell that is to read the script
    shell: Shell,
}

pub(super) fn run(Args { shell }: Args) -> Exit {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "mso", &mut script);
    output::print(|out| out.write_all(&script));
    Exit::Done
}
