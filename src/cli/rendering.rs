//! Output that is made in memory, under a budget, so that a limit leaves no half of it behind.

use std::io::{self, Write};

use crate::Limit;
use crate::limits::Budget;

const BYTES_BETWEEN_POLLS: usize = 1 << 14;

/// What `write` writes. It may fail only because its writer does.
pub(super) fn render(
    budget: &Budget,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Vec<u8>, Limit> {
    let mut out = Rendering { bytes: Vec::new(), next_poll: BYTES_BETWEEN_POLLS, budget };
    write(&mut out).map_err(|cause| cause.downcast().unwrap_or(Limit::Memory))?;
    Ok(out.bytes)
}

struct Rendering<'a> {
    bytes: Vec<u8>,
    next_poll: usize,
    budget: &'a Budget,
}

impl Write for Rendering<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() >= self.next_poll {
            self.next_poll = self.bytes.len() + BYTES_BETWEEN_POLLS;
            self.budget.check().map_err(io::Error::other)?;
        }
        let piece = &bytes[..bytes.len().min(BYTES_BETWEEN_POLLS)];
        self.bytes.try_reserve(piece.len())?;
        self.bytes.write(piece)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
