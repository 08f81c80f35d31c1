//! Writing MONA's external format.

use std::io::{self, Write};

use crate::answer::{Automaton, Variable};
use crate::diagram::{Ref, Status};
use crate::error::Error;

/// An error if a name, as that of a temporal atom may, would not be read back as one.
pub(crate) fn require_names(variables: &[Variable]) -> Result<(), Error> {
    let unfit = variables.iter().find(|it| it.name.contains(' ') || it.name == "orders:");
    let Some(Variable { name, .. }) = unfit else { return Ok(()) };
    Err(Error::input(format!("MONA's format cannot hold the name `{name}`"))
        .with_help("rename it, or write the automaton as JSON"))
}

/// Writes the automaton, with a state 0 of its own for the first letter, whose status is `first`.
pub(crate) fn write_external(
    automaton: &Automaton,
    first: Status,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (dfa, bits) = (&automaton.dfa, Vec::from_iter(automaton.letter_bits()));
    let (graph, states) = (dfa.graph(), dfa.states());
    let variables = || automaton.variables.iter().chain(&bits);
    write!(out, "MONA DFA\nnumber of variables: {}\nvariables:", variables().count())?;
    variables().try_for_each(|variable| write!(out, " {}", variable.name))?;
    write!(out, "\norders:")?;
    variables().try_for_each(|variable| write!(out, " {}", variable.kind as u8))?;
    write!(out, "\nstates: {}\ninitial: 0\nbdd nodes: {}\nfinal:", states + 1, dfa.size())?;
    let mut numbers = Numbers::new(out);
    for &status in std::iter::once(&first).chain(dfa.status()) {
        numbers.line(spelled(status), [], b"")?;
    }
    // The leaves come first, in the order of their states.
    let line = |diagram: Ref| {
        if diagram.is_leaf() { diagram.state().index() } else { states + diagram.index() }
    };
    numbers.line(b"\nbehaviour:", [], b"")?;
    for &root in std::iter::once(&graph.start).chain(&graph.roots) {
        numbers.line(b"", [line(root)], b"")?;
    }
    numbers.line(b"\nbdd:\n", [], b"")?;
    (1..=states).try_for_each(|state| numbers.line(b" -1", [state], b" 0\n"))?;
    for node in &graph.nodes {
        let track = dfa.tracks()[node.level as usize].0 as usize;
        numbers.line(b"", [track, line(node.low), line(node.high)], b"\n")?;
    }
    numbers.line(b"end\n", [], b"")?;
    numbers.flush()
}

/// An entry of the line `final:`.
pub(super) fn spelled(status: Status) -> &'static [u8] {
    match status {
        Status::Accept => b" 1",
        Status::Reject => b" -1",
        Status::Undefined => b" 0",
    }
}

/// Writes millions of numbers. A general formatter would take most of the time, by its branches on
/// their lengths.
pub(super) struct Numbers<'a> {
    buffer: Vec<u8>,
    len: usize,
    out: &'a mut dyn Write,
}

impl<'a> Numbers<'a> {
    const CHUNK: usize = 1 << 16;
    /// More than a line takes.
    const LINE: usize = 64;

    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { buffer: vec![0; Self::CHUNK + Self::LINE], len: 0, out }
    }

    /// Writes some numbers between two short texts, with a space before each number.
    #[inline(always)]
    pub(super) fn line<const N: usize>(
        &mut self,
        before: &[u8],
        numbers: [usize; N],
        after: &[u8],
    ) -> io::Result<()> {
        let room = &mut self.buffer[self.len..][..Self::LINE];
        room[..before.len()].copy_from_slice(before);
        let mut at = before.len();
        for number in numbers {
            room[at] = b' ';
            at += 1 + put_digits(number as u32, &mut room[at + 1..]);
        }
        room[at..][..after.len()].copy_from_slice(after);
        self.len += at + after.len();
        if self.len >= Self::CHUNK { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer[..std::mem::take(&mut self.len)])
    }
}

/// For each number below 10,000, the values of its four digits, the first in the lowest byte.
static DIGITS: [u32; 10_000] = {
    let (mut digits, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        digits[n as usize] =
            (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    digits
};

/// Puts a number at the front of `room`, and tells its length. It may change the bytes after it.
#[inline(always)]
fn put_digits(number: u32, room: &mut [u8]) -> usize {
    if number >= 100_000_000 {
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(number).as_bytes();
        room[..digits.len()].copy_from_slice(digits);
        return digits.len();
    }
    let (front, back) = (DIGITS[number as usize / 10_000], DIGITS[number as usize % 10_000]);
    let digits = u64::from(front) | u64::from(back) << 32;
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    let text = (digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros);
    room[..8].copy_from_slice(&text.to_le_bytes());
    8 - zeros
}

#[cfg(test)]
mod tests {
    use super::put_digits;

    #[test]
    fn numbers_of_every_length_are_written_as_usual() {
        let mut random = fastrand::Rng::with_seed(1);
        let powers = (0..10).flat_map(|power| [10u32.pow(power) - 1, 10u32.pow(power)]);
        for number in powers.chain((0..3200).map(|round| random.u32(..) >> (round % 32))) {
            let mut room = [0; 16];
            let len = put_digits(number, &mut room);
            assert_eq!(&room[..len], number.to_string().as_bytes());
        }
    }
}
