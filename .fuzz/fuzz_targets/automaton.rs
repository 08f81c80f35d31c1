//! Any text is an error, or an automaton that can be written, read back and sampled.
//!
//! `cargo +nightly fuzz run automaton fuzz/corpus/automaton fuzz/seeds`, after making the first
//! folder. The seeds are a file for each of the readers.

#![no_main]

use mso::{Automaton, Format, Options, TreeAutomaton};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(automaton) = text.parse::<TreeAutomaton>() {
        let mut json = Vec::new();
        automaton.write(Format::Json, &mut json).unwrap();
        assert_eq!(str::from_utf8(&json).unwrap().parse::<TreeAutomaton>().unwrap(), automaton);
        automaton.write(Format::Text, std::io::sink()).unwrap();
    }
    let Ok(automaton) = text.parse::<Automaton>() else { return };
    let mut json = Vec::new();
    automaton.write(Format::Json, &mut json).unwrap();
    assert_eq!(str::from_utf8(&json).unwrap().parse::<Automaton>().unwrap(), automaton);
    for format in [Format::Text, Format::Mona] {
        automaton.write(format, std::io::sink()).unwrap();
    }
    // It may be too large to draw.
    _ = automaton.write(Format::Svg, std::io::sink());
    let mut options = Options::default();
    options.timeout = Some(std::time::Duration::from_millis(200));
    _ = automaton.sample(3, 1, Some(0), &options);
});
