//! Times the four minimizers on a series of inputs.

use std::time::{Duration, Instant};

use mso::sfa::{Algebra, Limits, Minimizer, Sfa};

use crate::Outcome;

const MINIMIZERS: [(&str, Minimizer); 4] = [
    ("symbolic", Minimizer::Symbolic),
    ("hopcroft", Minimizer::Hopcroft),
    ("moore", Minimizer::Moore),
    ("incremental", Minimizer::Incremental),
];
/// For one run, which may cover several automata.
pub const TIMEOUT: Duration = Duration::from_secs(10);
const MAX_MEMORY: u64 = 2 << 30;
const RUNS: usize = 5;
/// No further run of a point starts after this long.
const PATIENCE: Duration = Duration::from_secs(3);

/// Remembers which minimizers have reached a limit; they sit out the larger inputs.
#[derive(Default)]
pub struct Race {
    out: [bool; MINIMIZERS.len()],
}

impl Race {
    pub fn names() -> Vec<&'static str> {
        MINIMIZERS.iter().map(|(name, _)| *name).collect()
    }

    /// For each minimizer, the median over runs of the mean milliseconds for one automaton.
    /// `make` is called for each run, so that none finds the algebra's cache filled by another.
    pub fn time<A: Algebra>(
        &mut self,
        make: impl Fn() -> Outcome<Vec<Sfa<A>>>,
    ) -> Outcome<Vec<Option<f64>>> {
        let mut agreed_sizes = None;
        let mut medians = Vec::new();
        for ((name, minimizer), out) in MINIMIZERS.into_iter().zip(&mut self.out) {
            let (first_run, mut times) = (Instant::now(), Vec::new());
            while !*out && times.len() < RUNS && first_run.elapsed() < PATIENCE {
                let automata = make()?;
                let start = Instant::now();
                let size = |sfa: &Sfa<A>| {
                    let time_left = TIMEOUT.saturating_sub(start.elapsed());
                    let limits = Limits::new().timeout(time_left).max_memory(MAX_MEMORY);
                    sfa.minimize(minimizer, &limits).map(|minimal| minimal.state_count())
                };
                let sizes: Result<Vec<_>, _> = automata.iter().map(size).collect();
                times.push(start.elapsed().as_secs_f64() * 1e3 / automata.len() as f64);
                match sizes {
                    Ok(sizes) => {
                        assert_eq!(*agreed_sizes.get_or_insert(sizes.clone()), sizes, "{name}")
                    }
                    Err(_) => *out = true,
                }
            }
            times.sort_by(f64::total_cmp);
            medians.push((!*out).then(|| times[(times.len() - 1) / 2]));
        }
        Ok(medians)
    }
}
