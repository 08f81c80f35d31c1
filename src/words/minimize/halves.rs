//! Work in two halves, on one thread or on two.

use crate::limits::{Meter, Stop};

/// Whether a pass over so many nodes or states should use a second thread.
pub(super) fn is_shared(items: usize, meter: &mut Meter<'_>) -> bool {
    items >= meter.tuning().pass_for_thread && meter.may_use_second_thread()
}

/// The results of `work` for 0 and for 1, side by side if a thread can be had. It takes no steps.
pub(super) fn side_by_side<T: Send>(
    work: impl Fn(usize, &Meter<'_>) -> Result<T, Stop> + Sync,
    meter: &Meter<'_>,
) -> Result<[T; 2], Stop> {
    let budget = meter.budget();
    let half = |half| work(half, &Meter::new(budget));
    std::thread::scope(|scope| {
        let helper = std::thread::Builder::new().spawn_scoped(scope, || half(1));
        let first = half(0);
        let second = match helper {
            Ok(helper) => helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => half(1),
        };
        Ok([first?, second?])
    })
}
