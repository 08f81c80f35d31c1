//! A line on the terminal that shows what lasting work is doing.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::api::Watcher;
use crate::format::printable;
use crate::limits::resident_memory;

const QUIET_START: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// The line of the job at hand. Dropping the bar erases it.
static LINE: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Keeps the line away until the next refresh. indicatif would bring it back right after each
/// output, where it would stay if the process ended then.
static IS_SUSPENDED: AtomicBool = AtomicBool::new(false);

/// Shows progress until it is dropped. Without a terminal it does nothing.
pub(super) struct Progress(Option<Arc<Status>>);

/// What the line tells.
#[derive(Default)]
struct Status {
    /// Work that is not the compiler's. It takes the place of that from then on.
    activity: Mutex<Option<String>>,
    watcher: Watcher,
}

impl Progress {
    pub(super) fn start(name: &str) -> Self {
        if !is_smart_terminal() {
            return Self(None);
        }
        let status = Arc::<Status>::default();
        let bar = ProgressBar::new_spinner().with_style(style(name, Arc::clone(&status)));
        bar.enable_steady_tick(REFRESH);
        *lock(&LINE) = Some(bar);
        Self(Some(status))
    }

    pub(super) fn watcher(&self) -> Option<&Watcher> {
        self.0.as_ref().map(|status| &status.watcher)
    }

    pub(super) fn announce(&self, activity: impl Into<String>) {
        if let Some(status) = &self.0 {
            *lock(&status.activity) = Some(activity.into());
        }
    }

    /// Shows nothing while `wait` runs, in which the user may be typing, and leaves out its time.
    pub(super) fn hidden<T>(&self, wait: impl FnOnce() -> T) -> T {
        let Some(bar) = lock(&LINE).clone() else { return wait() };
        let worked = bar.elapsed();
        let result = suspend(wait);
        bar.set_elapsed(worked);
        result
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        *lock(&LINE) = None;
    }
}

/// Takes the line off the screen while `write` runs.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let line = lock(&LINE);
    let Some(bar) = &*line else { return write() };
    IS_SUSPENDED.store(true, Ordering::Relaxed);
    let result = bar.suspend(write);
    IS_SUSPENDED.store(false, Ordering::Relaxed);
    result
}

fn style(name: &str, status: Arc<Status>) -> ProgressStyle {
    let name = printable(name).into_owned();
    let write_line = move |state: &ProgressState, out: &mut dyn Write| {
        if state.elapsed() >= QUIET_START && !IS_SUSPENDED.load(Ordering::Relaxed) {
            let seconds = state.elapsed().as_secs_f64();
            let resident = resident_memory() >> 20;
            _ = write!(out, "[{seconds:.1} s, {resident} MiB] {}: {name}", status.doing());
        }
    };
    let style = ProgressStyle::with_template("{line}").expect("the template is valid");
    style.with_key("line", write_line)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Status {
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
