//! Text, dot and SVG, and the labels on their edges.

use mso::{Automaton, Format, Solver};

use crate::{automaton, mso, output, written};

#[test]
fn text_lists_states_and_edges() {
    let expected = "\
var0 b
var1 x
3 states

start
  -> 0  on ~b
  -> 1  on b
";
    let text = output("dfa -", "var0 b; var1 x; restrict(b) & x = x;");
    assert!(text.starts_with(expected), "{text}");
    assert!(text.ends_with(
        "state 1, undefined\n  -> 1  on ~x\n  -> 2  on x\nstate 2, accepting\n  -> 2  on true\n"
    ));
}

/// The label of the edge that a formula about Booleans takes to its accepting state.
fn label(variables: usize, formula: &str) -> String {
    let text = written(&automaton(&program(variables, formula)), Format::Text);
    let number = if text.contains("state 0, accepting") { 0 } else { 1 };
    let edge = format!("  -> {number}  on ");
    text.lines().find_map(|line| line.strip_prefix(&edge)).unwrap().to_owned()
}

fn program(variables: usize, formula: &str) -> String {
    format!("var0 {}; {formula};", each(variables, ", ", |at| format!("b{at}")))
}

fn each(count: usize, between: &str, part: impl FnMut(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(between)
}

#[test]
fn labels_mean_their_guards() {
    let (mut random, solver) = (fastrand::Rng::with_seed(7), Solver::default());
    for _ in 0..150 {
        let mut parts: Vec<String> = (0..random.usize(2..14))
            .map(|_| format!("{}b{}", ["", "~"][random.usize(..2)], random.u8(..6)))
            .collect();
        while let [_, _, ..] = parts[..] {
            let (last, at) = (parts.pop().unwrap(), random.usize(..parts.len()));
            parts[at] = format!("({} {} {last})", parts[at], ["&", "|", "<=>"][random.usize(..3)]);
        }
        if automaton(&program(6, &parts[0])).states() == 2 {
            let claim = format!("{} <=> ({})", parts[0], label(6, &parts[0]));
            let program = solver.parse(&program(6, &claim)).unwrap();
            assert_eq!(program.main().counterexample().unwrap(), None, "{claim}");
        }
    }
}

#[test]
fn labels_are_factored() {
    let parity = each(40, " <=> ", |at| format!("b{at}"));
    let equal = each(20, " & ", |at| format!("(b{} <=> b{})", 2 * at, 2 * at + 1));
    for formula in [&parity, &equal, "b0 & (b1 | ~b2)", "b0 & b1 | b2 & b3", "b0 & b1 | ~b0 & b2"] {
        assert_eq!(label(40, formula), formula);
    }
}

#[test]
fn a_label_that_cannot_be_short_is_cut() {
    let parities = [0, 1].map(|odd| each(20, " <=> ", |at| format!("b{}", 2 * at + odd)));
    let label = label(40, &format!("({}) & ({})", parities[0], parities[1]));
    assert!(label.ends_with(" | …") && label.matches('b').count() <= 200, "{label}");
}

#[test]
fn letters_are_shown_as_names_and_classes() {
    for (formula, edges) in [
        ("{a, b, c}; ex1 x: c(x)", &["on a | b\n", "on c\n", "3 states"][..]),
        ("{a, b, c, d, e}; var2 P; ex1 x: c(x) & x in P", &["on c & P\n", "on ~c | ~P\n"]),
        (r#"ascii; matches("[a-z\]\n]")"#, &[r"on [\n\]a-z]", r"on [^\n\]a-z]"]),
        (r#"unicode; matches("[α-ω\x{301}]")"#, &[r"on [\x{301}α-ω]", "3 states"]),
    ] {
        let text = output("dfa -", &format!("m2l-str; alphabet {formula};"));
        assert!(edges.iter().all(|edge| text.contains(edge)), "{text}");
    }
}

#[test]
fn names_stay_text() {
    let name = r#"<b>"\N&lt;"#;
    let automaton: Automaton =
        format!("2 4 0 1 1 0 2 {name} c 0 1 {name} 0 0 c 1 1 {name} 1 1 c").parse().unwrap();
    assert!(written(&automaton, Format::Dot).contains(r#"[label="<b>\"\\N&amp;lt;"]"#));
    assert!(written(&automaton, Format::Svg).contains(r#">&lt;b&gt;"\N&amp;lt;</text>"#));
    assert_eq!(written(&automaton, Format::Json).parse::<Automaton>().unwrap(), automaton);
}

#[test]
fn pictures_tell_the_three_statuses_apart() {
    let automaton = automaton("var1 x; x = 0;");
    let (dot, svg) = (written(&automaton, Format::Dot), written(&automaton, Format::Svg));
    assert_eq!([dot.matches("doublecircle").count(), dot.matches("dashed").count()], [1, 2]);
    assert_eq!([svg.matches(r#"r="16""#).count(), svg.matches(r#""4 3""#).count()], [1, 2]);
}

#[test]
fn a_picture_with_exponentially_many_paths_is_drawn() {
    let ladder = automaton("var2 P, Q; all1 x: x < 16 => (x in P <=> x + 1 in Q);");
    assert_eq!(written(&ladder, Format::Svg).matches(r#"r="20""#).count(), ladder.states());
}

#[test]
fn a_large_automaton_is_not_drawn() {
    let run = mso("dfa - --format svg", "var1 x; x = 1000;");
    assert_eq!((run.code, run.out.as_str()), (2, ""));
    assert!(run.err.contains("too many edges to draw"), "{}", run.err);
}
