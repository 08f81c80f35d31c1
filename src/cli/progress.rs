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
    status: Arc<Status>,
    /// Dropping it wakes the thread, which then ends.
    stop: mpsc::Sender<()>,
    thread: JoinHandle<()>,
}

/// What the line tells.
struct Status {
    /// When the work began; `None` while the line is hidden.
    began: Mutex<Option<Instant>>,
    /// Work that is not the compiler's. It takes the place of that from then on.
    activity: Mutex<Option<String>>,
    watcher: Watcher,
}

impl Progress {
    pub(super) fn start(name: &str) -> Self {
        Self(is_smart_terminal().then(|| Painter::spawn(name)).flatten())
    }

    pub(super) fn watcher(&self) -> Option<&Watcher> {
        self.0.as_ref().map(|painter| &painter.status.watcher)
    }

    pub(super) fn announce(&self, activity: impl Into<String>) {
        if let Some(painter) = &self.0 {
            *lock(&painter.status.activity) = Some(activity.into());
        }
    }

    /// Shows nothing while `wait` runs, in which the user may be typing, and leaves out its time.
    pub(super) fn hidden<T>(&self, wait: impl FnOnce() -> T) -> T {
        let Some(Painter { status, .. }) = &self.0 else { return wait() };
        let (began, paused) = (lock(&status.began).take(), Instant::now());
        suspend(|| ());
        let result = wait();
        *lock(&status.began) = began.map(|began| began + paused.elapsed());
        result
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
        let (name, status) = (printable(name).into_owned(), Arc::new(Status::new()));
        let watched = Arc::clone(&status);
        let (stop, stopped) = mpsc::channel();
        let paint = move || {
            let mut pause = QUIET_START;
            while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                // Holding the lock keeps the line from appearing once it is hidden.
                let began = lock(&watched.began);
                if let Some(time) = began.map(|at| at.elapsed()).filter(|&time| time >= QUIET_START)
                {
                    let (seconds, resident) = (time.as_secs_f64(), resident_memory() >> 20);
                    show(&format!("[{seconds:.1} s, {resident} MiB] {}: {name}", watched.doing()));
                }
                pause = REFRESH;
            }
        };
        Some(Self { status, stop, thread: thread::Builder::new().spawn(paint).ok()? })
    }
}

/// Takes the line off the screen while `write` runs.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let mut is_shown = lock(&IS_SHOWN);
    if std::mem::take(&mut *is_shown) {
        let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
    }
    write()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn show(line: &str) {
    #[cfg(unix)]
    erase_when_interrupted();
    let mut is_shown = lock(&IS_SHOWN);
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

impl Status {
    fn new() -> Self {
        let (activity, watcher) = Default::default();
        Self { began: Mutex::new(Some(Instant::now())), activity, watcher }
    }

    fn doing(&self) -> String {
        if let Some(activity) = lock(&self.activity).clone() {
            return activity;
        }
        let Some((before, step)) = lock(&self.watcher).clone() else {
            return "preparing the formula".to_owned();
        };
        let sizes = match step.inputs {
            [Some(a), Some(b)] => format!(" of {} x {} states", a.states, b.states),
            [Some(only), None] => format!(" of {} states", only.states),
            _ => String::new(),
        };
        format!("step {}, {}{sizes}", before + 1, step.operation)
    }
}

/// Whether standard error is a terminal that understands escape sequences.
pub(super) fn is_smart_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|term| term != "dumb")
}
