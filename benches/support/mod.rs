//! Writing large inputs, and measuring a process.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Run {
    /// `None` after a signal.
    pub code: Option<i32>,
    pub seconds: f64,
    pub processor_seconds: f64,
    pub peak_mib: f64,
}

/// Runs a shell script, in which `$0` is `mso`, and drops its output.
#[cfg(unix)]
pub fn run(script: &str, directory: &Path) -> io::Result<Run> {
    use wait4::{ResUse, Wait4};

    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_mso")]).current_dir(directory);
    let began = Instant::now();
    let mut child = shell.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let ResUse { status, rusage } = child.wait4()?;
    Ok(Run {
        code: status.code(),
        seconds: began.elapsed().as_secs_f64(),
        processor_seconds: (rusage.utime + rusage.stime).as_secs_f64(),
        peak_mib: rusage.maxrss as f64 / f64::from(1 << 20),
    })
}

#[cfg(not(unix))]
pub fn run(_: &str, _: &Path) -> io::Result<Run> {
    Err(io::Error::other("this benchmark needs Unix"))
}

pub fn listed(
    out: &mut dyn Write,
    head: &str,
    count: usize,
    item: impl Fn(usize) -> String,
    tail: &str,
) -> io::Result<()> {
    out.write_all(head.as_bytes())?;
    (0..count).try_for_each(|i| out.write_all(item(i).as_bytes()))?;
    out.write_all(tail.as_bytes())
}

/// A number below `bound` that looks random.
pub fn scatter(seed: usize, bound: u64) -> u64 {
    fastrand::Rng::with_seed(seed as u64).u64(..bound)
}

/// Whether the command line names no word, or one that the case has.
pub fn is_chosen(case: &str) -> bool {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with("--")).peekable();
    words.peek().is_none() || words.any(|word| case.contains(&word))
}
