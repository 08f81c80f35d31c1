//! Laws of the kernel, on seeded random automata and against running words one by one.
//!
//! The thresholds between the kernel's methods are lower in tests, so these reach all of them.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use super::*;
use crate::diagram::mix;
use crate::limits::{Budget, Cancel, Limit, Meter, Stop};
use crate::trees::tests::seeds;

pub(super) const TRACKS: u32 = 4;
const LETTERS: u32 = 1 << TRACKS;

pub(super) struct Random(u64);

impl Random {
    pub(super) fn below(&mut self, bound: u32) -> u32 {
        self.0 += 1;
        (mix(self.0, 7) % u64::from(bound)) as u32
    }

    fn diagram(&mut self, builder: &mut Builder<'_, '_, u32>, level: u32, states: u32) -> Ref {
        if level == TRACKS || self.below(4) == 0 {
            return builder.leaf(self.below(states)).unwrap();
        }
        let low = self.diagram(builder, level + 1, states);
        let high = if self.below(2) == 0 { low } else { self.diagram(builder, level + 1, states) };
        builder.node(level, low, high).unwrap()
    }

    /// States 0 and 1 are the two sinks.
    pub(super) fn automaton(&mut self, states: u32, meter: &mut Meter<'_>) -> Dfa {
        let step = |builder: &mut Builder<'_, '_, u32>, state: Option<&u32>| match state {
            Some(&sink @ 0..=1) => builder.leaf(sink),
            _ => Ok(self.diagram(builder, 0, states)),
        };
        let (dfa, names) = Dfa::build((0..TRACKS).map(Track).collect(), step, meter).unwrap();
        dfa.with_status(names.into_iter().map(|name| Status::from(name % 3 == 1)))
    }

    fn word(&mut self) -> Vec<u32> {
        (0..=self.below(6)).map(|_| self.below(LETTERS)).collect()
    }
}

pub(super) fn for_seeds(mut check: impl FnMut(&mut Random, &mut Meter<'_>)) {
    let budget = Budget::eager();
    seeds(150).for_each(|seed| check(&mut Random(seed << 32), &mut Meter::new(&budget)));
}

/// Calls `go_on` until it is done, and pauses it again and again.
pub(super) fn in_short_turns<T>(
    meter: &mut Meter<'_>,
    mut go_on: impl FnMut(&mut Meter<'_>) -> Result<T, Stop>,
) -> T {
    let mut turns = (0..).map(|turn| 3 + turn * turn / 16);
    turns.find_map(|steps| meter.within(steps, &mut go_on).unwrap()).unwrap()
}

/// By the subset construction.
fn project(
    dfa: &Dfa,
    forget: impl Fn(Track) -> bool,
    Projection { padded, pruned }: Projection,
    meter: &mut Meter<'_>,
) -> Result<Dfa, Stop> {
    let nfa = dfa.forget(forget, padded, meter)?;
    Determinization::new(nfa, Means { pruning: pruned, other_ways: false }, meter)?.go_on(meter)
}

struct Projection {
    padded: bool,
    pruned: bool,
}

fn next(dfa: &Dfa, diagram: Ref, letter: u32) -> StateId {
    dfa.follow(diagram, |track| letter >> track.0 & 1 == 1)
}

fn root(dfa: &Dfa, state: StateId) -> Ref {
    dfa.graph.roots[state.index()]
}

/// The word begins with the first letter.
fn accepts(dfa: &Dfa, word: &[u32]) -> bool {
    let first = next(dfa, dfa.graph.start, word[0]);
    let last = word[1..].iter().fold(first, |state, &letter| next(dfa, root(dfa, state), letter));
    dfa.status[last.index()] == Status::Accept
}

/// Moore's algorithm over explicit letters.
fn count_classes(dfa: &Dfa) -> usize {
    let mut class: Vec<usize> = dfa.status.iter().map(|&status| status as usize).collect();
    let mut count = 0;
    loop {
        let row = |(state, &root): (usize, &Ref)| {
            let after: Vec<usize> =
                (0..LETTERS).map(|letter| class[next(dfa, root, letter).index()]).collect();
            (class[state], after)
        };
        let rows: Vec<_> = dfa.graph.roots.iter().enumerate().map(row).collect();
        let distinct: Vec<_> = rows.iter().collect::<BTreeSet<_>>().into_iter().collect();
        if distinct.len() == count {
            return count;
        }
        count = distinct.len();
        class = rows.iter().map(|row| distinct.binary_search(&row).unwrap()).collect();
    }
}

fn xor(a: Status, b: Status) -> Status {
    (a != b).into()
}

pub(super) fn and(a: Status, b: Status) -> Status {
    (a == Status::Accept && b == Status::Accept).into()
}

#[test]
fn a_product_combines_the_answers() {
    for_seeds(|random, meter| {
        let sizes = [2 + random.below(60), 2 + random.below(60)];
        let [a, b] = sizes.map(|size| random.automaton(size, meter));
        let (both, one) = (a.product(&b, and, meter).unwrap(), a.product(&b, xor, meter).unwrap());
        for _ in 0..40 {
            let word = random.word();
            assert_eq!(accepts(&both, &word), accepts(&a, &word) && accepts(&b, &word));
            assert_eq!(accepts(&one, &word), accepts(&a, &word) != accepts(&b, &word));
        }
    });
}

#[test]
fn minimization_keeps_the_language_and_leaves_no_equivalent_states() {
    for_seeds(|random, meter| {
        let [a, b] = [9, 12].map(|size| random.automaton(size, meter));
        // The second product undoes the first, and leaves many copies of each state.
        let bloated = a.product(&b, xor, meter).unwrap().product(&b, xor, meter).unwrap();
        let minimal = bloated.minimize(meter).unwrap();
        assert_eq!(minimal.states(), count_classes(&bloated));
        let canonical =
            |dfa: &Dfa, meter: &mut Meter<'_>| dfa.minimize(meter)?.rewire(|_| Wire::Keep, meter);
        assert_eq!(canonical(&minimal, meter), canonical(&a, meter));
        for _ in 0..20 {
            let word = random.word();
            assert_eq!(accepts(&minimal, &word), accepts(&a, &word));
        }
    });
}

/// Counts the 1s of track 0 modulo `period`, and accepts at the multiples of `divisor`.
fn counter(period: u32, divisor: u32, meter: &mut Meter<'_>) -> Dfa {
    let step = |builder: &mut Builder<'_, '_, u32>, count: Option<&u32>| {
        let Some(&count) = count else { return builder.leaf(0) };
        let (same, more) = (builder.leaf(count)?, builder.leaf((count + 1) % period)?);
        builder.node(0, same, more)
    };
    let (dfa, counts) = Dfa::build(vec![Track(0)], step, meter).unwrap();
    dfa.with_status(counts.into_iter().map(|count| (count % divisor == 0).into()))
}

#[test]
fn late_rounds_find_the_same_classes() {
    for_seeds(|random, meter| {
        let divisor = 15 + random.below(15);
        let slow = counter(divisor * (1 + random.below(2)), divisor, meter);
        let mixed = slow.product(&random.automaton(4, meter), xor, meter).unwrap();
        assert_eq!(mixed.minimize(meter).unwrap().states(), count_classes(&mixed));
    });
}

#[test]
fn a_long_chain_takes_nearly_linearly_many_steps() {
    let budget = Budget::eager();
    let chain = counter(60_000, 20_000, &mut Meter::new(&budget));
    let meter = &mut Meter::new(&budget);
    assert_eq!(chain.minimize(meter).unwrap().states(), 20_000);
    assert!(meter.spent() < 16 * chain.size() as u64, "{} steps", meter.spent());
}

#[test]
fn a_projection_accepts_if_some_bits_on_the_forgotten_tracks_do() {
    for_seeds(|random, meter| {
        let dfa = random.automaton(12, meter).minimize(meter).unwrap();
        let hidden = 1 + random.below(LETTERS - 1);
        let after = |diagrams: Vec<Ref>, letter: u32| -> BTreeSet<StateId> {
            let letters = (0..LETTERS).filter(|other| (other ^ letter) & !hidden == 0);
            letters
                .flat_map(|letter| diagrams.iter().map(move |&from| (from, letter)))
                .map(|(from, letter)| next(&dfa, from, letter))
                .collect()
        };
        let step = |states: &BTreeSet<StateId>, letter| {
            after(states.iter().map(|&state| root(&dfa, state)).collect(), letter)
        };
        for (padded, pruned) in [(false, false), (false, true), (true, false), (true, true)] {
            let how = Projection { padded, pruned };
            let projected = project(&dfa, |track| hidden >> track.0 & 1 == 1, how, meter).unwrap();
            for _ in 0..10 {
                let word = random.word();
                let first = after(vec![dfa.graph.start], word[0]);
                let mut states =
                    word[1..].iter().fold(first, |states, &letter| step(&states, letter));
                for _ in 0..if padded { dfa.states() } else { 0 } {
                    states.extend(step(&states, 0));
                }
                let expected =
                    states.iter().any(|state| dfa.status[state.index()] == Status::Accept);
                assert_eq!(accepts(&projected, &word), expected);
            }
        }
    });
}

#[test]
fn pruning_changes_no_language() {
    let mut pruned = 0;
    for_seeds(|random, meter| {
        // The states of an intersection or a union often cover one another.
        let [a, b, c] = [5, 6, 7].map(|size| random.automaton(size, meter));
        let either = a.complement().product(&b, and, meter).unwrap().complement();
        let both = either.product(&c, and, meter).unwrap().minimize(meter).unwrap();
        for dfa in [both.complement(), both, either.minimize(meter).unwrap()] {
            let (hidden, padded) = (Track(random.below(TRACKS)), random.below(2) == 0);
            let project = |pruned, meter: &mut Meter<'_>| {
                let how = Projection { padded, pruned };
                self::project(&dfa, |track| track == hidden, how, meter)?.minimize(meter)
            };
            let brief = &mut Meter::new(meter.budget());
            brief.set_allowance(10_000);
            if let Ok(plain) = project(false, brief) {
                assert_eq!(project(true, meter), Ok(plain));
                pruned += usize::from(std::mem::take(&mut meter.pruned) > 0);
            }
        }
    });
    assert!(pruned > 50, "{pruned}");
}

#[test]
fn reading_backwards_gives_the_projection_of_the_product() {
    const MARK: Track = Track(1);
    let mut sizes = BTreeSet::new();
    for_seeds(|random, meter| {
        let has_mark = random.below(2) == 0;
        let factors = Vec::from_iter((0..1 + random.below(3)).map(|_| {
            let given = random.automaton(6, meter);
            let (nodes, roots) = (given.graph.nodes.clone(), given.graph.roots.clone());
            let start = Ref::leaf(StateId(random.below(given.states() as u32)));
            // Most words must be accepted, or the product has none.
            let dfa = Dfa::new(
                Graph { nodes, roots, start },
                given.status.to_vec(),
                given.tracks.clone(),
            );
            let dfa = dfa.rewire(|_| Wire::Keep, meter).unwrap().complement();
            let has_mark = has_mark && dfa.tracks.contains(&MARK);
            let dfa = if has_mark { dfa.blind_after(MARK, meter).unwrap() } else { dfa };
            dfa.minimize(meter).unwrap()
        }));
        let forget = Vec::from_iter((0..TRACKS).map(Track).filter(|_| random.below(2) == 0));
        let all = factors
            .iter()
            .fold(Dfa::constant(true), |all, it| all.product(it, and, meter).unwrap());
        let how = Projection { padded: true, pruned: false };
        let expected = project(&all, |track| forget.contains(&track), how, meter).unwrap();
        let is_mark: fn(Track) -> bool = if has_mark { |track| track == MARK } else { |_| false };
        let means = Means { pruning: true, other_ways: true };
        let mut work = Backwards::new(&factors, &forget, is_mark, means).unwrap();
        let found = in_short_turns(meter, |meter| work.go_on(meter)).minimize(meter).unwrap();
        sizes.insert(found.states());
        assert_eq!(Ok(found), expected.minimize(meter));
    });
    assert!(sizes.len() > 10, "{sizes:?}");
}

/// Track 1 must repeat track 0 after so many letters, which are free. `is_strict` makes them 0.
fn delay(letters: u32, is_strict: bool, meter: &mut Meter<'_>) -> Dfa {
    // The bits that are due, the oldest last.
    type Due = Option<Vec<Option<bool>>>;
    let step = |builder: &mut Builder<'_, '_, Due>, due: Option<&Due>| {
        let due = match due {
            None => return builder.leaf(Some(vec![is_strict.then_some(false); letters as usize])),
            Some(None) => return builder.leaf(None),
            Some(Some(due)) => due,
        };
        let [low, high] = [false, true].map(|read| {
            let mut due = [&[Some(read)], &due[..]].concat();
            let wanted = due.pop().flatten();
            let next = [false, true].map(|bit| (wanted != Some(!bit)).then(|| due.clone()));
            let [zero, one] = next.map(|next| builder.leaf(next).unwrap());
            builder.node(1, zero, one).unwrap()
        });
        builder.node(0, low, high)
    };
    let (dfa, due) = Dfa::build(vec![Track(0), Track(1)], step, meter).unwrap();
    let is_paid = |due: &Vec<Option<bool>>| !due.contains(&Some(true));
    dfa.with_status(due.iter().map(|due| due.as_ref().is_some_and(is_paid).into()))
        .minimize(meter)
        .unwrap()
}

#[test]
fn a_track_is_defined_if_the_letters_so_far_leave_it_one_bit() {
    let budget = Budget::eager();
    let meter = &mut Meter::new(&budget);
    for (letters, is_strict, expected) in
        [(0, true, [true, true]), (2, true, [false, true]), (2, false, [false, false])]
    {
        let dfa = delay(letters, is_strict, meter);
        assert_eq!([0, 1].map(|track| dfa.defines(Track(track), meter).unwrap()), expected);
    }
}

/// Accepts if tracks 0 and 1 are both 1 in some letter, and `gap` letters later track 0 is again.
pub(super) fn echo(gap: u32, meter: &mut Meter<'_>) -> Dfa {
    let step = |builder: &mut Builder<'_, '_, u32>, state: Option<&u32>| {
        let [stay, next, dead] = match state {
            None => return builder.leaf(0),
            Some(&sink) if sink > gap => return builder.leaf(sink),
            Some(&count) => [count, count + 1, gap + 2],
        };
        let (no, yes) = match stay {
            0 => {
                let (stay, next) = (builder.leaf(stay)?, builder.leaf(next)?);
                (stay, builder.node(1, stay, next)?)
            }
            _ if stay == gap => (builder.leaf(dead)?, builder.leaf(next)?),
            _ => return builder.leaf(next),
        };
        builder.node(0, no, yes)
    };
    let (dfa, names) = Dfa::build(vec![Track(0), Track(1)], step, meter).unwrap();
    dfa.with_status(names.into_iter().map(|name| (name == gap + 1).into()))
}

#[test]
fn pruning_keeps_states_that_only_long_words_tell_apart() {
    let budget = Budget::eager();
    let meter = &mut Meter::new(&budget);
    let how = Projection { padded: false, pruned: true };
    let projected = project(&echo(12, meter), |track| track == Track(1), how, meter).unwrap();
    assert_eq!(projected.minimize(meter).unwrap().states(), (1 << 12) + 1);
}

#[test]
fn results_come_in_the_order_of_their_first_words() {
    for_seeds(|random, meter| {
        let sizes = [2 + random.below(90), 2 + random.below(12)];
        let [a, b] = sizes.map(|size| random.automaton(size, meter));
        let product = a.product(&b, [and, xor][random.below(2) as usize], meter).unwrap();
        let how = Projection { padded: true, pruned: true };
        let projected = project(&b, |track| track == Track(1), how, meter).unwrap();
        for dfa in [product.minimize(meter).unwrap(), product, projected.minimize(meter).unwrap()] {
            assert_eq!(dfa.rewire(|_| Wire::Keep, meter).as_ref(), Ok(&dfa));
        }
    });
}

#[test]
fn leaving_out_the_empty_word_is_a_product() {
    let [first, later] = [0, 1].map(|state| Ref::leaf(StateId(state)));
    let graph = Graph { nodes: Vec::new(), roots: vec![later; 2], start: first };
    let nonempty = Dfa::new(graph, vec![Status::Reject, Status::Accept], Vec::new());
    assert!(nonempty.is_of_nonempty_words() && !nonempty.complement().is_of_nonempty_words());
    let mut grown = BTreeSet::new();
    for_seeds(|random, meter| {
        for states in [2, 3, 5, 40] {
            let given = random.automaton(states, meter);
            let graph = Graph {
                nodes: given.graph.nodes.clone(),
                roots: given.graph.roots.clone(),
                start: first,
            };
            let given = Dfa::new(graph, given.status.to_vec(), given.tracks.clone());
            let given = given.rewire(|_| Wire::Keep, meter).unwrap().minimize(meter).unwrap();
            let three =
                |defined, truth| if defined == Status::Accept { truth } else { Status::Undefined };
            let expected = nonempty.product(&given, three, meter).unwrap().minimize(meter).unwrap();
            let found = given.undefined_on_the_empty_word(meter).unwrap().unwrap();
            assert_eq!((&found.graph, &found.status), (&expected.graph, &expected.status));
            grown.insert(found.states() - given.states());
        }
    });
    assert_eq!(grown.len(), 2);
}

#[test]
fn threads_change_neither_results_nor_steps() {
    for_seeds(|random, meter| {
        let sizes = [2 + random.below(40), 2 + random.below(20)];
        let [a, b] = sizes.map(|size| random.automaton(size, meter));
        let combine = [and, xor][random.below(2) as usize];
        let allowance = [u64::MAX, random.below(2000).into()][random.below(2) as usize];
        let [alone, shared] = [1, 2].map(|threads| {
            let meter = &mut Meter::new(meter.budget());
            meter.threads = NonZeroUsize::new(threads);
            meter.set_allowance(allowance);
            let product = a.product(&b, combine, meter);
            (product.clone().and_then(|product| product.minimize(meter)), product, meter.spent())
        });
        assert_eq!(alone, shared);
    });
}

#[test]
fn cancellation_stops_both_threads() {
    let cancel = Cancel::new();
    let budget = Budget::new(None, None, Some(cancel.clone()));
    let meter = &mut Meter::new(&budget);
    meter.threads = NonZeroUsize::new(2);
    let [a, b] = [1, 2].map(|seed| Random(seed << 32).automaton(400, meter));
    meter.set_rival(Some(Box::new(|| {
        cancel.cancel();
        false
    })));
    assert_eq!(a.product(&b, xor, meter), Err(Stop::Limit(Limit::Cancelled)));
    assert_eq!(a.minimize(meter), Err(Stop::Limit(Limit::Cancelled)));
}

#[test]
fn the_shortest_word_is_the_first_accepted_one() {
    for_seeds(|random, meter| {
        let dfa = random.automaton(30, meter);
        let tracks =
            |letter: u32| (0..TRACKS).filter(|track| letter >> track & 1 == 1).map(Track).collect();
        let words = (1..=3).flat_map(|length| {
            (0..LETTERS.pow(length)).map(move |code| {
                (0..length).map(|at| code / LETTERS.pow(at) % LETTERS).collect::<Vec<u32>>()
            })
        });
        let accepted = words.filter(|word| accepts(&dfa, word));
        let first = accepted
            .map(|word| Word {
                first: tracks(word[0]),
                letters: word[1..].iter().map(|&letter| tracks(letter)).collect(),
            })
            .min();
        let found = dfa.shortest(Status::Accept, meter).unwrap();
        assert!(found.as_ref().is_none_or(|word| dfa.run(word) == Status::Accept));
        assert_eq!(found.filter(|word| word.letters.len() < 3), first);
    });
}

#[test]
fn tracks_can_be_reordered_merged_inverted_and_fixed() {
    for_seeds(|random, meter| {
        let dfa = random.automaton(10, meter);
        let names = [0; TRACKS as usize].map(|_| random.below(TRACKS));
        let permuted = dfa.permute(|track| Track(names[track.0 as usize]), meter).unwrap();
        let wires = [Wire::Invert, Wire::One, Wire::Keep, Wire::Keep];
        let rewired = dfa.rewire(|track| wires[track.0 as usize], meter).unwrap();
        for _ in 0..20 {
            let word = random.word();
            let spread = |letter: &u32| {
                (0..TRACKS).map(|track| (letter >> names[track as usize] & 1) << track).sum()
            };
            assert_eq!(
                accepts(&permuted, &word),
                accepts(&dfa, &word.iter().map(spread).collect::<Vec<u32>>())
            );
            assert_eq!(
                accepts(&rewired, &word),
                accepts(&dfa, &word.iter().map(|letter| letter ^ 1 | 2).collect::<Vec<u32>>())
            );
        }
    });
}

#[test]
fn a_partition_that_is_too_coarse_is_refused() {
    let budget = Budget::eager();
    let meter = &mut Meter::new(&budget);
    let dfa = counter(4, 4, meter);
    assert_eq!(dfa.quotient(&Classes::new(vec![0, 1, 1, 2]), meter), Ok(None));
    assert_eq!(dfa.quotient(&Classes::new(vec![0, 0, 0, 0]), meter), Ok(None));
}
