//! The commands, through the real binary.

mod batch;
mod errors;
mod files;
mod limits;
mod manual;
#[cfg(target_os = "linux")]
mod progress;
mod proofs;
mod queries;
mod saved_forms;
mod support;
mod temporal;
mod transducers;
mod trees;
