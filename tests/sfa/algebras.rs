//! Each algebra computes with the sets that its guards stand for.

use std::collections::HashMap;

use fastrand::Rng;
use mso::sfa::{Algebra, IntervalSet, Intervals};

use crate::alphabet::{Alphabet, mask};
use crate::{Outcome, over_each_algebra};

over_each_algebra!(guards_are_canonical_sets);
fn guards_are_canonical_sets<A: Algebra>(alphabet: &Alphabet<A>, rng: &mut Rng) -> Outcome {
    let Alphabet { algebra, letters, .. } = alphabet;
    let everything = mask(letters, |_| true);
    let mut seen = HashMap::from([(0, algebra.bottom()), (everything, algebra.top())]);
    for round in 0..200 {
        let ((guard, set), (other, other_set)) =
            (alphabet.guard(rng, round % 4)?, alphabet.guard(rng, 1)?);
        assert_eq!(mask(letters, |letter| algebra.contains(&guard, letter)), set);
        assert_eq!(*seen.entry(set).or_insert(guard.clone()), guard);
        assert_eq!(algebra.is_satisfiable(&guard), set != 0);
        assert_eq!(algebra.intersects(&guard, &other)?, set & other_set != 0);
        let witness = algebra.witness(&guard).map(|letter| algebra.contains(&guard, &letter));
        assert_eq!(witness, (set != 0).then_some(true));

        let mut union = algebra.bottom();
        algebra.for_each_conjunction(&guard, &mut |part| {
            assert!(algebra.is_satisfiable(&part) && !algebra.intersects(&union, &part)?);
            union = algebra.or(&union, &part)?;
            Ok(())
        })?;
        assert_eq!(union, guard);
    }
    Ok(())
}

#[test]
fn ranges_are_sorted_and_joined() -> Outcome {
    let (empty_start, max) = (30, i64::MAX);
    let ranges = [8..=9, 1..=3, 2..=2, 4..=5, empty_start..=20, 50..=max, 60..=70];
    let set = IntervalSet::from_iter(ranges);
    assert_eq!(Vec::from_iter(set.ranges()), [1..=5, 8..=9, 50..=max]);
    assert_eq!(Intervals::new().size(&set), 3);

    let (below, above) = ('\0'..='\u{d7ff}', '\u{e000}'..=char::MAX);
    let rest = Intervals::new().not(&above.clone().into())?;
    assert_eq!(rest.ranges().next(), Some(below.clone()));
    assert_eq!(IntervalSet::from_iter([above, below]), Intervals::new().top());
    Ok(())
}
