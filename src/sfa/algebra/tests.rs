//! The store of bit-vector guards under stress. The laws of all algebras are in `tests/`.

use super::{Algebra, BitGuard, BitVectors};
use crate::limits::Limit;

/// The letters whose bits `0..width` equal their bits `width..2 * width`: 2^width nodes.
fn halves_agree(bits: &BitVectors, width: u32) -> Result<BitGuard, Limit> {
    (0..width).try_fold(bits.top(), |all, i| {
        bits.and(&all, &iff(bits, &bits.bit(i)?, &bits.bit(width + i)?)?)
    })
}

#[test]
fn split_undoes_branch() -> Result<(), Limit> {
    let bits = BitVectors::new();
    let (low, high) = (bits.bit(7)?, bits.not(&bits.bit(5)?)?);
    let guard = bits.branch(2, &low, &high)?;
    assert_eq!(bits.split(&guard), Some((2, low, high)));
    assert_eq!(bits.split(&bits.top()), None);
    Ok(())
}

#[test]
fn a_full_store_is_an_error_and_recovers() {
    let bits = BitVectors::with_capacity(90, 64);
    assert_eq!(halves_agree(&bits, 12), Err(Limit::Memory));
    assert!(halves_agree(&bits, 3).is_ok());
    assert_eq!(bits.bit(u32::MAX), Err(Limit::Memory));
}

#[test]
fn deep_guards_fit_on_the_stack() -> Result<(), Limit> {
    let bits = BitVectors::new();
    let all =
        (0..100_000).try_rfold(bits.top(), |rest, i| bits.branch(i, &bits.bottom(), &rest))?;
    let not_all = bits.not(&all)?;
    assert!(bits.is_top(&bits.or(&all, &not_all)?));
    assert!(bits.is_bottom(&iff(&bits, &all, &not_all)?));
    assert_eq!(bits.size(&not_all), 100_002);
    assert_eq!(bits.size(&BitVectors::new().not(&all)?), 100_002);
    Ok(())
}

#[test]
fn collection_keeps_live_guards() -> Result<(), Limit> {
    let bits = BitVectors::with_large_cache()?;
    let kept = halves_agree(&bits, 3)?;
    halves_agree(&bits, 15)?;
    bits.collect_garbage();
    assert_eq!(halves_agree(&bits, 3)?, kept);
    Ok(())
}

#[test]
fn guards_of_another_store_are_copied() -> Result<(), Limit> {
    let (here, there) = (BitVectors::new(), BitVectors::new());
    assert_eq!(here.and(&here.top(), &halves_agree(&there, 3)?)?, halves_agree(&here, 3)?);
    Ok(())
}

fn iff(bits: &BitVectors, a: &BitGuard, b: &BitGuard) -> Result<BitGuard, Limit> {
    bits.or(&bits.and(a, b)?, &bits.not(&bits.or(a, b)?)?)
}
