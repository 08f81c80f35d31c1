//! `mso gen`: a member of a scaling family.

use std::io::{self, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::families::{FAMILIES, Family};
use super::output::{self, Exit};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The family
    #[arg(value_parser = family_name(), required_unless_present = "list")]
    family: Option<&'static Family>,
    /// The size of the member
    #[arg(required_unless_present = "list")]
    k: Option<u32>,
    /// Let the quantifiers change kind this many times
    #[arg(long, value_name = "N")]
    alternations: Option<u32>,
    /// Describe the families
    #[arg(long, exclusive = true)]
    list: bool,
}

pub(super) fn family_name() -> impl TypedValueParser<Value = &'static Family> {
    PossibleValuesParser::new(FAMILIES.iter().map(|family| family.name))
        .try_map(|name| FAMILIES.iter().find(|family| family.name == name).ok_or("unknown name"))
}

pub(super) fn run(args: Args) -> Exit {
    match args.family.zip(args.k).map(|(family, k)| family.member(k, args.alternations)) {
        None => output::print(write_list),
        Some(Ok(text)) => output::print(|out| out.write_all(text.as_bytes())),
        Some(Err(error)) => return output::fail(&error),
    }
    Exit::Done
}

fn write_list(out: &mut dyn Write) -> io::Result<()> {
    let width = FAMILIES.iter().map(|family| family.name.len()).max().unwrap_or(0);
    writeln!(out, "{:width$}  alternations  meaning", "family")?;
    for family in &FAMILIES {
        let choice = family.fewest_alternations().map_or("-".into(), |n| format!("{n} or more"));
        writeln!(out, "{:width$}  {choice:12}  {}", family.name, family.description)?;
    }
    Ok(())
}
