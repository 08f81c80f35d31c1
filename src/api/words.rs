//! Counting and sampling within the limits of [`Options`].

use super::Options;
use crate::answer::{Assignment, Automaton, Count, Sampler};
use crate::error::Error;
use crate::limits::Bulky;

impl Automaton {
    /// The number of examples of the given length, within the limits of `options`.
    ///
    /// ```
    /// use mso::{Options, Solver};
    ///
    /// let automaton = Solver::default().parse("var1 x, y; x < y;")?.main().automaton()?;
    /// assert_eq!(automaton.count(10, &Options::default())?.to_u128(), Some(45));
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn count(&self, length: usize, options: &Options) -> Result<Count, Error> {
        self.count_within(length, &options.budget())
    }

    /// `number` independent and exactly uniform draws from the examples of the given length, or
    /// none if there are no such examples.
    ///
    /// Without a seed they are fit to be secrets. With one they are the same on every platform
    /// and in every release.
    pub fn sample(
        &self,
        length: usize,
        number: usize,
        seed: Option<u64>,
        options: &Options,
    ) -> Result<Vec<Assignment>, Error> {
        let budget = options.budget();
        let mut samples = Bulky::new(Vec::new(), &budget);
        if let Some(mut sampler) = Sampler::new(self, length, seed, &budget)? {
            while samples.len() < number {
                let batch = sampler.draw_up_to(number - samples.len())?;
                samples.extend(batch);
            }
        }
        Ok(samples.into_inner())
    }
}
