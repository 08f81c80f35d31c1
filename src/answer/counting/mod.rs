//! Counting a formula's examples of one length, and drawing them at random.

mod canonical;
mod census;
mod draft;
mod random;
mod sampler;

use std::fmt;

use num_bigint::BigUint;

use super::Automaton;
use crate::error::Error;
use crate::limits::Budget;
use census::Census;
pub(crate) use sampler::Sampler;

/// A natural number of any size. `Display` writes it in decimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }

    /// Its digits in base 256, the lowest first.
    pub fn to_bytes_le(&self) -> Vec<u8> {
        self.0.to_bytes_le()
    }

    /// What `Display` writes. For a long number that takes longer than counting did.
    #[cfg(feature = "cli")]
    pub(crate) fn into_decimal(self, budget: &Budget) -> Result<String, crate::limits::Limit> {
        if self.0.bits() <= 1 << 16 {
            return Ok(self.to_string());
        }
        budget.reserve(self.0.bits() as usize)?;
        budget.detached(move |_| self.to_string())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Automaton {
    pub(crate) fn count_within(&self, length: usize, budget: &Budget) -> Result<Count, Error> {
        Ok(Count(Census::new(self, length, budget)?.total(|_, _| Ok(()))?))
    }
}
