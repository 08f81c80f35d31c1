//! Runs one process under limits, and measures it.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, mem, thread};

/// How often the limits are looked at. The time that is measured does not depend on it.
const POLL: Duration = Duration::from_millis(10);

/// The unit of `ru_maxrss`.
const RSS_UNIT: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };

/// The signal that asked this process to end, or 0.
static INTERRUPTION: AtomicI32 = AtomicI32::new(0);
static WAS_SUSPENDED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    /// In bytes, for the resident size, and for what the process prints.
    pub memory: u64,
}

#[derive(Clone, Copy)]
pub enum End {
    Exited(ExitStatus),
    Timeout,
    Memory,
}

pub struct Run {
    pub end: End,
    pub time: Duration,
    pub peak_bytes: u64,
}

/// From now on, Ctrl-C and its like make [`run`] kill its child and fail. The caller cleans up,
/// and then calls [`die_if_interrupted`].
pub fn defer_interruptions() {
    extern "C" fn note(signal: libc::c_int) {
        match signal {
            libc::SIGCONT => WAS_SUSPENDED.store(true, Relaxed),
            _ => INTERRUPTION.store(signal, Relaxed),
        }
    }
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGCONT] {
        // SAFETY: the handler has the type that `signal` expects, and only stores to atomics.
        unsafe {
            if libc::signal(signal, note as *const () as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}

pub fn is_interrupted() -> bool {
    INTERRUPTION.load(Relaxed) != 0
}

/// Dies of the signal itself, so that a shell's loop around this process stops too.
pub fn die_if_interrupted() {
    if let signal @ 1.. = INTERRUPTION.load(Relaxed) {
        // SAFETY: neither call takes a pointer.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

/// Runs the command with its output going to two files, and leaves none of its processes behind.
pub fn run(mut command: Command, limits: Limits, [stdout, stderr]: [&Path; 2]) -> io::Result<Run> {
    command.stdin(Stdio::null()).process_group(0);
    // Any such hook also makes `spawn` fork. Otherwise the child would share this process's
    // memory until it executes, and Linux would count our peak as the child's.
    // SAFETY: `prctl` is async-signal-safe.
    unsafe {
        command.pre_exec(|| {
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    loop {
        command.stdout(File::create(stdout)?).stderr(File::create(stderr)?);
        let printed = || [stdout, stderr].iter().flat_map(fs::metadata).map(|it| it.len()).sum();
        WAS_SUSPENDED.store(false, Relaxed);
        let run = supervise(&mut command, limits, printed)?;
        if is_interrupted() {
            return Err(ErrorKind::Interrupted.into());
        }
        // After Ctrl-Z the clock has measured the pause.
        if !WAS_SUSPENDED.load(Relaxed) {
            return Ok(run);
        }
    }
}

fn supervise(command: &mut Command, limits: Limits, printed: impl Fn() -> u64) -> io::Result<Run> {
    let start = Instant::now();
    let child = command.spawn()?.id() as libc::pid_t;
    let (sender, exit) = mpsc::channel();
    let waiter = thread::Builder::new().spawn(move || {
        await_exit(child);
        let _ = sender.send(start.elapsed());
    });
    let mut outgrew = false;
    let time = loop {
        match exit.recv_timeout(POLL) {
            Ok(time) => break time,
            Err(RecvTimeoutError::Disconnected) => break start.elapsed(),
            Err(RecvTimeoutError::Timeout) => {}
        }
        outgrew = resident_bytes(child).unwrap_or(0).max(printed()) > limits.memory;
        if outgrew || start.elapsed() > limits.time || is_interrupted() {
            break start.elapsed();
        }
    };
    // SAFETY: `kill` takes no pointer. The child is not yet reaped, so the id is still its own.
    unsafe {
        libc::kill(-child, libc::SIGKILL);
        libc::kill(child, libc::SIGKILL);
    }
    let waited = waiter.map(thread::JoinHandle::join);
    let (status, peak_bytes) = reap(child)?;
    let _ = waited?;
    let end = if outgrew || peak_bytes > limits.memory {
        End::Memory
    } else if time > limits.time {
        End::Timeout
    } else {
        End::Exited(status)
    };
    Ok(Run { end, time, peak_bytes })
}

/// Returns when the child has ended, without reaping it.
fn await_exit(child: libc::pid_t) {
    let options = libc::WEXITED | libc::WNOWAIT;
    // SAFETY: all zeros are a valid `siginfo_t`, which outlives the call.
    let _ = retry(|| unsafe { libc::waitid(libc::P_PID, child as _, &mut mem::zeroed(), options) });
}

fn reap(child: libc::pid_t) -> io::Result<(ExitStatus, u64)> {
    // SAFETY: all zeros are a valid `rusage`.
    let (mut status, mut usage) = (0, unsafe { mem::zeroed::<libc::rusage>() });
    // SAFETY: both pointers are to live values of the right types.
    retry(|| unsafe { libc::wait4(child, &mut status, 0, &mut usage) })?;
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * RSS_UNIT))
}

fn retry(mut call: impl FnMut() -> libc::c_int) -> io::Result<()> {
    while call() == -1 {
        let cause = io::Error::last_os_error();
        if cause.kind() != ErrorKind::Interrupted {
            return Err(cause);
        }
    }
    Ok(())
}

/// Where there is no `/proc`, the peak is held against the limit only afterwards.
fn resident_bytes(child: libc::pid_t) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{child}/status")).ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
