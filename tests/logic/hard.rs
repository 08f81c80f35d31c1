//! Formulas whose automata, as written, would not fit any machine. Each needs one of the engines.

use std::time::Duration;

use mso::Solver;

use crate::campaign::options;
use crate::outcome::summary;

fn list(range: std::ops::Range<usize>, between: &str, item: impl Fn(usize) -> String) -> String {
    range.map(item).collect::<Vec<String>>().join(between)
}

/// The same with one thread and with two. The time limit only keeps a failure from hanging.
fn assert_answer(text: &str, expected: &str) {
    let [one, two] = [1, 2].map(|threads| {
        let mut options = options(true, threads);
        options.timeout = Some(Duration::from_secs(120));
        Solver::new(options).parse(text).unwrap().main().check().unwrap()
    });
    assert_eq!(summary(&one), expected);
    assert_eq!(one, two);
}

fn shift_register(
    header: &str,
    link: impl Fn(usize, usize, usize) -> String,
    delay: usize,
) -> String {
    let (cells, links) =
        (list(0..41, ", ", |i| format!("C{i}")), list(0..40, " & ", |i| link(i, i + 1, 1)));
    format!("{} {links} => {};", header.replace('…', &cells), link(0, 40, delay))
}

fn ahead(from: usize, to: usize, delay: usize) -> String {
    format!("(all1 t: t + {delay} in C{to} <=> t in C{from})")
}

#[test]
fn a_shift_register_delays() {
    assert_answer(&shift_register("var2 …;", ahead, 40), "valid, example 0");
    assert_answer(
        &shift_register("var2 …;", ahead, 39),
        "satisfiable, example 0, counterexample 40",
    );
}

#[test]
fn so_does_one_of_shifted_sets() {
    let back = |from, to, delay| format!("C{to} = C{from} + {delay}");
    assert_answer(&shift_register("var2 …;", back, 40), "valid, example 0");
}

#[test]
fn so_does_one_whose_cells_are_quantified() {
    assert_answer(&shift_register("all2 …:", ahead, 40), "valid, example 0");
}

/// The invariant is a count, which takes IC3 exponentially many lemmas and a BDD few nodes.
#[test]
fn swaps_keep_the_number_of_tokens() {
    const CELLS: usize = 24;
    let moves = list(0..CELLS, "", |i| {
        let (left, right) = (i.saturating_sub(1), (i + 1).min(CELLS - 1));
        format!(
            "all1 t: ~(t in S{i} & t in S{next}) & (t + 1 in $ => (t + 1 in C{i} <=> t in S{i} & t in C{left}
                | t in S{next} & t in C{right} | t notin S{i} & t notin S{next} & t in C{i}));",
            next = i + 1
        )
    });
    let filled = |at: &str, cells: std::ops::Range<usize>| {
        list(0..CELLS, " & ", |i| {
            format!("{at} {} C{i}", if cells.contains(&i) { "in" } else { "notin" })
        })
    };
    let sets = list(0..CELLS, ", ", |i| format!("S{i}, C{i}"));
    let (start, end) = (filled("0", 0..CELLS / 2), filled("t", CELLS / 2 - 1..CELLS));
    let text = format!("m2l-str; var2 {sets}, S{CELLS}; {moves} {start}; ex1 t: {end};");
    assert_answer(&text, "unsatisfiable, counterexample 1");
}

/// Each of 30 tasks comes after that of the task with half its number.
#[test]
fn tasks_get_a_shortest_schedule() {
    let tasks = list(1..31, ", ", |i| format!("T{i}"));
    let after = list(2..31, "", |i| {
        format!("(ex1 t: t in T{i}) & all1 t: t in T{i} => ex1 s: s < t & s in T{};", i / 2)
    });
    let apart = list(2..31, "", |i| format!("all1 t: t in T{i} => t + 7 notin T{};", 32 - i));
    assert_answer(
        &format!("m2l-str; var2 {tasks}; {after} {apart}"),
        "satisfiable, example 5, counterexample 1",
    );
}

#[test]
fn a_small_conjunct_rules_out_a_large_one_even_for_the_whole_automaton() {
    let texts = [
        "var2 P; all1 i: i + 1 in P => i in P; ex1 i: i notin P & i + 30 in P;",
        "var2 P; assert all1 i: i + 1 in P => i in P; ex1 i: i notin P & i + 30 in P;",
        "m2l-str; var2 A; all1 x: x in A <=> ex1 y: y = x + 1 & y notin A; ex1 x: x in A & x + 40 in $ \\ A;",
    ];
    for text in texts {
        let mut options = options(true, 1);
        options.max_memory = Some(4 << 30);
        let program = Solver::new(options).parse(text).unwrap();
        assert!(program.main().automaton().unwrap().states() <= 3, "{text}");
        assert_eq!(program.main().example().unwrap(), None, "{text}");
    }
}

#[test]
fn ten_thousand_facts_about_one_set() {
    let facts = list(0..10_000, " & ", |k| {
        format!("{} {} P", 2 * k, if k % 7 == 0 { "notin" } else { "in" })
    });
    assert_answer(&format!("var2 P; {facts};"), "satisfiable, example 19999, counterexample 0");
}
