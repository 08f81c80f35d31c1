//! MONA's command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgAction, Args as _, Command};

use crate::cli::flags::Flags;
use crate::cli::output::{self, Exit};

/// Clients look for MONA's version in it.
pub(super) const BANNER: &str =
    concat!("mso ", env!("CARGO_PKG_VERSION"), " in place of MONA v1.4-18 for WS1S/WS2S");

// MONA's `-xw` and `-gw` are the options `-x` and `-g` with the value `w`. Its `-h` is no help.
#[derive(clap::Args)]
#[command(args_override_self = true, disable_help_flag = true)]
#[command(before_help = BANNER, override_usage = "mona [options] <filename>")]
#[command(help_template = "{before-help}Usage: {usage}\n\n{all-args}")]
#[command(mut_arg("json", |json| json.hide(true).conflicts_with("file")))]
pub(in crate::cli) struct Args {
    /// The formula's file, or - for standard input
    pub(super) file: PathBuf,
    /// Print only the results
    #[arg(short = 'q')]
    quiet: bool,
    /// List the whole automaton
    #[arg(short = 'w')]
    whole: bool,
    /// As -xw: write the automaton in the external format (implies -n -q)
    #[arg(short = 'x', value_name = "w", value_parser = ["w"], hide_possible_values = true)]
    external: Option<String>,
    /// As -gw: write the automaton for Graphviz (implies -n -q). As -gs or -gc: likewise the
    /// satisfying tree or the counter-example tree (implies -q)
    #[arg(short = 'g', value_name = "w|s|c", value_parser = ["w", "s", "c"], hide_possible_values = true)]
    graphviz: Option<String>,
    /// Make the automaton's undefined states reject
    #[arg(short = 'u')]
    pub(super) unrestrict: bool,
    /// Print no verdict and no examples
    #[arg(short = 'n')]
    no_analysis: bool,
    /// Print the total time
    #[arg(short = 't')]
    pub(super) time: bool,
    /// Print statistics
    #[arg(short = 's')]
    pub(super) statistics: bool,
    /// Print example trees as bits, even with types
    #[arg(short = 'f')]
    pub(super) as_bits: bool,
    /// Read m2l-str as MONA 1.3 did, without the empty word
    #[arg(short = 'm')]
    pub(super) last_position_strings: bool,
    /// Accepted, and without effect
    #[arg(short = 'o', value_name = "N")]
    _optimization: Option<u8>,
    /// Accepted, and without effect
    #[arg(short = 'e')]
    _separate_compilation: bool,
    /// Flags of older versions, which MONA still accepts and ignores
    #[arg(short = 'c', short_aliases = ['r', 'p'], hide = true)]
    _retired: bool,
    #[command(flatten)]
    pub(super) flags: Flags,
    /// Print help
    #[arg(long = "help", action = ArgAction::Help)]
    _help: Option<bool>,
}

/// What is printed of each automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    External,
    Graphviz,
    Listing,
    Size,
}

impl Args {
    /// `None` if the witnesses are all that is asked for, which need no whole automaton.
    pub(super) fn view(&self) -> Option<View> {
        let asked = [
            (self.external.is_some(), View::External),
            (self.graphviz.as_deref() == Some("w"), View::Graphviz),
            (self.whole, View::Listing),
            (self.no_analysis || self.statistics || self.unrestrict && !self.quiet, View::Size),
        ];
        asked.into_iter().find_map(|(is_asked, view)| is_asked.then_some(view))
    }

    /// The value of the witness that is asked for as a picture.
    pub(super) fn pictured(&self) -> Option<bool> {
        self.graphviz.as_deref().filter(|&it| it != "w").map(|it| it == "s")
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.quiet || self.is_for_machines() || self.pictured().is_some()
    }

    pub(super) fn analyzes(&self) -> bool {
        !(self.no_analysis || self.is_for_machines())
    }

    fn is_for_machines(&self) -> bool {
        self.external.is_some() || self.graphviz.as_deref() == Some("w")
    }
}

/// The arguments of the process, as those of `mso mona` if it was started under the name `mona`.
pub(in crate::cli) fn arguments(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.first().and_then(|name| Path::new(name).file_stem()) == Some("mona".as_ref()) {
        arguments.splice(..1, ["mso".into(), "mona".into()]);
    }
    if arguments.get(1).is_some_and(|command| command == "mona") {
        for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
            *argument =
                argument.to_str().and_then(without_tail).map_or(argument.clone(), From::from);
        }
    }
    arguments
}

/// MONA ignores what follows `-xw`, `-gw`, `-gs`, `-gc` or the number of `-o`. So `-xwu` does not unrestrict.
fn without_tail(argument: &str) -> Option<&'static str> {
    let level = argument.strip_prefix("-o").map(|rest| rest.trim_start_matches(['+', '-']));
    if level.is_some_and(|level| level.starts_with(|c: char| c.is_ascii_digit())) {
        return Some("-o1");
    }
    ["-xw", "-gw", "-gs", "-gc"].into_iter().find(|flag| argument.starts_with(flag))
}

/// Ends the process for arguments that were not understood, with MONA's code if they were MONA's.
pub(in crate::cli) fn refuse(arguments: &[OsString], fault: &clap::Error) -> ! {
    if !fault.use_stderr() || arguments.get(1).is_none_or(|command| command != "mona") {
        fault.exit()
    }
    // Clients call MONA without a file to see that it is there, and read its standard output.
    let help = Args::augment_args(Command::new("mona")).render_help();
    output::print_answer(Exit::Aborted, |out| write!(out, "{help}"));
    _ = fault.print();
    // `mso scale` tells mso from MONA by the first sentence.
    output::message(
        "This is mso. Of MONA's flags it takes -q -w -u -n -t -s -m -f -e -xw -gw -gs -gc -oN.",
    );
    std::process::exit(Exit::Aborted as i32)
}
