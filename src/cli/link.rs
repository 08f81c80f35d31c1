//! `mso link-mona`: makes `mona` on the `PATH` mean this program.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use super::output::{self, Exit};
use crate::Error;
use crate::format::is_same_file;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder for the link [default: that of this program]
    folder: Option<PathBuf>,
    /// Remove the link again
    #[arg(long)]
    remove: bool,
}

pub(super) fn run(args: Args, program: io::Result<PathBuf>) -> Exit {
    match super::own_file(program).and_then(|program| link(&args, &program)) {
        Ok(done) => {
            output::print(|out| writeln!(out, "{done}"));
            Exit::Done
        }
        Err(error) => output::fail(&error),
    }
}

fn link(args: &Args, program: &Path) -> Result<String, Error> {
    let name = format!("mona{}", env::consts::EXE_SUFFIX);
    let link = args.folder.as_deref().or(program.parent()).unwrap_or(Path::new(".")).join(&name);
    let (shown, is_ours) = (link.display(), is_same_file(&link, program));
    let failed = |cause| {
        Error::input(format!("cannot change `{shown}`: {cause}"))
            .with_help("name a folder on the PATH that you can write to")
    };
    if !is_ours && link.symlink_metadata().is_ok() {
        return Err(Error::input(format!("`{shown}` is another program, and is left alone"))
            .with_help("name another folder, which comes earlier on the PATH"));
    } else if args.remove {
        if is_ours {
            fs::remove_file(&link).map_err(failed)?;
        }
        return Ok(format!("there is now no `{shown}`"));
    } else if !is_ours {
        #[cfg(unix)]
        std::os::unix::fs::symlink(program, &link).map_err(failed)?;
        #[cfg(not(unix))]
        fs::hard_link(program, &link).map_err(failed)?;
    }
    let path = env::var_os("PATH").unwrap_or_default();
    match env::split_paths(&path).map(|folder| folder.join(&name)).find(|it| it.is_file()) {
        Some(first) if is_same_file(&first, program) => {}
        Some(first) => output::warn(&format!(
            "`mona` still means `{}`, which the PATH finds first",
            first.display()
        )),
        None => output::warn("the link's folder is not on the PATH"),
    }
    Ok(format!("`{shown}` runs mso"))
}
