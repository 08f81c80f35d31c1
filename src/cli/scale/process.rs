//! Runs one process under limits, and measures it.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::flag;
use signal_hook::low_level::emulate_default_handler;
use wait4::Wait4;

/// How often the limits are looked at. The time that is measured does not depend on it.
const POLL: Duration = Duration::from_millis(10);

/// The signal that asked this process to end, or 0.
static INTERRUPTION: AtomicUsize = AtomicUsize::new(0);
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
    // Registering fails only for signals that cannot be caught.
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT] {
        if !is_ignored(signal) {
            _ = flag::register_usize(signal, &INTERRUPTION, signal as usize);
        }
    }
    _ = flag::register(SIGCONT, &WAS_SUSPENDED);
}

/// A signal that is ignored, as under `nohup`, must stay so. signal-hook cannot tell.
#[expect(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

pub fn is_interrupted() -> bool {
    INTERRUPTION.load(Relaxed) != 0
}

/// Dies of the signal itself, so that a shell's loop around this process stops too.
pub fn die_if_interrupted() {
    if let signal @ 1.. = INTERRUPTION.load(Relaxed) {
        _ = emulate_default_handler(signal as i32);
    }
}

/// Runs the command with its output going to two files, and leaves none of its processes behind.
pub fn run(mut command: Command, limits: Limits, [stdout, stderr]: [&Path; 2]) -> io::Result<Run> {
    command.stdin(Stdio::null()).process_group(0);
    // Any such hook also makes `spawn` fork. Otherwise the child would share this process's
    // memory until it executes, and Linux would count our peak as the child's.
    // SAFETY: the hook makes one system call, and neither allocates nor locks.
    #[expect(unsafe_code)]
    unsafe {
        command.pre_exec(|| {
            #[cfg(target_os = "linux")]
            rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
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
    let mut child = command.spawn()?;
    let id = Pid::from_child(&child);
    let (sender, exit) = mpsc::channel();
    let waiter = thread::Builder::new().spawn(move || {
        let unreaped = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        let _ = retry_on_intr(|| waitid(WaitId::Pid(id), unreaped));
        let _ = sender.send(start.elapsed());
    });
    let mut outgrew = false;
    let time = loop {
        match exit.recv_timeout(POLL) {
            Ok(time) => break time,
            Err(RecvTimeoutError::Disconnected) => break start.elapsed(),
            Err(RecvTimeoutError::Timeout) => {}
        }
        outgrew = resident_bytes(child.id()).unwrap_or(0).max(printed()) > limits.memory;
        if outgrew || start.elapsed() > limits.time || is_interrupted() {
            break start.elapsed();
        }
    };
    // The child is not yet reaped, so the id is still its own. It may have left its group.
    let _ = kill_process_group(id, Signal::KILL);
    let _ = child.kill();
    let waited = waiter.map(thread::JoinHandle::join);
    let reaped = child.wait4()?;
    let _ = waited?;
    let peak_bytes = reaped.rusage.maxrss;
    let end = if outgrew || peak_bytes > limits.memory {
        End::Memory
    } else if time > limits.time {
        End::Timeout
    } else {
        End::Exited(reaped.status)
    };
    Ok(Run { end, time, peak_bytes })
}

/// Where there is no `/proc`, the peak is held against the limit only afterwards.
fn resident_bytes(child: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{child}/status")).ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}
