//! A child process that answers in text, and that can be given up on at any time.
//!
//! The crates that talk to solvers read with no deadline and keep the child to themselves, so
//! they cannot end one that hangs.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

/// The solver is asked to echo this after each request.
const END: &str = "mso-end-of-reply";

pub(super) struct Process {
    child: Child,
    watchdog: Option<Child>,
    requests: Sender<String>,
    replies: Receiver<Reply>,
}

pub(super) enum Reply {
    Whole(String),
    /// What the process wrote before it ended.
    Last(String),
}

impl Process {
    pub(super) fn start(mut command: Command) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        tie_to_this_thread(&mut command);
        let ((requests, requested), (reply, replies)) = (channel::<String>(), channel());
        let (report, started) = channel();
        // The child is born on the thread that serves it, since it dies with its parent thread.
        thread::Builder::new().spawn(move || {
            let mut child = command.spawn();
            let pipes = child.as_mut().ok().and_then(|it| it.stdin.take().zip(it.stdout.take()));
            let (Ok(()), Some((mut input, output))) = (report.send(child), pipes) else { return };
            let mut output = BufReader::new(output);
            for mut request in requested {
                request += &format!("\n(echo \"{END}\")\n");
                // A child that has stopped reading may still have said why.
                let _ = input.write_all(request.as_bytes());
                if reply.send(read_reply(&mut output)).is_err() {
                    return;
                }
            }
        })?;
        let child = started.recv().map_err(io::Error::other)??;
        Ok(Self { watchdog: watchdog(&child), child, requests, replies })
    }

    pub(super) fn send(&self, request: String) {
        // Without the thread, `receive` reports the end.
        let _ = self.requests.send(request);
    }

    /// `None` if there is no reply yet after so long.
    pub(super) fn receive(&self, wait: Duration) -> Option<Reply> {
        match self.replies.recv_timeout(wait) {
            Ok(reply) => Some(reply),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Reply::Last(String::new())),
        }
    }
}

fn read_reply(output: &mut impl BufRead) -> Reply {
    let (mut reply, mut line) = (String::new(), Vec::new());
    while matches!(output.read_until(b'\n', &mut line), Ok(1..)) {
        let text = String::from_utf8_lossy(&line);
        if text.trim().trim_matches('"') == END {
            return Reply::Whole(reply);
        }
        reply += &text;
        line.clear();
    }
    Reply::Last(reply)
}

/// Gives the child a group of its own, so that a wrapper script ends together with its solver.
#[cfg(target_os = "linux")]
fn tie_to_this_thread(command: &mut Command) {
    use rustix::process::{Signal, set_parent_process_death_signal};
    use std::os::unix::process::CommandExt;
    // SAFETY: the hook makes one system call, and neither allocates nor locks.
    #[expect(unsafe_code)]
    unsafe {
        command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?));
    }
    command.process_group(0);
}

#[cfg(not(target_os = "linux"))]
fn tie_to_this_thread(_: &mut Command) {}

/// A shell that ends the child's whole group when our end of its pipe closes. So a solver behind a
/// wrapper script does not outlive us even if a signal leaves no time to clean up.
#[cfg(target_os = "linux")]
fn watchdog(child: &Child) -> Option<Child> {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "read _; kill -KILL 0"]).process_group(child.id().try_into().ok()?);
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
}

#[cfg(not(target_os = "linux"))]
fn watchdog(_: &Child) -> Option<Child> {
    None
}

impl Drop for Process {
    fn drop(&mut self) {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
        for child in [&mut self.child].into_iter().chain(&mut self.watchdog) {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
