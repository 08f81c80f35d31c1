//! The automata M_k, which have 2k + 1 states and 2^k minterms.

use mso::sfa::{Algebra, BitVectors, Builder, Limits, Sfa};

use crate::Outcome;
use crate::measure::Race;
use crate::table::{Row, Table};

pub fn run() -> Outcome<Table> {
    let (mut race, mut rows) = (Race::default(), Vec::new());
    for k in [2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 31] {
        let milliseconds = race.time(|| Ok(vec![m_k(k)?]))?;
        rows.push(Row { x: k.into(), description: vec![k.to_string()], milliseconds });
    }
    let (title, series) = ("The automata M_k", Race::names());
    Ok(Table { title, x_label: "k", log_x: false, headings: &["k"], series, rows })
}

/// Bit 0 of the first letter chooses between two equal chains, in which letter i needs bit i.
fn m_k(k: u32) -> Outcome<Sfa<BitVectors>> {
    let bits = BitVectors::with_capacity(1 << 26, 1 << 16);
    let mut builder = Builder::new(bits.clone());
    let start = builder.add_state(false);
    for choice in [bits.bit(0)?, bits.not(&bits.bit(0)?)?] {
        let mut state = start;
        for index in 0..k {
            let guard = if index == 0 { choice.clone() } else { bits.bit(index)? };
            let next = builder.add_state(index == k - 1);
            builder.add_transition(state, guard, next);
            state = next;
        }
    }
    Ok(builder.build(start)?.complete(&Limits::new())?)
}
