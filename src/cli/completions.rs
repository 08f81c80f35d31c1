//! `mso completions`: scripts for shells.

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use super::output::{self, Exit};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell that is to read the script
    shell: Shell,
}

pub(super) fn run(Args { shell }: Args) -> Exit {
    let mut command = Cli::command();
    command.build();
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut visible(&command), "mso", &mut script);
    output::print(|out| out.write_all(&script));
    Exit::Done
}

/// A built command without its hidden flags, which the generator would offer too.
fn visible(command: &Command) -> Command {
    Command::new(&*command.get_name().to_owned().leak())
        .about(command.get_about().cloned().unwrap_or_default())
        // The built command has these among its arguments and subcommands.
        .disable_help_flag(true)
        .disable_help_subcommand(true)
        .version(env!("CARGO_PKG_VERSION"))
        .disable_version_flag(true)
        .args(command.get_arguments().filter(|argument| !argument.is_hide_set()))
        .subcommands(command.get_subcommands().map(visible))
}
