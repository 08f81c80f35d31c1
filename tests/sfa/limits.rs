//! Time, memory and cancellation.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use mso::sfa::{
    Algebra, BitVectors, Builder, IntervalSet, Intervals, Limits, Minimizer, RegexError, Sfa,
    StateId,
};
use mso::{Cancel, Limit};

use crate::{MINIMIZERS, Outcome};

/// Two chains that test one bit after another: 2ᵏ minterms, and k + 3 states when minimal.
fn m_k(k: u32) -> Outcome<Sfa<BitVectors>> {
    let bits = BitVectors::new();
    let mut builder = Builder::new(bits.clone());
    let start = builder.add_state(false);
    for first in [bits.bit(0)?, bits.not(&bits.bit(0)?)?] {
        let mut state = builder.add_state(false);
        builder.add_transition(start, first, state);
        for bit in 1..=k {
            let next = builder.add_state(bit == k);
            builder.add_transition(state, bits.bit(bit)?, next);
            state = next;
        }
    }
    Ok(builder.build(start)?)
}

fn times_out<T>(work: impl FnOnce(&Limits) -> Result<T, Limit>) {
    let start = Instant::now();
    let result = work(&Limits::new().timeout(Duration::from_millis(30)));
    assert_eq!(result.err(), Some(Limit::Timeout));
    assert!(start.elapsed() < Duration::from_secs(2));
}

#[test]
fn only_hopcroft_suffers_from_minterms() -> Outcome {
    let sfa = m_k(31)?;
    for minimizer in [Minimizer::Moore, Minimizer::Symbolic, Minimizer::Incremental] {
        assert_eq!(sfa.minimize(minimizer, &Limits::new())?.state_count(), 34);
    }
    times_out(|limits| sfa.minimize(Minimizer::Hopcroft, limits));
    Ok(())
}

#[test]
fn exponential_constructions_time_out() -> Outcome {
    let bits = BitVectors::new();
    let mut builder = Builder::new(bits.clone());
    let mut parity = bits.bottom();
    let start = builder.add_state(false);
    for bit in 0..40 {
        let (bit, target) = (bits.bit(bit)?, builder.add_state(true));
        parity = bits.or(&bits.minus(&parity, &bit)?, &bits.minus(&bit, &parity)?)?;
        builder.add_transition(start, bit, target);
    }
    let fan = builder.clone().build(start)?;
    times_out(|limits| fan.determinize(limits));
    times_out(|limits| fan.equivalence_counterexample(&fan, limits));
    builder.add_transition(start, parity, start);
    let with_parity = builder.build(start)?;
    times_out(|limits| with_parity.neat(limits));

    let regex = Sfa::from_regex(".*a.{40}", &Limits::new().timeout(Duration::from_millis(30)));
    assert_eq!(regex, Err(RegexError::Limit(Limit::Timeout)));
    Ok(())
}

#[test]
fn moore_refuses_a_table_past_the_memory_limit() -> Outcome {
    let mut builder = Builder::new(Intervals::<i64>::new());
    for _ in 0..200_000 {
        builder.add_state(false);
    }
    let sfa = builder.build(StateId::new(0))?;
    let limits = Limits::new().max_memory(1 << 30);
    assert_eq!(sfa.minimize(Minimizer::Moore, &limits), Err(Limit::Memory));
    Ok(())
}

#[test]
fn cancelled_work_stops() -> Outcome {
    let (sfa, cancel) = (m_k(3)?, Cancel::new());
    let limits = Limits::new().cancel(cancel.clone());
    cancel.cancel();
    for minimizer in MINIMIZERS {
        assert_eq!(sfa.minimize(minimizer, &limits), Err(Limit::Cancelled));
    }
    assert_eq!(sfa.minimize_partly(&limits), (sfa, Some(Limit::Cancelled)));
    Ok(())
}

/// Intervals that throw a switch at the nth test for intersection, so that work is interrupted
/// at the same place in every run.
#[derive(Clone)]
struct Fused(Rc<Cell<usize>>, Cancel);

type Set = IntervalSet<i64>;

impl Algebra for Fused {
    type Letter = i64;
    type Guard = Set;

    fn intersects(&self, a: &Set, b: &Set) -> Result<bool, Limit> {
        self.0.set(self.0.get().saturating_sub(1));
        if self.0.get() == 0 {
            self.1.cancel();
        }
        Intervals::new().intersects(a, b)
    }
    fn top(&self) -> Set {
        Intervals::new().top()
    }
    fn bottom(&self) -> Set {
        Intervals::new().bottom()
    }
    fn and(&self, a: &Set, b: &Set) -> Result<Set, Limit> {
        Intervals::new().and(a, b)
    }
    fn or(&self, a: &Set, b: &Set) -> Result<Set, Limit> {
        Intervals::new().or(a, b)
    }
    fn not(&self, guard: &Set) -> Result<Set, Limit> {
        Intervals::new().not(guard)
    }
    fn is_satisfiable(&self, guard: &Set) -> bool {
        Intervals::new().is_satisfiable(guard)
    }
    fn contains(&self, guard: &Set, letter: &i64) -> bool {
        Intervals::new().contains(guard, letter)
    }
    fn witness(&self, guard: &Set) -> Option<i64> {
        Intervals::new().witness(guard)
    }
    fn size(&self, guard: &Set) -> usize {
        Intervals::new().size(guard)
    }
    fn for_each_conjunction(
        &self,
        guard: &Set,
        visit: &mut dyn FnMut(Set) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        Intervals::new().for_each_conjunction(guard, visit)
    }
}

#[test]
fn incremental_can_be_stopped_at_any_time() -> Outcome {
    let (rungs, no_limits) = (30, &Limits::new());
    let mut sizes = Vec::new();
    for fuse in (0..).step_by(50) {
        // A ladder of twins, each of which leads to both twins below it.
        let algebra = Fused(Rc::new(Cell::new(fuse)), Cancel::new());
        let mut builder = Builder::new(algebra.clone());
        for state in 0..2 * rungs {
            let (source, below) = (builder.add_state(state < 2), (state / 2).max(1) * 2 - 2);
            builder.add_transition(source, (i64::MIN..=0).into(), StateId::new(below));
            builder.add_transition(source, (1..=i64::MAX).into(), StateId::new(below + 1));
        }
        let ladder = builder.build(StateId::new(2 * rungs - 1))?;
        let (result, stopped) = ladder.minimize_partly(&Limits::new().cancel(algebra.1));
        assert_eq!(result.equivalence_counterexample(&ladder, no_limits)?, None);
        assert!(result.is_deterministic(no_limits)?);
        sizes.push(result.state_count());
        if stopped.is_none() {
            break;
        }
    }
    sizes.dedup();
    assert!(sizes.len() > 5 && sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
    assert_eq!(sizes.last(), Some(&(rungs as usize)));
    Ok(())
}

/// Whether this is a process of the test's own, after the `shell` command. If not, it runs one.
#[cfg(target_os = "linux")]
fn is_run_after(shell: &str, test: &str) -> bool {
    if std::env::var_os("MSO_TEST_IS_INNER").is_some() {
        return true;
    }
    let mut inner = std::process::Command::new("sh");
    inner.args(["-c", &format!(r#"{shell} && exec "$0" --exact limits::{test}"#)]);
    inner.arg(std::env::current_exe().unwrap());
    inner.env("MSO_TEST_IS_INNER", "").env_remove("OXIDD_STACK_SIZE");
    let report = String::from_utf8(inner.output().unwrap().stdout).unwrap();
    assert!(report.contains("ok. 1 passed"), "{report}");
    false
}

#[cfg(target_os = "linux")]
fn verdict_with(minimizer: mso::Minimizer) -> Result<mso::Verdict, mso::Error> {
    let mut options = mso::Options::default();
    options.minimizer = minimizer;
    Ok(mso::Solver::new(options).parse("var2 P, Q; P sub Q;")?.main().check()?.verdict)
}

#[cfg(target_os = "linux")]
#[test]
fn many_stores_fit_under_a_limit_on_addresses() -> Outcome {
    if is_run_after("ulimit -v 1000000", "many_stores_fit_under_a_limit_on_addresses") {
        let stores = [(); 4].map(|()| mso::sfa::BitVectors::with_capacity(1 << 12, 16));
        assert_eq!(verdict_with(mso::Minimizer::Symbolic)?, mso::Verdict::Satisfiable);
        for bits in stores {
            assert!(bits.contains(&bits.bit(1)?, &vec![false, true]));
        }
    }
    Ok(())
}

#[cfg(target_os = "linux")]
#[test]
fn a_solver_without_room_for_oxidd_reports_a_limit() -> Outcome {
    let too_large = "ulimit -d 1000000 && export OXIDD_STACK_SIZE=2000000000";
    if is_run_after(too_large, "a_solver_without_room_for_oxidd_reports_a_limit") {
        assert_eq!(verdict_with(mso::Minimizer::Diagram)?, mso::Verdict::Satisfiable);
        let refused = verdict_with(mso::Minimizer::Symbolic);
        assert!(matches!(refused, Err(mso::Error::Limit(Limit::Memory, _))));
    }
    Ok(())
}
