//! Random blocks, in the shapes that shifts, plans and the ways to determinize are made for.

use super::writer::{POSITION, SET, Writer, joined};

const PLUS: &str = "pred plus(var2 A, B, S) = ex2 C: 0 notin C & all1 i:
    (i + 1 in C <=> (i in A & i in B | i in C & (i in A | i in B)))
  & (i in S <=> (i in C <=> (i in A <=> i in B)));\n";

/// A chain of sums on binary numbers. Most of its sets are defined by those before.
pub fn sums(w: &mut Writer, size: usize) -> String {
    w.declarations += PLUS;
    w.declare([0, 0, 2]);
    let block = w.exists(SET, size + 1, |w, names| {
        let mut parts = Vec::from_iter((1..names.len()).map(|at| {
            let (last, other, name) = (&names[at - 1], w.pick(&names[..at]), &names[at]);
            match w.rng.u8(..6) {
                0 => format!("{name} = {last} + 1"),
                1 => format!("plus({name}, {other}, {last})"),
                2 => format!("{name} sub {last}"),
                _ => format!("plus({last}, {other}, {name})"),
            }
        }));
        let free = w.variables(SET);
        parts.push(format!("plus({}, {}, {})", names[size], w.variable(SET), free[0]));
        parts
    });
    w.maybe_negated(block)
}

/// A set for each subformula of a temporal formula, whose bit follows from those one step later.
pub fn labels(w: &mut Writer, size: usize) -> String {
    w.any_header();
    let counts = [w.rng.usize(..2), w.rng.usize(..2), 2];
    w.declare(counts);
    let block = w.exists(SET, size + 1, |w, names| {
        let known = w.variables(SET);
        let first = known.len() - names.len();
        let mut parts = Vec::from_iter(names.iter().enumerate().map(|(at, name)| {
            w.for_all_positions(|w, now| {
                let [a, b] = [(); 2].map(|()| w.pick(&known[..first + at]));
                let meaning = match w.rng.u8(..6) {
                    0 => format!("{now} + 1 in {a}"),
                    1 => format!("{now} in {a} & {now} notin {b}"),
                    2 => w.atom_about(now),
                    _ => format!("{now} in {a} | {now} in {b} & {now} + 1 in {name}"),
                };
                let connective = w.pick(&["<=>", "<=>", "<=>", "=>"]);
                joined(&[format!("{now} in {name}"), format!("({meaning})")], connective)
            })
        }));
        parts.push(format!("{} in {}", w.variable(POSITION), names[size]));
        parts
    });
    w.maybe_negated(block)
}

/// Which numbers are sums of multiples of two others. The subsets far outnumber the states.
pub fn multiples(w: &mut Writer, size: usize) -> String {
    w.declarations += PLUS;
    w.declarations += "pred times1(var2 A, P) = A = P;\n";
    let factors = w.several(2, |w| w.rng.usize(size..5 * size));
    for factor in 2..=factors[0].max(factors[1]) {
        let rest = if factor % 2 == 0 { "P = H + 1" } else { "plus(H + 1, A, P)" };
        let half = factor / 2;
        w.declarations +=
            &format!("pred times{factor}(var2 A, P) = ex2 H: times{half}(A, H) & {rest};\n");
    }
    w.declare([0, 0, 1]);
    let total = w.variable(SET);
    w.exists(SET, 4, |_, names| {
        let product = |at: usize| format!("times{}({}, {})", factors[at], names[at], names[at + 2]);
        vec![product(0), product(1), format!("plus({}, {}, {total})", names[2], names[3])]
    })
}

/// Quantifiers whose bodies look some letters back, as deadlines that are said of the past do.
pub fn deadlines(w: &mut Writer, size: usize) -> String {
    fn earlier(w: &mut Writer, now: &str, distance: usize) -> String {
        w.exists(POSITION, 1, |w, names| {
            let then = &names[0];
            let link = match w.rng.u8(..4) {
                0 => format!("{then} <= {now} & {now} <= {then} + {distance}"),
                _ => format!("{then} + {distance} = {now}"),
            };
            let nested = (distance > 1 && w.one_in(4)).then(|| earlier(w, then, 1));
            [link, w.membership(then)].into_iter().chain(nested).collect()
        })
    }
    w.any_header();
    w.declare([0, 1, 2]);
    let block = w.exists(POSITION, 1, |w, names| {
        let (now, distance) = (&names[0], size + w.rng.usize(..2));
        let mut leaf = |w: &mut Writer| match w.rng.u8(..4) {
            0 => w.atom_about(now),
            1 => format!("{now} - {distance} in {}", w.variable(SET)),
            _ => earlier(w, now, distance),
        };
        vec![w.combination(3, &mut leaf), w.atom_about(now)]
    });
    w.maybe_negated(block)
}

/// Free sets, each of which follows from the one before, and a claim about the last.
pub fn unrollings(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 0, size + 3]);
    let sets = w.variables(SET);
    let mut parts = Vec::from_iter(sets.windows(2).map(|pair| {
        let (old, new) = (&pair[0], &pair[1]);
        match w.rng.u8(..3) {
            0 => format!("{new} sub {old}"),
            1 => format!("(ex1 i: {new} = {old} \\ {{i}})"),
            _ => format!("(ex1 i: {new} = {old} union {{i}})"),
        }
    }));
    let elements = w.pick(&["i < j", "i < j & j < k", "i + 1 = j"]);
    let last = &sets[size + 2];
    parts.push(format!("empty({})", sets[0]));
    parts.push(format!("(ex1 i, j, k: {elements} & {{i, j, k}} sub {last})"));
    joined(&parts, "&")
}
