//! `mso._native`: the library for Python, as plain data. The package `mso` makes objects of that.

mod automata;
mod calls;
mod data;
#[cfg(target_os = "linux")]
mod environment;
mod programs;
mod transducers;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::automata::{Automaton, TreeAutomaton};
    #[pymodule_export]
    use crate::programs::Program;
    #[pymodule_export]
    use crate::transducers::Transducer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, whose file is `program`, and gives its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>, program: PathBuf) -> u8 {
        py.detach(|| mso::cli::run(arguments, Ok(program)))
    }

    /// The bytes of a `max_memory`, which is read as the command reads it.
    #[pyfunction]
    fn memory_limit(size: &str) -> PyResult<u64> {
        mso::cli::parse_size(size)
            .map_err(|fault| PyValueError::new_err(format!("max_memory: {fault}")))
    }

    /// Lets a test see what becomes of a fault of the library.
    #[pyfunction]
    fn panic(py: Python<'_>) -> PyResult<()> {
        crate::calls::call(py, Default::default(), |_| panic!("on request"))
    }
}
