//! `mso minimize`.

use crate::{mso, output};

const MINIMIZERS: [&str; 5] = ["diagram", "moore", "hopcroft", "symbolic", "incremental"];

/// A plain list that starts in state 0, from each state's targets on `a`, `b`, ….
fn plain<const N: usize>(accepting: &[usize], targets: &[[usize; N]]) -> String {
    let (states, labels) = (targets.len(), ('a'..).take(N));
    let mut lines = vec![format!("{states} {}\n0\n{}", states * N, accepting.len())];
    let rejecting = (0..states).filter(|state| !accepting.contains(state));
    lines.extend(accepting.iter().copied().chain(rejecting).chain([N]).map(|n| n.to_string()));
    lines.extend(labels.clone().map(String::from));
    for (from, row) in targets.iter().enumerate() {
        lines.extend(
            row.iter().zip(labels.clone()).map(|(to, label)| format!("{from} {to} {label}")),
        );
    }
    lines.join("\n")
}

fn assert_classes(file: &str, expected: &str) {
    for minimizer in MINIMIZERS {
        let classes = output(&format!("minimize - --classes --minimizer {minimizer}"), file);
        assert_eq!(classes.trim_end().replace('\n', ", "), expected, "{minimizer}");
    }
}

#[test]
fn the_examples_of_the_report_on_incremental_minimization() {
    assert_classes(&plain(&[4], &[[1, 2], [1, 3], [1, 2], [1, 4], [1, 2]]), "0 2, 1, 3, 4");
    assert_classes(&plain(&[3], &[[1, 4], [3, 2], [3, 4], [4, 1], [4, 4]]), "0, 1, 2, 3, 4");
    let nine = [[1, 5], [2, 1], [3, 4], [1, 3], [4, 4], [6, 5], [7, 8], [5, 7], [8, 8]];
    assert_classes(&plain(&[8], &nine), "0, 1 2 3 4, 5, 6, 7, 8");
    assert_classes(&plain(&[4, 6, 8], &nine), "0, 1, 2, 3, 4 8, 5, 6, 7");
}

#[test]
fn unreachable_states_are_classified_but_not_written() {
    let file = plain(&[1, 3], &[[1, 0, 0], [1, 1, 1], [3, 0, 2], [1, 3, 1], [0, 0, 0]]);
    assert_classes(&file, "0 2, 1 3, 4");
    let json = output("minimize - --classes --json", &file);
    assert_eq!(json, "{\"file\":\"<stdin>\",\"classes\":[[0,2],[1,3],[4]]}\n");
    let expected = "alphabet {a, b, c}\n2 states, of which 1 is a sink\n\nstart -> 0\n\
        state 0, rejecting\n  -> 0  on b | c\n  -> 1  on a\nstate 1, accepting\n  -> 1  on true\n";
    assert_eq!(output("minimize -", &file), expected);
}

#[test]
fn monas_state_0_has_a_class_too() {
    assert_classes(&output("dfa - --format mona", "var1 x; restrict(false);"), "0 1");
    assert_classes(&output("dfa - --format mona", "var1 x; x = x;"), "0, 1, 2");
}

#[test]
fn all_minimizers_write_the_same_file() {
    let mut random = fastrand::Rng::with_seed(3);
    // Each of the second ten states is a copy of one of the first.
    let rows: Vec<[usize; 3]> = (0..10).map(|_| [0; 3].map(|_| random.usize(..10))).collect();
    let doubled: Vec<[usize; 3]> =
        (0..20).map(|state| rows[state % 10].map(|to| to + 10 * random.usize(..2))).collect();
    let expected = output("minimize - --json", &plain(&[2, 5], &rows));
    for minimizer in MINIMIZERS {
        let arguments = format!("minimize - --json --minimizer {minimizer}");
        assert_eq!(output(&arguments, &plain(&[2, 5, 12, 15], &doubled)), expected, "{minimizer}");
    }
}

#[test]
fn classes_have_no_format() {
    assert_eq!(mso("minimize - --classes --format dot", &plain(&[0], &[[0]])).code, 2);
}
