//! Partitions of the states.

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
}
