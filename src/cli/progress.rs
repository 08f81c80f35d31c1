//! A line on the terminal that shows what lasting work is doing.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::api::Watcher;
use crate::budget::resident_memory;
use crate::format::report::printable;

const QUIET_START: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

const ERASE_LINE: &str = "\r\x1b[K";
/// A line that wrapped could not be erased, so the terminal is told to cut it off.
const WRAP_OFF: &str = "\x1b[?7l";
const WRAP_ON: &str = "\x1b[?7h";

/// Whether the line is on the screen. Whoever holds the lock has the terminal.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Shows progress until it is dropped. Without a terminal it does nothing.
pub(super) struct Progress(Option<Painter>);

struct Painter {
    watcher: Arc<Watcher>,
    /// Dropping it wakes the thread, which then ends.
    stop: mpsc::Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    pub(super) fn start(name: &str) -> Self {
        Self(is_smart_terminal().then(|| Painter::spawn(name)).flatten())
    }

    pub(super) fn watcher(&self) -> Option<&Watcher> {
        self.0.as_ref().map(|painter| &*painter.watcher)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Painter { stop, thread, .. }) = self.0.take() {
            drop(stop);
            let _ = thread.join();
            suspend(|| ());
        }
    }
}

impl Painter {
    fn spawn(name: &str) -> Option<Self> {
        let (name, began) = (printable(name).into_owned(), Instant::now());
        let watcher = Arc::<Watcher>::default();
        let watched = Arc::clone(&watcher);
        let (stop, stopped) = mpsc::channel();
        let paint = move || {
            let mut pause = QUIET_START;
            while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                show(&describe(&name, began, &watched));
                pause = REFRESH;
            }
        };
        Some(Self { watcher, stop, thread: thread::Builder::new().spawn(paint).ok()? })
    }
}

/// Takes the line off the screen while `write` runs.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let mut is_shown = terminal();
    if std::mem::take(&mut *is_shown) {
        let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
    }
    write()
}

fn terminal() -> MutexGuard<'static, bool> {
    IS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn show(line: &str) {
    #[cfg(unix)]
    erase_when_interrupted();
    let mut is_shown = terminal();
    *is_shown = true;
    let _ = io::stderr().write_all(format!("{ERASE_LINE}{WRAP_OFF}{line}{WRAP_ON}").as_bytes());
}

/// Makes Ctrl-C and `kill` take the line with them. They still end the process at once.
#[cfg(unix)]
#[allow(unsafe_code)]
fn erase_when_interrupted() {
    extern "C" fn erase_and_die(signal: libc::c_int) {
        // SAFETY: all three calls are async-signal-safe, and each pointer comes with its length.
        unsafe {
            for text in [WRAP_ON, ERASE_LINE] {
                libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len());
            }
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
    static INSTALL: std::sync::Once = std::sync::Once::new();
    INSTALL.call_once(|| {
        for signal in [libc::SIGINT, libc::SIGTERM] {
            // SAFETY: the handler has the type that `signal` expects, and touches no state.
            unsafe {
                let handler = erase_and_die as *const () as libc::sighandler_t;
                if libc::signal(signal, handler) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
    });
}

fn describe(name: &str, began: Instant, watcher: &Watcher) -> String {
    let resident = resident_memory() >> 20;
    let doing = match watcher.lock().ok().and_then(|current| current.clone()) {
        None => "preparing the formula".to_owned(),
        Some((before, step)) => {
            let sizes = match step.inputs {
                [Some(a), Some(b)] => format!(" of {} x {} states", a.states, b.states),
                [Some(only), None] => format!(" of {} states", only.states),
                _ => String::new(),
            };
            format!("step {}, {}{sizes}", before + 1, step.operation)
        }
    };
    format!("[{:.1} s, {resident} MiB] {doing}: {name}", began.elapsed().as_secs_f64())
}

/// Whether standard error is a terminal that understands escape sequences.
pub(super) fn is_smart_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb")
}
