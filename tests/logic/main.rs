//! Tests that the verdicts are right. They need no other solver.
//!
//! The random ones are seeded. `campaign.rs` says how to run more of them.

mod campaign;
mod cases;
mod explained;
mod formulas;
mod hard;
mod optimizations;
mod outcome;
mod patterns;
mod reference;
mod size;
mod temporal;
mod trees;
