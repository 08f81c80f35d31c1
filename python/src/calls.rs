//! Calls into the library: without the interpreter's lock, open to Ctrl-C, and with exceptions.

use std::any::Any;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use mso::sfa::SmtSolver;
use mso::{Cancel, Error, Limit, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Only Python's main thread learns of a signal, so long work needs a thread of its own. Starting
/// one takes longer than a small query, so the work is first tried in place for this long.
const IN_PLACE: Duration = Duration::from_millis(2);
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);
/// That of a command's main thread.
const STACK_BYTES: usize = 8 << 20;

/// Seconds, bytes, threads, and the name of an SMT solver.
#[derive(Default, FromPyObject)]
pub struct Limits(Option<f64>, Option<u64>, Option<NonZeroUsize>, Option<String>);

impl Limits {
    fn options(self) -> PyResult<Options> {
        let mut options = Options::default();
        options.timeout =
            self.0.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        (options.max_memory, options.threads, options.counts_growth) = (self.1, self.2, true);
        options.smt_solver = match self.3.as_deref() {
            None => None,
            Some("z3") => Some(SmtSolver::Z3),
            Some("cvc5") => Some(SmtSolver::Cvc5),
            Some(_) => return Err(PyValueError::new_err("solver must be 'z3' or 'cvc5'")),
        };
        Ok(options)
    }
}

/// The result of `work`, which may be started twice.
pub fn call<T: Send + 'static>(
    py: Python<'_>,
    limits: Limits,
    work: impl Fn(&Options) -> Result<T, Error> + Send + Sync + 'static,
) -> PyResult<T> {
    let mut options = limits.options()?;
    let timeout = options.timeout;
    if options.smt_solver.is_none() {
        options.timeout = Some(timeout.map_or(IN_PLACE, |timeout| timeout.min(IN_PLACE)));
        let began = std::time::Instant::now();
        let first = py.detach(|| catch_unwind(AssertUnwindSafe(|| work(&options))));
        // A limit can also cut an explanation short, without an error.
        if options.timeout == timeout || began.elapsed() < IN_PLACE && !is_timeout(&first) {
            return finish(py, first);
        }
    }
    options.timeout = timeout;
    on_a_thread(py, options, work)
}

/// The same for work on files. A pipe may block, and a second start would miss what the first has read.
pub fn call_once<T: Send + 'static>(
    py: Python<'_>,
    limits: Limits,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    on_a_thread(py, limits.options()?, work)
}

fn on_a_thread<T: Send + 'static>(
    py: Python<'_>,
    mut options: Options,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, result)) = (Cancel::new(), channel());
    options.cancel = Some(cancel.clone());
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    worker
        .spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&options))))))
        .map_err(|_| exception(py, &Limit::Memory.into()))?;
    let result = Arc::new(Mutex::new(result));
    loop {
        match py.detach(|| {
            result.lock().expect("nothing panics with it").recv_timeout(BETWEEN_SIGNAL_CHECKS)
        }) {
            Ok(done) => return finish(py, done),
            // The thread frees its memory by itself.
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancel.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => return finish(py, Err(Box::new("no result"))),
        }
    }
}

type Attempt<T> = Result<Result<T, Error>, Box<dyn Any + Send>>;

fn is_timeout<T>(attempt: &Attempt<T>) -> bool {
    matches!(attempt, Ok(Err(Error::Limit(Limit::Timeout, _))))
}

fn finish<T>(py: Python<'_>, attempt: Attempt<T>) -> PyResult<T> {
    match attempt {
        Ok(done) => done.map_err(|error| exception(py, &error)),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            Err(raise(py, |errors| {
                errors.call_method1("InternalError", (format!("a fault of mso: {text}"),))
            }))
        }
    }
}

/// The same for work that takes time in proportion to its arguments, and so needs no limits.
pub fn brief<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    finish(py, py.detach(|| catch_unwind(AssertUnwindSafe(work))))
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let fault = error.diagnostic();
    let place = fault.place.as_ref();
    let [line, column] = [place.map(|it| it.line), place.map(|it| it.column)];
    let parts = (&fault.message, place.map(|it| &it.file), line, column, &fault.help);
    raise(py, |errors| match error {
        Error::Limit(limit, _) => {
            let reason = format!("{limit:?}").to_lowercase();
            errors.call_method1("LimitError", (parts.0, parts.1, line, column, parts.4, reason))
        }
        _ => errors.call_method1("Error", parts),
    })
}

fn raise<'py>(
    py: Python<'py>,
    make: impl FnOnce(Bound<'py, PyModule>) -> PyResult<Bound<'py, PyAny>>,
) -> PyErr {
    py.import("mso._errors").and_then(make).map_or_else(|failure| failure, PyErr::from_value)
}
