//! Uniformly random numbers of any size. Seeded output is promised, so nothing here may change.

use chacha20::ChaCha20Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use num_bigint::BigUint;

use crate::error::Error;

/// The key stream of ChaCha20.
pub(super) struct Random(ChaCha20Rng);

impl Random {
    /// The key is the seed, least significant byte first, or else comes from the operating system.
    pub(super) fn new(seed: Option<u64>) -> Result<Self, Error> {
        let mut key = [0; 32];
        match seed {
            Some(seed) => key[..8].copy_from_slice(&seed.to_le_bytes()),
            None => getrandom::fill(&mut key).map_err(|cause| {
                Error::input(format!("the operating system gives no random numbers: {cause}"))
            })?,
        }
        Ok(Self(ChaCha20Rng::from_seed(key)))
    }

    /// A number below `bound`, which must be positive: the first of as many bits that is below it.
    pub(super) fn below(&mut self, bound: &BigUint) -> BigUint {
        let (words, spare) = (bound.bits().div_ceil(32), bound.bits().wrapping_neg() % 32);
        loop {
            let number = BigUint::new((0..words).map(|_| self.0.next_u32()).collect()) >> spare;
            if number < *bound {
                return number;
            }
        }
    }
}
