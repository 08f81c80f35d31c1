//! The commands, through the real binary.

mod batch;
mod errors;
mod files;
mod limits;
#[cfg(target_os = "linux")]
mod progress;
mod queries;
mod saved_forms;
mod support;
