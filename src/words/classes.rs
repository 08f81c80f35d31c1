//! Partitions of the states.

use crate::diagram::Status;
use crate::limits::{Meter, Stop};

/// A partition of the states.
pub(crate) struct Classes {
    /// The class of each state, numbered by first occurrence.
    pub of: Vec<u32>,
    pub count: usize,
}

impl Classes {
    /// Renumbers by first occurrence classes whose numbers are below the number of states.
    pub(crate) fn new(mut of: Vec<u32>) -> Self {
        let mut number = vec![u32::MAX; of.len()];
        let mut count = 0;
        for class in &mut of {
            let new = &mut number[*class as usize];
            if *new == u32::MAX {
                *new = count;
                count += 1;
            }
            *class = *new;
        }
        Self { of, count: count as usize }
    }

    pub(super) fn by_status(status: &[Status], meter: &Meter<'_>) -> Result<Self, Stop> {
        let mut classes = Self { of: meter.filled(0, status.len())?, count: 0 };
        let mut firsts = [None; 3];
        classes.regroup(|state| *firsts[status[state] as usize].get_or_insert(state));
        Ok(classes)
    }

    /// Starts anew: `first` gives the first state of each state's class.
    pub(super) fn regroup(&mut self, mut first: impl FnMut(usize) -> usize) {
        self.count = 0;
        for state in 0..self.of.len() {
            let first = first(state);
            self.of[state] = self.count as u32;
            self.of[state] = self.of[first];
            self.count += usize::from(first == state);
        }
    }
}
