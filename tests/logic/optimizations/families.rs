//! Random programs in the shapes that the optimizations look for, and just beside those shapes.

use super::writer::{BOOLEAN, POSITION, SET, Writer, joined};

/// Writes its declarations, and returns a main formula that grows with the size.
pub type Family = fn(&mut Writer, usize) -> String;

pub fn generate(family: Family, seed: u64, size: usize) -> String {
    let mut writer = Writer::new(seed);
    let formula = family(&mut writer, size.max(2));
    format!("{}{formula};\n", writer.declarations)
}

/// Quantifiers of all kinds, alternating, with restrictions among them.
pub fn alternations(w: &mut Writer, size: usize) -> String {
    fn formula(w: &mut Writer, depth: usize) -> String {
        if depth == 0 || w.one_in(4) {
            let atom = w.atom();
            return if w.one_in(20) { format!("restrict({atom})") } else { atom };
        }
        let order = w.pick(&[BOOLEAN, POSITION, POSITION, POSITION, SET]);
        let count = w.rng.usize(1..=2);
        w.exists(order, count, |w, _| {
            vec![w.atom(), w.combination(2, &mut |w| formula(w, depth - 1))]
        })
    }
    w.any_header();
    w.declare([1, 1, 2]);
    w.combination(2, &mut |w| formula(w, size / 2))
}

/// One long block, in which neighbours are linked by order, by a disjunction, or not at all.
pub fn blocks(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([1, 1, 2]);
    let block = w.exists(POSITION, size + 1, |w, names| {
        let mut parts = Vec::new();
        for pair in names.windows(2) {
            let (x, y) = (&pair[0], &pair[1]);
            parts.push(match w.rng.u8(..6) {
                0 => w.atom(),
                1 => w.comparison(x, y),
                2 | 3 => joined(&[w.less(x, y), w.membership(y), w.comparison(x, y)], "|"),
                _ => w.less(x, y),
            });
            parts.push(w.membership(x));
        }
        parts
    });
    w.maybe_negated(block)
}

/// Blocks within blocks, each of which hides several variables of its own.
pub fn nested_blocks(w: &mut Writer, size: usize) -> String {
    fn level(w: &mut Writer, depth: usize, outer: &str) -> String {
        let count = w.rng.usize(1..=3);
        let block = w.exists(POSITION, count, |w, names| {
            let last = &names[count - 1];
            let mut parts = vec![w.comparison(outer, &names[0]), w.membership(last)];
            parts.extend(names.windows(2).map(|pair| w.less(&pair[0], &pair[1])));
            parts.extend((depth > 0).then(|| level(w, depth - 1, last)));
            parts
        });
        if w.one_in(5) { format!("~{block}") } else { block }
    }
    w.any_header();
    w.declare([0, 1, 2]);
    let start = w.variable(POSITION);
    level(w, size / 2, &start)
}

/// Clauses over a small pool of atoms, so that conjuncts imply and contradict each other.
pub fn conjunctions(w: &mut Writer, size: usize) -> String {
    fn clauses(w: &mut Writer, size: usize) -> Vec<String> {
        let positions = w.variables(POSITION);
        let mut pool = w.several(size, Writer::atom);
        pool.extend(w.several(size, |w| w.comparison(&positions[0], &positions[1])));
        w.several(size + 2, |w| {
            let leaves = w.pick(&[1, 2, 2, 3, 3]);
            let literals = w.several(leaves, |w| {
                let atom = w.pick(&pool);
                w.maybe_negated(atom)
            });
            joined(&literals, "|")
        })
    }
    w.any_header();
    if w.rng.bool() {
        w.declare([2, 2, 2]);
        joined(&clauses(w, size), "&")
    } else {
        w.declare([2, 1, 2]);
        w.exists(POSITION, 1, |w, _| clauses(w, size))
    }
}

/// Equations that define variables by each other, in chains and cycles, and some that do not.
pub fn equations(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 2, 2]);
    let block = w.exists(SET, 1, |w, sets| {
        let positions = w.exists(POSITION, size.min(6), |w, names| {
            let mut parts = w.several(2, |w| w.combination(2, &mut Writer::atom));
            for name in names {
                let other = if w.one_in(8) { "2".to_owned() } else { w.variable(POSITION) };
                let relation = w.pick(&["=", "=", "=", "=", "<=", "~="]);
                let mut sides = [w.shifted(name), w.shifted(&other)];
                w.rng.shuffle(&mut sides);
                if other != *name {
                    parts.push(joined(&sides, relation));
                }
            }
            parts
        });
        let (relation, offset) = (w.pick(&["=", "=", "~="]), w.pick(&["", "", " + 1"]));
        vec![positions, format!("{} {relation} {}{offset}", sets[0], w.variable(SET))]
    });
    w.maybe_negated(block)
}

/// Booleans that are defined by formulas, which may mention the Boolean itself.
pub fn boolean_definitions(w: &mut Writer, size: usize) -> String {
    fn leaf(w: &mut Writer) -> String {
        match w.rng.u8(..5) {
            0 => w.exists(POSITION, 1, |w, x| vec![w.atom_about(&x[0]), w.membership(&x[0])]),
            1 => w.atom(),
            _ => w.variable(BOOLEAN),
        }
    }
    w.any_header();
    w.declare([2, 1, 1]);
    let block = w.exists(BOOLEAN, size, |w, names| {
        let mut parts = vec![w.combination(3, &mut leaf)];
        for name in names {
            let leaves = w.rng.usize(1..=3);
            let mut sides = [w.maybe_negated(name.clone()), w.combination(leaves, &mut leaf)];
            w.rng.shuffle(&mut sides);
            let definition = joined(&sides, w.pick(&["<=>", "<=>", "<=>", "=>"]));
            parts.push(if w.one_in(8) { name.clone() } else { w.maybe_negated(definition) });
        }
        parts
    });
    w.maybe_negated(block)
}

/// Quantifiers that a very large position may settle, unless an inner one reaches further still.
pub fn far_positions(w: &mut Writer, size: usize) -> String {
    fn about(w: &mut Writer, x: &str) -> String {
        if !w.one_in(3) {
            return w.atom_about(x);
        }
        let order = w.pick(&[POSITION, POSITION, SET]);
        w.exists(order, 1, |w, inner| {
            let link = match order {
                SET => format!("{x} in {}", inner[0]),
                _ => w.comparison(x, &inner[0]),
            };
            vec![link, w.combination(2, &mut |w| w.atom_about(x))]
        })
    }
    w.declare([1, 1, 2]);
    w.combination(2, &mut |w| {
        let leaves = w.rng.usize(1..=size);
        w.exists(POSITION, 1, |w, x| vec![w.combination(leaves, &mut |w| about(w, &x[0]))])
    })
}

/// Positions that must lie far before another.
pub fn long_gaps(w: &mut Writer, _: usize) -> String {
    w.any_header();
    w.declare([1, 1, 1]);
    let (y, count) = (w.variable(POSITION), w.rng.usize(1..=2));
    let block = w.exists(POSITION, count, |w, bound| {
        // With more candidates, the plain compiler would have too many subsets.
        let (x, gap) = (&bound[0], w.rng.usize(62..70));
        let mut parts = vec![format!("{x} < 4 & {x} + {gap} <= {y}")];
        parts.extend(bound.iter().map(|x| w.membership(x)));
        parts.extend(bound.get(1).map(|other| w.comparison(&bound[0], other)));
        parts
    });
    w.maybe_negated(block)
}

/// Formulas about the letters around one position, or at the start of the word.
pub fn windows(w: &mut Writer, size: usize) -> String {
    let around = |w: &mut Writer, at: &str| {
        w.combination(size + 2, &mut |w| match w.rng.usize(..10) {
            0 => w.variable(BOOLEAN),
            choice => w.membership(&format!("{at} + {}", choice % 3)),
        })
    };
    w.any_header();
    w.declare([2, 1, 2]);
    w.combination(2, &mut |w| match w.rng.u8(..4) {
        0 => around(w, "0"),
        1 => {
            let at = w.variable(POSITION);
            around(w, &at)
        }
        _ => w.for_all_positions(|w, at| around(w, at)),
    })
}

/// How a translation of LTL keeps the quantifier over `next` inside the word.
type Inside = fn(next: &str) -> String;

fn temporal(w: &mut Writer, depth: usize, now: &str, inside: Inside) -> String {
    let Some(depth) = depth.checked_sub(1) else { return w.membership(now) };
    let operand = |w: &mut Writer, at: &str| {
        let depth = w.rng.usize(depth / 2..=depth);
        let formula = temporal(w, depth, at, inside);
        w.maybe_negated(formula)
    };
    let operator = w.pick(&["next", "previous", "finally", "once", "until", "&", "|"]);
    if matches!(operator, "&" | "|") {
        return joined(&[operand(w, now), operand(w, now)], operator);
    }
    w.exists(POSITION, 1, |w, names| {
        let then = &names[0];
        let mut parts = vec![inside(then), operand(w, then)];
        parts.push(match operator {
            "next" => format!("{then} = {now} + 1"),
            "previous" if now == "0" => format!("{then} + 1 = 0"),
            "previous" => format!("{then} = {now} - 1 & {now} > 0"),
            "once" => format!("{then} <= {now}"),
            _ => format!("{now} <= {then}"),
        });
        if operator == "until" {
            parts.push(w.for_all_positions(|w, t| {
                format!("{} & {now} <= {t} & {t} < {then} => {}", inside(t), operand(w, t))
            }));
        }
        parts
    })
}

fn temporal_requirements(w: &mut Writer, size: usize, inside: Inside) -> String {
    w.declarations += "m2l-str;\n";
    w.declare([0, 0, 3]);
    w.combination(2, &mut |w| temporal(w, size.div_ceil(2) + 1, "0", inside))
}

/// LTL on finite words, left to the default restrictions.
pub fn ltl(w: &mut Writer, size: usize) -> String {
    temporal_requirements(w, size, |_| "true".to_owned())
}

/// LTL with the explicit bounds that ltlf2dfa writes.
pub fn ltl_with_bounds(w: &mut Writer, size: usize) -> String {
    temporal_requirements(w, size, |at| format!("{at} in $ & 0 <= {at} & {at} <= max($)"))
}

/// Gates and latches with hidden wires. A set is the times at which a wire is high.
pub fn circuits(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 0, 3]);
    let mut known = w.variables(SET);
    let output = known.pop().expect("three were declared");
    let circuit = w.exists(SET, size / 2, |w, hidden| {
        let mut parts = Vec::new();
        for wire in hidden.iter().chain([&output]) {
            parts.push(w.for_all_positions(|w, t| {
                let gate = w.combination(2, &mut |w| match w.rng.bool() {
                    true => format!("{t} in {}", w.pick(&known)),
                    false => w.membership(&format!("{t} - 1")),
                });
                format!("{}({t} in {wire} <=> {gate})", w.pick(&["", &format!("{t} > 0 => ")]))
            }));
            known.push(wire.clone());
        }
        parts
    });
    let event = format!("{} in {output}", w.rng.usize(..=size));
    joined(&[circuit, event], w.pick(&["&", "=>"]))
}

/// Linear arithmetic on numbers that are written in binary as sets.
pub fn presburger(w: &mut Writer, size: usize) -> String {
    fn fact(w: &mut Writer) -> String {
        let [a, b, c] = [(); 3].map(|()| w.variable(SET));
        match w.rng.u8(..5) {
            0 => format!("below({a}, {b})"),
            1 => format!("sum({a}, pconst({}), {c})", w.rng.u8(..12)),
            _ => format!("sum({a}, {b}, {c})"),
        }
    }
    w.declarations += "pred sum(var2 A, B, S) = ex2 C: 0 notin C & all1 i:\n  \
        (i in S <=> i in A <=> i in B <=> i in C) &\n  \
        (i + 1 in C <=> i in A & i in B | i in C & (i in A | i in B));\n\
        pred below(var2 A, B) = ex2 D: ~empty(D) & sum(A, D, B);\n";
    w.declare([0, 0, 2]);
    w.combination(2, &mut |w| {
        w.exists(SET, size / 2, |w, _| vec![fact(w), w.combination(size / 2, &mut fact)])
    })
}

/// Several sequences of events, of which few can happen at once. The witnesses are long.
pub fn errands(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 0, size + 1]);
    let mut parts = w.several(size + 1, |w| {
        let count = w.rng.usize(2..=3);
        w.exists(POSITION, count, |w, names| {
            let mut parts: Vec<String> = names.iter().map(|name| w.membership(name)).collect();
            parts.extend(names.windows(2).map(|pair| w.less(&pair[0], &pair[1])));
            parts
        })
    });
    let sets = w.variables(SET);
    parts.push(w.for_all_positions(|_, t| {
        let apart =
            sets.windows(2).map(|pair| format!("~({t} in {} & {t} in {})", pair[0], pair[1]));
        joined(&apart.collect::<Vec<_>>(), "&")
    }));
    let all = joined(&parts, "&");
    w.maybe_negated(all)
}

/// Events with consequences some steps later. An automaton must remember all that are pending, but
/// the witnesses are short, so that trying one length after the other pays.
pub fn delays(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 0, 4]);
    let sets = w.variables(SET);
    let mut parts = Vec::new();
    for pair in sets.windows(2) {
        let delay = w.rng.usize(size - 1..=size);
        let relation = w.pick(&["in", "notin", "notin"]);
        parts.push(w.for_all_positions(|_, t| {
            format!("{t} in {} => {t} + {delay} {relation} {}", pair[0], pair[1])
        }));
    }
    parts.push(w.exists(POSITION, 1, |w, t| {
        vec![format!("{} > 1", t[0]), format!("{} in {}", t[0], w.variable(SET))]
    }));
    joined(&parts, "&")
}

/// Sentences about sets, for which the empty set is sometimes a witness and sometimes not.
pub fn closed_sets(w: &mut Writer, size: usize) -> String {
    w.declare([1, 0, 0]);
    let sentence = w.exists(SET, 3, |w, _| {
        w.several(size, |w| {
            let clause = w.for_all_positions(|w, x| {
                let cases = w.several(2, |w| w.combination(2, &mut |w| w.atom_about(x)));
                format!("{x} in {} => {}", w.variable(SET), joined(&cases, "|"))
            });
            if w.one_in(6) { format!("~{clause}") } else { clause }
        })
    });
    joined(&[sentence, w.variable(BOOLEAN)], w.pick(&["&", "|", "<=>"]))
}

/// Free positions that a conjunct or an assertion fixes, or only seems to.
pub fn fixed_positions(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([0, 3, 2]);
    let mut parts = vec![w.combination(size, &mut Writer::atom)];
    for _ in 0..2 {
        let equation = format!("{} = {}", w.variable(POSITION), w.rng.u8(..4));
        let equation = w.maybe_negated(equation);
        match w.rng.u8(..4) {
            0 => w.declarations += &format!("assert {equation};\n"),
            1 => parts.push(format!("restrict({equation})")),
            _ => parts.push(equation),
        }
    }
    parts.push(w.for_all_positions(|w, x| w.combination(2, &mut |w| w.atom_about(x))));
    joined(&parts, w.pick(&["&", "&", "&", "|"]))
}

/// The step of a program: each branch leaves some hidden sets equal to others.
pub fn branches(w: &mut Writer, size: usize) -> String {
    w.any_header();
    w.declare([1, 1, 2]);
    let step = w.exists(SET, 2, |w, hidden| {
        let cases = w.several(3, |w| {
            let equation = format!("{} = {}", w.pick(hidden), w.variable(SET));
            joined(&[equation, w.atom()], "&")
        });
        let mut parts = w.several(size, |w| w.combination(3, &mut Writer::atom));
        parts.push(joined(&cases, "|"));
        parts
    });
    w.maybe_negated(step)
}

/// Two registers, one declared after the other, whose bits are compared one by one. Either may be
/// hidden.
pub fn registers(w: &mut Writer, size: usize) -> String {
    let (order, bits) = (w.pick(&[BOOLEAN, SET]), size.min(6) + 4);
    let compare = move |w: &mut Writer, time: &str| {
        let all = w.variables(order);
        let bit =
            |name: &String| if order == SET { format!("{time} in {name}") } else { name.clone() };
        let all: Vec<String> = all[all.len() - 2 * bits..].iter().map(bit).collect();
        let (left, right) = all.split_at(bits);
        let mut pairs = Vec::from_iter(left.iter().zip(right).map(|(left, right)| {
            joined(&[left.clone(), w.maybe_negated(right.clone())], w.pick(&["<=>", "=>", "|"]))
        }));
        pairs.push(joined(&[w.pick(&all), w.atom()], "|"));
        let parts = [joined(left, "|"), joined(right, "|"), joined(&pairs, "&")];
        joined(&parts, w.pick(&["&", "<=>"]))
    };
    w.any_header();
    w.declare([1, 1, 1]);
    let hidden = w.pick(&[0, bits, 2 * bits]);
    for _ in hidden..2 * bits {
        w.declare([BOOLEAN, POSITION, SET].map(|each| usize::from(each == order)));
    }
    if hidden == 0 {
        return w.for_all_positions(compare);
    }
    w.exists(order, hidden, |w, _| vec![w.for_all_positions(compare)])
}

/// After each event comes a long pause. That is easy to check as a whole, and hard piece by piece.
pub fn pauses(w: &mut Writer, _: usize) -> String {
    w.any_header();
    w.declare([0, 1, 2]);
    let (event, length) = (w.variable(SET), w.rng.usize(16..=20));
    let rule = w.for_all_positions(|_, t| {
        let quiet = Vec::from_iter((1..length).map(|later| format!("{t} + {later} notin {event}")));
        format!("{t} in {event} => {}", joined(&quiet, "&"))
    });
    let event_at = |w: &mut Writer| format!("{} in {event}", w.rng.usize(..3 * length));
    joined(&[rule, event_at(w), event_at(w), w.atom()], "&")
}

/// Long delays, which are only cheap together with a restriction of the set that starts them.
pub fn restricted_delays(w: &mut Writer, _: usize) -> String {
    w.any_header();
    w.declare([1, 1, 1]);
    let restriction =
        w.pick(&["S sub {0,...,3}", "S = {min S}", "max S < 2", "~(S ~= {1} & S ~= {0,2})"]);
    let (other, delay) = (w.variable(SET), w.rng.usize(13..=14));
    let rule = format!("(all1 t: t in S => t + {delay} notin {other})");
    let rule = joined(&[w.maybe_negated(rule), w.atom()], w.pick(&["&", "|", "<=>"]));
    let (declaration, formula) = match w.rng.u8(..4) {
        0 => (format!("var2 S where {restriction};"), rule),
        1 => (format!("var2 S; assert {restriction};"), rule),
        2 => ("var2 S;".to_owned(), format!("restrict({restriction}) & {rule}")),
        _ => (String::new(), format!("(all2 S where {restriction}: {rule})")),
    };
    w.declarations += &declaration;
    formula
}
