//! Large input.
