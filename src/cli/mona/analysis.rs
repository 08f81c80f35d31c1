//! Verdicts and witnesses, as MONA prints them.

use std::io::{self, Write};

use crate::answer::{Assignment, Value};

/// Writes the verdict, unless there are both witnesses, and then the witnesses.
pub(crate) fn write_analysis(
    [example, counterexample]: [Option<&Assignment>; 2],
    out: &mut dyn Write,
) -> io::Result<()> {
    match (example, counterexample) {
        (None, None) => writeln!(out, "Formula is unsatisfiable")?,
        (None, Some(_)) => writeln!(out, "Formula is unsatisfiable\n")?,
        (Some(_), None) => writeln!(out, "Formula is valid")?,
        (Some(_), Some(_)) => {}
    }
    if let Some(counterexample) = counterexample {
        write_witness("counter-example", counterexample, out)?;
    }
    let Some(example) = example else { return Ok(()) };
    if !example.values.is_empty() || example.word.is_some() {
        writeln!(out)?;
    }
    write_witness("satisfying example", example, out)
}

fn write_witness(kind: &str, witness: &Assignment, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "A {kind} of least length ({}) is:", witness.length)?;
    for (name, value) in &witness.values {
        let (first, later) = track(value, witness.length);
        write!(out, "{name:15} {first} ")?;
        out.write_all(&later)?;
        writeln!(out)?;
    }
    writeln!(out)?;
    witness.values.iter().try_for_each(|(name, value)| writeln!(out, "{name} = {value}"))?;
    witness.word.iter().try_for_each(|word| writeln!(out, "word = {word:?}"))
}

/// A variable's bit in the first letter and its bits in the others, with `X` where none counts.
fn track(value: &Value, length: usize) -> (char, Vec<u8>) {
    match value {
        Value::Boolean(value) => (if *value { '1' } else { '0' }, vec![b'X'; length]),
        Value::Position(at) => {
            ('X', (0..length).map(|own| b"01X"[(own.cmp(at) as i8 + 1) as usize]).collect())
        }
        Value::Node(_) | Value::Nodes(_) => unreachable!("witnesses on trees are written apart"),
        Value::Set(elements) => {
            let mut bits = vec![b'0'; length];
            elements.iter().for_each(|&at| bits[at] = b'1');
            ('X', bits)
        }
    }
}
