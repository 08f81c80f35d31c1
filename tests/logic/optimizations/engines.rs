//! Random programs in the shapes that circuits and contexts look for, and just beside those shapes.

use super::writer::{BOOLEAN, POSITION, SET, Writer, joined};

/// A formula about `now`, whose quantifiers look ahead and back, with guards and without.
fn signal(w: &mut Writer, depth: usize, now: &str) -> String {
    let Some(depth) = depth.checked_sub(1) else {
        return match w.rng.u8(..12) {
            0 => w.variable(BOOLEAN),
            1 => format!("{now} {} {}", w.pick(&["=", "<", ">"]), w.rng.u8(..4)),
            2 => w.atom_about(now),
            3 => format!("{now} in {} + {}", w.variable(SET), w.rng.u8(1..3)),
            _ => {
                let at = w.shifted(now);
                w.membership(&at)
            }
        };
    };
    let operand = |w: &mut Writer, at: &str| {
        let depth = w.rng.usize(depth / 2..=depth);
        w.combination(1, &mut |w| signal(w, depth, at))
    };
    if w.one_in(3) {
        return w.combination(2, &mut |w| operand(w, now));
    }
    let count = if w.one_in(6) { 2 } else { 1 };
    w.exists(POSITION, count, |w, names| {
        let mut parts = Vec::new();
        for then in names {
            parts.push(operand(w, then));
            match w.rng.u8(..8) {
                0 => {}
                1 => parts.push(format!("{then} + {} = {now}", w.rng.u8(1..3))),
                2 => parts.push(joined(&[w.comparison(then, now), operand(w, then)], "|")),
                _ => parts.push(w.comparison(then, now)),
            }
            if w.one_in(3) {
                let (from, to) = w.pick(&[(now, &**then), (&**then, now)]);
                parts.push(w.for_all_positions(|w, t| {
                    format!("{from} <= {t} & {t} < {to} => {}", operand(w, t))
                }));
            }
        }
        parts
    })
}

/// Requirements on positions alone, with any header. Several together are often unsatisfiable.
pub fn signals(w: &mut Writer, size: usize) -> String {
    w.any_header();
    let free = [w.rng.usize(..2), w.rng.usize(..2), 2];
    w.declare(free);
    let count = w.rng.usize(1..=size);
    let parts = w.several(count, |w| {
        let depth = w.rng.usize(1..=2);
        match w.rng.u8(..3) {
            0 => w.for_all_positions(|w, t| signal(w, depth, t)),
            1 => w.exists(POSITION, 1, |w, t| vec![signal(w, depth, &t[0])]),
            _ => {
                let at = w.variable(POSITION);
                signal(w, depth, &at)
            }
        }
    });
    joined(&parts, "&")
}

/// The same where positions may lie beyond the end of the word, and ask whether they do.
pub fn beyond_the_end(w: &mut Writer, _: usize) -> String {
    w.declare([0, 0, 2]);
    w.declarations += &format!("allpos {};\n", w.variables(SET)[0]);
    let ends = w.variables(SET).swap_remove(0);
    let outer = |w: &mut Writer, x: &str| {
        let inner = w.exists(POSITION, 1, |w, y| {
            vec![w.comparison(&y[0], x), format!("{} notin {ends}", y[0]), signal(w, 0, &y[0])]
        });
        let body = joined(&[inner, signal(w, 0, x)], w.pick(&["<=>", "&", "|"]));
        vec![format!("{x} notin {ends}"), w.maybe_negated(body)]
    };
    w.exists(POSITION, 1, |w, x| outer(w, &x[0]))
}

/// Outermost blocks of every order, whose variables a circuit can guess.
pub fn guesses(w: &mut Writer, _: usize) -> String {
    w.any_header();
    let free = [1, w.rng.usize(..2), w.rng.usize(..3)];
    w.declare(free);
    w.combination(2, &mut |w| {
        let (order, count) = (w.pick(&[BOOLEAN, POSITION, SET, SET]), w.rng.usize(1..=3));
        w.exists(order, count, |w, _| {
            w.several(3, |w| match w.rng.u8(..3) {
                0 => w.atom(),
                1 => w.for_all_positions(|w, t| signal(w, 1, t)),
                _ => w.exists(POSITION, 1, |w, t| vec![signal(w, 1, &t[0])]),
            })
        })
    })
}

/// Chains of delays that are declared to add up, which they sometimes do.
pub fn shift_registers(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 0, size]);
    let (cells, looks_back) = (w.variables(SET), w.one_in(2));
    let link = |w: &mut Writer, from: &str, to: &str, delay: usize| match looks_back {
        true => format!("{to} = {from} + {delay}"),
        false => w.for_all_positions(|_, t| format!("{t} + {delay} in {to} <=> {t} in {from}")),
    };
    let links = Vec::from_iter(cells.windows(2).map(|pair| link(w, &pair[0], &pair[1], 1)));
    let delay = size - usize::from(!w.one_in(3));
    format!("{} => {}", joined(&links, "&"), link(w, &cells[0], &cells[size - 1], delay))
}

/// Long distances that a small sibling makes cheap, at some depth and in a shared predicate.
pub fn contexts(w: &mut Writer, _: usize) -> String {
    w.any_header();
    let (far, relation) = (w.rng.usize(9..=10), w.pick(&["in", "notin"]));
    w.declarations +=
        &format!("pred apart(var2 A, B) = ex1 i: i notin A & i + {far} {relation} B;\n");
    w.declare([1, 0, 2]);
    let rule = |w: &mut Writer| {
        let set = w.variable(SET);
        match w.rng.u8(..4) {
            0 => format!("(all1 i: i + 1 in {set} => i in {set})"),
            1 => format!("(all1 i: i + 1 in {set} => i notin {set})"),
            2 => format!("{set} sub {{0,...,2}}"),
            _ => format!("(all1 i, j: i in {set} & j in {set} => i = j)"),
        }
    };
    let ruled = |w: &mut Writer| {
        let set = w.variable(SET);
        let call = w.maybe_negated(format!("apart({set}, {set})"));
        let inner = joined(&[call, w.variable(BOOLEAN)], w.pick(&["&", "|", "<=>"]));
        joined(&[rule(w), inner, rule(w)], w.pick(&["&", "&", "=>"]))
    };
    if w.one_in(3) {
        let assertion = rule(w);
        w.declarations += &format!("assert {assertion};\n");
    }
    let second = if w.one_in(2) { w.exists(SET, 1, |w, _| vec![ruled(w)]) } else { ruled(w) };
    joined(&[ruled(w), second], w.pick(&["&", "|", "=>", "<=>"]))
}

/// Sets that are constants, and many facts about the elements of one set.
pub fn fixed_sets(w: &mut Writer, _: usize) -> String {
    w.any_header();
    w.declare([0, 1, 3]);
    let constant = |w: &mut Writer| {
        let value = w.pick(&["{}", "{1}", "{0,2,3}", "{1,...,4}", "{1} union {3}"]);
        format!("{} {} {value}", w.variable(SET), w.pick(&["=", "=", "=", "~=", "sub"]))
    };
    if w.one_in(3) {
        let assertion = constant(w);
        w.declarations += &format!("assert {assertion};\n");
    }
    let (set, relation) = (w.variable(SET), w.pick(&["in", "notin"]));
    let facts = w.several(20, |w| {
        let relation = if w.one_in(12) { "notin" } else { relation };
        format!("{} {relation} {set}", w.rng.usize(..60))
    });
    let facts = joined(&facts, w.pick(&["&", "|"]));
    let rest = w.combination(3, &mut |w| {
        w.for_all_positions(|w, t| format!("{} | {}", signal(w, 0, t), w.atom()))
    });
    joined(&[constant(w), constant(w), joined(&[facts, rest], w.pick(&["&", "|"]))], "&")
}
