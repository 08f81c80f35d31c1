//! The kernel
