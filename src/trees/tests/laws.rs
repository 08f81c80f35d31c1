//! The operations on random automata, against running their descriptions on small trees.

use std::cell::Cell;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::minimality::assert_minimal;
use super::reference::world::World;
use super::{seeds, theory};
use crate::diagram::{Track, mix, ones};
use crate::limits::{Budget, Meter};
use crate::trees::{Gta, Guide, Machine, Role, Side, SpaceId, Tree};

/// By track. Letters and sets of tracks have one bit for each.
const ROLES: [Role; 5] = [Role::Set, Role::Position, Role::Boolean, Role::Set, Role::Position];
const POSITIONS: u32 = 0b10010;
const BOOLEANS: u32 = 0b00100;
const STATES: u32 = 4;
/// All trees of two levels are tried if there are at most so many, and else as many random ones.
const TREES: usize = 64;

fn tracks(set: u32) -> impl Iterator<Item = Track> {
    ones(set.into()).map(|at| Track(at as u32))
}

/// An automaton whose steps are a hash. That of a blank subtree is 0, and 1 and 2 may be sinks.
struct Scrambled {
    seed: u64,
    tracks: u32,
    has_sinks: bool,
}

impl Scrambled {
    fn new(rng: &mut Rng) -> Self {
        let tracks = (0..3).fold(0, |all, _| all | 1 << rng.usize(..ROLES.len()));
        Self { seed: rng.u64(..), tracks, has_sinks: rng.bool() }
    }

    /// The letter has all tracks.
    fn next(&self, space: SpaceId, [left, right]: [u32; 2], letter: u32) -> u32 {
        let key = (letter & self.tracks) << 8 | left << 4 | right;
        let hash = (mix(mix(self.seed, space.0.into()), key.into()) >> 32) as u32;
        match (left, right) {
            _ if key == 0 => 0,
            (1, _) | (_, 1) if self.has_sinks => 1,
            (2, _) | (_, 2) if self.has_sinks => 2,
            _ => [0, 3, 0, 3, 1, 2][hash as usize % 6],
        }
    }

    fn build(&self, guide: &Arc<Guide>, meter: &mut Meter<'_>) -> Gta {
        let own = Vec::from_iter(tracks(self.tracks).map(|track| (track, ROLES[track.0 as usize])));
        Gta::build(self, (guide, &own), false, meter).unwrap()
    }
}

impl Machine for Scrambled {
    type State = u32;

    fn blank(&self, _: SpaceId) -> u32 {
        0
    }

    fn step(&self, space: SpaceId, children: [&u32; 2], letter: u32) -> u32 {
        let spread = (0..).zip(tracks(self.tracks)).map(|(bit, it)| (letter >> bit & 1) << it.0);
        self.next(space, children.map(|state| *state), spread.sum())
    }

    fn accepts(&self, state: &u32) -> bool {
        *state >= 2
    }
}

/// Two machines side by side, which guess the bits of some tracks. A *run* is a state of each and
/// the positions that were guessed so far, and a set of runs has one bit for each.
struct Runner<'a> {
    guide: &'a Guide,
    machines: &'a [Scrambled; 2],
    guessed: u32,
    /// By space, the runs on a subtree whose other bits are all 0.
    blank: Vec<u64>,
    known: FxHashMap<(SpaceId, [u64; 2], u32), u64>,
}

fn unpack(run: usize) -> ([u32; 2], u32) {
    let run = run as u32;
    ([run % STATES, run / STATES % STATES], [0, 0b10, 0b10000, POSITIONS][run as usize / 16])
}

impl<'a> Runner<'a> {
    fn new(guide: &'a Guide, machines: &'a [Scrambled; 2], guessed: u32) -> Self {
        let mut runner = Self {
            guide,
            machines,
            guessed,
            blank: vec![1; guide.len()],
            known: FxHashMap::default(),
        };
        loop {
            let before = runner.blank.clone();
            for space in guide.ids() {
                let children = guide.space(space).children.map(|child| before[child.index()]);
                runner.blank[space.index()] |= runner.step(space, children, 0);
            }
            if runner.blank == before {
                return runner;
            }
        }
    }

    fn step(&mut self, space: SpaceId, children: [u64; 2], letter: u32) -> u64 {
        let free = match self.guide.space(space).universe {
            Some(_) => self.guessed & !BOOLEANS,
            None if space == SpaceId::TOP => self.guessed & BOOLEANS,
            None => 0,
        };
        *self.known.entry((space, children, letter)).or_insert_with(|| {
            let (mut runs, guesses) = (0, Vec::from_iter((0..=free).filter(|it| it & !free == 0)));
            for (left, in_left) in ones(children[0]).map(unpack) {
                for (right, in_right) in
                    ones(children[1]).map(unpack).filter(|it| it.1 & in_left == 0)
                {
                    for guess in guesses.iter().filter(|&it| it & (in_left | in_right) == 0) {
                        let [a, b] = [0, 1].map(|at| {
                            self.machines[at].next(space, [left[at], right[at]], letter | guess)
                        });
                        let placed = in_left | in_right | guess;
                        runs |=
                            1 << (a + STATES * b + 16 * (placed >> 1 & 1) + 32 * (placed >> 4 & 1));
                    }
                }
            }
            runs
        })
    }

    /// The runs on the subtree at the end of the path, which starts at the top.
    fn runs(&mut self, letters: &[(Vec<Side>, u32)], path: &[Side]) -> u64 {
        let space = self.guide.follow(SpaceId::TOP, path);
        if !letters.iter().any(|(own, _)| own.starts_with(path)) {
            return self.blank[space.index()];
        }
        let children = Side::BOTH.map(|side| self.runs(letters, &[path, &[side]].concat()));
        self.step(space, children, letters.iter().find(|it| it.0 == path).map_or(0, |it| it.1))
    }

    /// Whether the machines' verdicts pass the test for some guess that places each position once.
    fn accepts(&mut self, tree: &Tree, test: impl Fn(bool, bool) -> bool) -> bool {
        let bits =
            |letter: &[Track]| letter.iter().map(|it| 1 << it.0).sum::<u32>() & !self.guessed;
        let below = tree.letters.iter().map(|((universe, path), letter)| {
            ([&self.guide.path_to(*universe)[..], path].concat(), bits(letter))
        });
        let letters = Vec::from_iter(below.chain([(Vec::new(), bits(&tree.booleans))]));
        ones(self.runs(&letters, &[])).map(unpack).any(|([a, b], placed)| {
            placed == self.guessed & POSITIONS
                && test(self.machines[0].accepts(&a), self.machines[1].accepts(&b))
        })
    }
}

/// Trees that have values for these tracks.
fn small_trees(guide: &Guide, own: u32, rng: &mut Rng) -> Vec<Tree> {
    let mut trees = Vec::new();
    for (levels, count) in [(2, TREES), (3, TREES / 4), (4, TREES / 8)] {
        let path = |number: u32| Side::spelled(&format!("{number:b}")[1..]).unwrap();
        let nodes =
            (0..guide.universes()).flat_map(|it| (1..1 << levels).map(move |at| (it, path(at))));
        let nodes = Vec::from_iter(nodes);
        let values = |track: Track| match ROLES[track.0 as usize] {
            Role::Boolean => 2,
            Role::Position => nodes.len() as u128,
            Role::Set => 1 << nodes.len(),
        };
        let all: u128 = tracks(own).map(values).product();
        for number in 0..all.min(count as u128) {
            let (mut tree, mut rest) =
                (Tree::default(), if all > count as u128 { rng.u128(..all) } else { number });
            for track in tracks(own) {
                let value = (rest % values(track)) as u64;
                rest /= values(track);
                let marked = match ROLES[track.0 as usize] {
                    Role::Boolean => {
                        tree.booleans.extend((value == 1).then_some(track));
                        0
                    }
                    Role::Position => 1 << value,
                    Role::Set => value,
                };
                ones(marked)
                    .for_each(|at| tree.letters.entry(nodes[at].clone()).or_default().push(track));
            }
            trees.push(tree);
        }
    }
    trees
}

struct Case<'a> {
    name: String,
    guide: Arc<Guide>,
    machines: [Scrambled; 2],
    rng: Rng,
    meter: Meter<'a>,
    /// How many automata were not constant, and were found minimal.
    telling: usize,
}

impl Case<'_> {
    fn tracks(&self) -> u32 {
        self.machines[0].tracks | self.machines[1].tracks
    }

    fn operands(&mut self) -> [Gta; 2] {
        let built = self.machines.each_ref().map(|it| it.build(&self.guide, &mut self.meter));
        built.map(|it| it.minimize(&mut self.meter).unwrap())
    }

    /// The automaton is that of `ex guessed: test(a, b)`, and so is the minimal one that is returned.
    fn check(&mut self, built: &Gta, guessed: u32, test: impl Fn(bool, bool) -> bool) -> Gta {
        let minimal = built.minimize(&mut self.meter).unwrap();
        let trees = small_trees(&self.guide, self.tracks() & !guessed, &mut self.rng);
        let mut runner = Runner::new(&self.guide, &self.machines, guessed);
        for tree in trees {
            let found = [built, &minimal].map(|it| it.accepts(&tree, &mut self.meter).unwrap());
            assert_eq!(found, [runner.accepts(&tree, &test); 2], "{}, on {tree:?}", self.name);
        }
        self.telling += usize::from(assert_minimal(&minimal, &self.name));
        minimal
    }
}

fn for_seeds(usual: u64, test: impl Fn(&mut Case<'_>)) {
    let budget = &Budget::eager();
    let guides = [World::Unnamed, World::Three, World::Guided].map(|world| {
        theory(&format!("ws2s; {} true;", world.declarations()), budget).forest.unwrap().guide
    });
    let mut telling = 0;
    for seed in seeds(usual) {
        let (mut rng, guide) =
            (Rng::with_seed(seed), guides[[0, 0, 1, 2][seed as usize % 4]].clone());
        let (machines, meter) = ([(); 2].map(|()| Scrambled::new(&mut rng)), Meter::new(budget));
        let mut case = Case { name: format!("seed {seed}"), guide, machines, rng, meter, telling };
        test(&mut case);
        telling = case.telling;
    }
    assert!(telling >= seeds(usual).count() / 3, "{telling}");
}

#[test]
fn minimizing_and_negating_keep_their_meaning() {
    for_seeds(32, |case| {
        let built = case.machines[0].build(&case.guide, &mut case.meter);
        let minimal = case.check(&built, 0, |a, _| a);
        let again = case.check(&minimal.complement(), 0, |a, _| !a);
        assert_eq!(again.states(), minimal.states(), "{}", case.name);
    });
}

#[test]
fn products_are_the_connectives() {
    for_seeds(24, |case| {
        let [a, b] = case.operands();
        let both = a.and(&b.complement(), &mut case.meter).unwrap();
        case.check(&both, 0, |a, b| a && !b);
        let agree = a.iff(&b, &mut case.meter).unwrap();
        case.check(&agree, 0, |a, b| a == b);
    });
}

#[test]
fn projection_is_the_quantifier() {
    for_seeds(32, |case| {
        case.machines[1].tracks = 0;
        // Most projections of random automata are constant, and only a few of those are taken.
        let (projected, guessed, is_negated) = loop {
            case.machines[0] = Scrambled::new(&mut case.rng);
            let ([a, _], is_negated) = (case.operands(), case.rng.bool());
            let guessed = case.machines[0].tracks & case.rng.u32(..);
            let body = if is_negated { a.complement() } else { a };
            let (forget, is_pruned) = (Vec::from_iter(tracks(guessed)), case.rng.bool());
            let projected = body.project(&forget, is_pruned, &mut case.meter).unwrap();
            let is_constant = projected.minimize(&mut case.meter).unwrap().as_constant().is_some();
            if guessed != 0 && (!is_constant || case.rng.u8(..16) == 0) {
                break (projected, guessed, is_negated);
            }
        };
        case.check(&projected, guessed, |a, _| a != is_negated);
    });
}

#[test]
fn a_position_that_is_kept_track_of_needs_no_product() {
    let (with, without) = (Cell::new(0), Cell::new(0));
    for_seeds(48, |case| {
        let [a, b] = case.operands();
        let both = a.and(&b, &mut case.meter).unwrap().minimize(&mut case.meter).unwrap();
        for position in tracks(case.tracks() & POSITIONS) {
            let Some(strict) = both.demanding(position, &mut case.meter).unwrap() else {
                without.set(without.get() + 1);
                continue;
            };
            with.set(with.get() + 1);
            let demand = Gta::with_position(&case.guide, position, &mut case.meter).unwrap();
            let product = both.and(&demand, &mut case.meter).unwrap();
            let minimal = case.check(&strict, 0, |a, b| a && b);
            let expected = product.minimize(&mut case.meter).unwrap();
            let sizes = |it: &Gta| (it.states(), it.nodes(), it.cells());
            assert_eq!(sizes(&minimal), sizes(&expected), "{}", case.name);
            let agreement = strict.iff(&expected, &mut case.meter).unwrap();
            let agreement = agreement.minimize(&mut case.meter).unwrap();
            assert_eq!(agreement.as_constant(), Some(true), "{}", case.name);
        }
        case.telling += 1;
    });
    assert!(with.get().min(without.get()) >= seeds(48).count() / 8, "{with:?} {without:?}");
}

#[test]
fn the_first_tree_is_accepted_and_no_earlier_one() {
    for_seeds(32, |case| {
        let [a, b] = case.operands();
        let both = a.and(&b, &mut case.meter).unwrap().minimize(&mut case.meter).unwrap();
        let both = both.with_positions(|_| true, &mut case.meter).unwrap();
        let (first, read) = (
            both.first(0, &mut case.meter).unwrap(),
            both.tracks().iter().map(|it| 1 << it.0).sum::<u32>(),
        );
        // Any values will do for the tracks that it has dropped.
        let mut runner = Runner::new(&case.guide, &case.machines, case.tracks() & !read);
        assert!(first.iter().all(|first| runner.accepts(first, |a, b| a && b)), "{}", case.name);
        for tree in small_trees(&case.guide, read, &mut case.rng) {
            let is_earlier = first.as_ref().is_none_or(|it| {
                tree.compare(it, &case.guide, |track| POSITIONS >> track.0 & 1 == 1).is_lt()
            });
            assert!(
                !is_earlier || !runner.accepts(&tree, |a, b| a && b),
                "{}: {tree:?}",
                case.name
            );
        }
        case.telling += usize::from(first.is_some_and(|first| first.depth() > 0));
    });
}
