//! Each engine on trees alone, against the plain induction.

use fastrand::Rng;

use super::super::engine::Outcome;
use super::super::goal::Goal;
use super::super::searcher::Searchable;
use super::super::{exact, landmarks};
use crate::limits::Budget;
use crate::logic::{Technique, Techniques};
use crate::trees::Gta;
use crate::trees::tests::reference::generate::{Style, generate};
use crate::trees::tests::reference::world::World;
use crate::trees::tests::{compiler, seeds, theory};

const USUAL_SEEDS: u64 = 18;
/// The steps for a goal with a witness, and for one without, on which probes go on for ever.
const ALLOWANCES: [u64; 2] = [1 << 20, 1 << 13];

fn formulas() -> impl Iterator<Item = String> {
    use Style::{AllPositions, Finite, Restricted, Sentence, Unbounded};
    let styles = [Unbounded, Sentence, Finite, Restricted, Unbounded, AllPositions];
    let random = seeds(USUAL_SEEDS).map(move |seed| {
        let (style, world) = (styles[seed as usize % 6], World::ALL[seed as usize % 5]);
        generate(style, world, &[3], Rng::with_seed(seed)).to_string()
    });
    let fixed = [
        // Each has a deeper witness with fewer 1s.
        "ws2s; var1 x; var2 P; x = root.000 | root.0 in P;",
        "ws2s; var2 P; {root, root.0, root.1} sub P <=> root.00 notin P;",
        "ws2s; var1 x, y; var2 P; x = y.0101 & (root.00 in P | {root, root.1} sub P);",
        // The sets come before the positions, and each position before the next.
        "ws2s; var1 x, y, z; var2 P; x ~= y & y ~= z & x ~= z & y in P & x^ ~= z;",
        "ws2s; universe u, v; var1 x, y, z; x ~= root(u) & y ~= x & z < y;",
        // A disjunction about many positions is taken apart.
        "ws2s; var1 a, b, c, d, e, f, g; a = b & b = c & c = d & d < e & e = f & f = g;",
    ];
    random.chain(fixed.map(str::to_owned))
}

#[test]
fn each_engine_finds_the_first_tree() {
    let (budget, mut found) = (&Budget::eager(), vec![0; Gta::CHALLENGERS.len()]);
    for text in formulas() {
        let theory = theory(&text, budget);
        let mut plain = compiler(&theory, Techniques::NONE, budget);
        let layout = plain.layout(&[&theory.claims[0]], theory.signature(), false).unwrap();
        for value in [true, false] {
            let goal = || Goal::new(&theory.claims[0], value, &layout);
            let expected = exact::search(&mut plain, &goal(), goal().claim.as_written()).unwrap();
            for (enter, found) in Gta::CHALLENGERS.iter().zip(&mut found) {
                let mut compiler = compiler(&theory, Techniques::ALL, budget);
                let Some(mut entry) = enter(&goal(), &compiler) else { continue };
                compiler.setting.techniques = entry.techniques;
                // In short turns, as in a race.
                let mut outcome = None;
                while outcome.is_none()
                    && compiler.meter.spent() < ALLOWANCES[usize::from(expected.is_none())]
                {
                    let turn = 500 + compiler.meter.spent();
                    outcome = compiler.within(turn, |it| entry.engine.run(it)).unwrap();
                }
                if let Some(Outcome::Found(witness)) = outcome {
                    assert_eq!(witness, expected, "{:?} on\n{text}", entry.technique);
                    *found += 1;
                }
            }
        }
    }
    assert!(found.iter().all(|&count| count >= seeds(USUAL_SEEDS).count() / 2), "{found:?}");
}

/// Positions that equal landmarks, free and bound, under either sign.
fn fixed_positions(rng: &mut Rng, scope: &mut Vec<String>, depth: u32) -> String {
    let term = |rng: &mut Rng| {
        let anchor = rng.choice(&*scope).unwrap();
        format!("{anchor}{}", rng.choice(["", "", ".0", ".1", ".01"]).unwrap())
    };
    let (a, b) = (term(rng), term(rng));
    let connective = rng.choice(["&", "&", "&", "|", "=>", "<=>"]).unwrap();
    match rng.u8(if depth == 0 { 0..4 } else { 3..10 }) {
        0 => format!("{a} {} {b}", rng.choice(["=", "~=", "<", "<="]).unwrap()),
        1 => format!("{} = {b}", rng.choice(&*scope).unwrap()),
        2 | 3 => format!("{a} {} P", rng.choice(["in", "notin"]).unwrap()),
        4..7 => {
            let name = format!("z{}", scope.len());
            scope.push(name.clone());
            let body = fixed_positions(rng, scope, depth - 1);
            scope.pop();
            let quantifier = rng.choice(["ex1", "ex1", "all1", "~ex1"]).unwrap();
            let universes = rng.choice(["", "", "[u]"]).unwrap();
            format!("({quantifier} {universes} {name}: {name} = {a} {connective} {body})")
        }
        _ => {
            let [a, b] = [(); 2].map(|()| fixed_positions(rng, scope, depth - 1));
            format!("({a} {connective} {b})")
        }
    }
}

#[test]
fn landmarks_change_no_witness() {
    let (budget, mut found) = (&Budget::eager(), 0);
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let scope = &mut Vec::from(["root(u)", "root(v)", "x"].map(str::to_owned));
        let header = rng.choice(["ws2s", "ws2s", "m2l-tree"]).unwrap();
        let place = rng.choice(["", "where x = root(u).1", "where x ~= root(v)"]).unwrap();
        let formula = fixed_positions(rng, scope, 3);
        let text = format!("{header}; universe u, v; var2 P; var1 x {place}; {formula};");
        let theory = theory(&text, budget);
        let mut plain = compiler(&theory, Techniques::NONE, budget);
        let layout = plain.layout(&[&theory.claims[0]], theory.signature(), false).unwrap();
        // One compiler for both values, as after a race that it has won.
        let (host, mut own) = [(); 2].map(|()| compiler(&theory, Techniques::ALL, budget)).into();
        for value in [true, false] {
            let goal = || Goal::new(&theory.claims[0], value, &layout);
            let expected = exact::search(&mut plain, &goal(), goal().claim.as_written()).unwrap();
            let mut entry = landmarks::enter(&goal(), &host).unwrap();
            if let Outcome::Found(witness) = entry.engine.run(&mut own).unwrap() {
                assert_eq!(witness, expected, "{value} in\n{text}");
                found += 1;
            }
        }
    }
    assert!(found >= seeds(100).count(), "{found}");
}

/// Restrictions, and a formula that is used under other facts each time, with either sign.
fn restricted_closures(rng: &mut Rng) -> String {
    // Each `?` is a path and a membership, each `!` a free set, and each `%` a connective.
    let pattern = "ws2s; var2 P, Q where all1 z: z? Q => z? P; var1 x where x? !, y where y? !;
        pred reach(var1 a, b) = all2 R: a in R & (all1 z: z in R & z? ! => z.0 in R) => b? R;
        (reach(x, y) % x? !) % (ex1 z: z? ! & ~(z? ! % reach(z, x))) % all1 z: z? ! => reach(y, z);";
    let fill = |sign: char| match sign {
        '?' => {
            let path = rng.choice(["", "", ".0", ".1"]).unwrap();
            format!("{path} {}", if rng.bool() { "in" } else { "notin" })
        }
        '!' => rng.choice(["P", "Q"]).unwrap().to_owned(),
        '%' => rng.choice(["&", "|", "=>", "<=>"]).unwrap().to_owned(),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

/// In tests, the ambient counts as paying at once.
#[test]
fn the_ambient_changes_no_witness() {
    let budget = &Budget::eager();
    let closures = seeds(USUAL_SEEDS).map(|seed| restricted_closures(&mut Rng::with_seed(seed)));
    let mut relying = 0;
    for text in formulas().chain(closures) {
        let theory = theory(&text, budget);
        let mut plain = compiler(&theory, Techniques::NONE, budget);
        let mut eager = compiler(&theory, Techniques::ALL, budget);
        let layout = plain.layout(&[&theory.claims[0]], theory.signature(), false).unwrap();
        // One compiler for both values, so that it meets what it has built under other facts.
        for value in [true, false] {
            let goal = || Goal::new(&theory.claims[0], value, &layout);
            let expected = exact::search(&mut plain, &goal(), goal().claim.as_written()).unwrap();
            let found = exact::search(&mut eager, &goal(), &goal().claim).unwrap();
            assert_eq!(found, expected, "{value} in\n{text}");
        }
        relying += usize::from(eager.log.uses.of(Technique::Context) > 0);
    }
    assert!(relying >= seeds(USUAL_SEEDS).count(), "{relying}");
}
