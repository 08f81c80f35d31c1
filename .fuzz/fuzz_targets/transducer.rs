//! Any text is an error, meets a limit, or is a transducer whose reduction reads back and does the same.
//!
//! `cargo +nightly fuzz run transducer fuzz/corpus/transducer formulas/transducers`, after making the first folder.

#![no_main]

use std::time::Duration;

use mso::transducer::Transducer;
use mso::{Error, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    options.timeout = Some(Duration::from_millis(200));
    let Ok(given) = Transducer::parse(text, &options) else { return };
    let Ok(reduced) = given.minimize(&options) else { return };
    let read = match Transducer::parse(&reduced.to_string(), &options) {
        Err(Error::Limit(..)) => return,
        read => read.unwrap(),
    };
    if let Ok(difference) = given.difference(&read, &options) {
        assert_eq!(difference, None);
    }
});
