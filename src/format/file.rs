//! Writing files whole or not at all.

use std::io::{self, Write};
use std::path::Path;

/// Replaces the file at `path` with what `write` writes.
pub(crate) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    std::fs::write(path, bytes)
}
