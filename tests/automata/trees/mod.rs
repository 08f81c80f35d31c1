//! Tree automata: what they accept, their formats, `import` and `export`, and `mso mona`.

mod commands;
mod damage;
mod exchange;
mod language;
mod mona;

use mso::{Format, Options, Program, Solver, TreeAutomaton};

const LISTS: &str = "ws2s; type List = nil, cons(head: Bit, tail: List); type Bit = off, on;
    universe u: List;";

/// Programs in `from-mona/`, each beside what `mona -xw` of MONA 1.4-18 writes for it.
const FROM_MONA: [&str; 5] = ["member", "finite", "universes", "guide", "types"];

fn from_mona(name: &str, extension: &str) -> String {
    std::fs::read_to_string(format!("tests/automata/from-mona/{name}.{extension}")).unwrap()
}

fn parse(text: &str) -> Result<Program, mso::Error> {
    let mut options = Options::default();
    options.allow_files = true;
    Solver::new(options).parse(text)
}

fn automaton(text: &str) -> TreeAutomaton {
    let program = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    program.main().tree_automaton().unwrap()
}

fn written(automaton: &TreeAutomaton, format: Format) -> String {
    let mut bytes = Vec::new();
    automaton.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Declarations of `b`, `x`, `y`, `P` and `Q`, and a root that they can name.
const SETTINGS: [(&str, &str); 5] = [
    ("ws2s; var0 b; var1 x, y; var2 P, Q;", "root"),
    ("m2l-tree; var2 P; var1 x; var0 b; var2 Q; var1 y;", "root"),
    ("ws2s; universe u, v, w; var1 [u, w] x, y; var2 P, Q; var0 b;", "root(w)"),
    ("m2l-tree; universe u, v; var0 b; var2 [v] P, Q; var1 x, y;", "root(v)"),
    (
        "ws2s; type A = a(l: A, r: B), z; type B = n; universe u: A; var1 x, y; var2 P, Q; var0 b;",
        "root(u)",
    ),
];

fn formula(random: &mut fastrand::Rng, root: &str, positions: &[&str], depth: usize) -> String {
    let mut node = || {
        let anchor = random.choice(positions.iter().chain([&root]).collect::<Vec<_>>()).unwrap();
        format!("{anchor}{}", random.choice(["", "", ".0", ".1", "^"]).unwrap())
    };
    let (s, t) = (node(), node());
    let (set, choice) = (random.choice(["P", "Q"]).unwrap(), random.usize(..6));
    let mut part = |positions: &[&str]| formula(random, root, positions, depth - 1);
    match (depth, choice) {
        (0, 0 | 1) => format!("{s} in {set}"),
        (0, 2) => format!("{s} <= {t}"),
        (0, 3) => format!("{s} = {t}"),
        (0, 4) => "P sub Q".to_owned(),
        (0, _) => "b".to_owned(),
        (_, 0) => format!("({} & {})", part(positions), part(positions)),
        (_, 1) => format!("({} | ~{})", part(positions), part(positions)),
        (_, 2) => format!("({} <=> {})", part(positions), part(positions)),
        (_, 3) => format!("(restrict({s} in {set} | b) & {})", part(positions)),
        _ => format!("({}1 z: {})", ["ex", "all"][choice - 4], part(&["z", positions[0]])),
    }
}

/// Seeded declarations and formulas.
fn programs() -> impl Iterator<Item = (&'static str, String)> {
    let seeds = std::env::var("MSO_SEEDS").map_or(25, |seeds| seeds.parse().unwrap());
    (0..seeds).map(|seed| {
        let (declarations, root) = SETTINGS[seed as usize % SETTINGS.len()];
        (declarations, formula(&mut fastrand::Rng::with_seed(seed), root, &["x", "y"], 2))
    })
}
