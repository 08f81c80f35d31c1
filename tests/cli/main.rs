//! The commands, through the real binary.

mod batch;
mod errors;
mod exports;
mod files;
mod large;
mod limits;
mod manual;
mod ordinary;
#[cfg(target_os = "linux")]
mod progress;
mod proofs;
mod queries;
mod saved_forms;
mod slips;
mod support;
mod temporal;
mod transducers;
mod trees;
mod unasked;
