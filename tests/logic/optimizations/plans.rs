//! Random blocks of sets, in the shapes that the plans and the ways to determinize are made for.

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
    let factors = w.several(2, |w| w.rng.usize(size..3 * size * size) | 1);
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
