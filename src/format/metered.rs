//! Output that keeps to the limits.

use std::io::{self, Write};
use std::time::Duration;

use crate::limits::Budget;

/// Output up to this size is always written whole.
const BYTES_BETWEEN_POLLS: usize = 1 << 16;
/// About what the system takes to discard so many bytes of an unfinished file.
const DISCARDING: Duration = Duration::from_micros(10);

/// Fails once a limit is reached, with an I/O error that wraps the [`Limit`](crate::Limit).
pub(crate) struct Metered<'a> {
    out: &'a mut dyn Write,
    budget: &'a Budget,
    /// The bytes that may be written before the next poll.
    room: usize,
    discarding: Duration,
}

impl<'a> Metered<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, budget: &'a Budget) -> Self {
        Self { out, budget, room: BYTES_BETWEEN_POLLS, discarding: Duration::ZERO }
    }
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.room == 0 {
            self.discarding += DISCARDING;
            self.budget.check_ahead(self.discarding).map_err(io::Error::other)?;
            self.room = BYTES_BETWEEN_POLLS;
        }
        let piece = &bytes[..bytes.len().min(self.room)];
        self.out.write_all(piece)?;
        self.room -= piece.len();
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answer::Automaton;
    use crate::api::Prepared;
    use crate::api::Solver;
    use crate::cli::mona::listing::write_listing;
    use crate::diagram::Status;
    use crate::error::Error;
    use crate::format::Format;
    use crate::limits::{Cancel, Limit};
    use crate::picture::Sinks;

    /// It is long in every format, and small enough for a picture.
    fn automaton_with_long_names() -> Automaton {
        let names = ["P", "Q"].map(|name| name.repeat(BYTES_BETWEEN_POLLS));
        let formula = format!("var2 {}; {} = {{30}};", names.join(", "), names[0]);
        Solver::default().parse(&formula).unwrap().main().automaton().unwrap()
    }

    #[test]
    fn every_writer_stops_at_a_limit_that_is_reached_after_preparing() {
        let automaton = automaton_with_long_names();
        for format in [Format::Text, Format::Json, Format::Dot, Format::Svg, Format::Mona] {
            let cancel = Cancel::new();
            let budget = Budget::new(None, None, Some(cancel.clone()));
            let prepared = automaton.prepare(format, Sinks::usual(format), &budget).unwrap();
            cancel.cancel();
            let mut out = Vec::new();
            let cause = prepared.write(&budget, &mut out).unwrap_err();
            assert_eq!(cause.downcast::<Limit>().unwrap(), Limit::Cancelled, "{format:?}");
            assert_eq!(out.len(), BYTES_BETWEEN_POLLS, "{format:?}");
        }
    }

    #[test]
    fn drawings_listings_and_exports_stop_at_a_limit() {
        let (automaton, cancel) = (automaton_with_long_names(), Cancel::new());
        let budget = Budget::new(None, None, Some(cancel.clone()));
        cancel.cancel();
        for format in [Format::Text, Format::Dot, Format::Svg] {
            let prepared = automaton.prepare(format, Sinks::Show, &budget);
            assert!(matches!(prepared, Err(Error::Limit(Limit::Cancelled, _))), "{format:?}");
        }
        let mut sink = io::sink();
        let out = &mut Metered::new(&mut sink, &budget);
        assert!(write_listing(&automaton, Status::Reject, &budget, out).is_err());

        let directory = tempfile::tempdir().unwrap();
        let exported = Prepared::Mona(&automaton, Status::Undefined)
            .save(&directory.path().join("out"), &budget);
        assert!(matches!(exported, Err(Error::Limit(Limit::Cancelled, _))));
        assert_eq!(std::fs::read_dir(directory.path()).unwrap().count(), 0);
    }
}
