//! Text, dot and SVG, and the labels on their edges.

use mso::{Automaton, Format, Solver};
use serde_json::json;

use crate::{automaton, mso, output, written};

#[test]
fn text_lists_states_and_edges() {
    let expected = "\
var0 b
var1 x
3 states, of which 2 are sinks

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
    let [dot, svg] = ["dot", "svg"]
        .map(|format| output(&format!("dfa - --format {format} --sinks show"), "var1 x; x = 0;"));
    assert_eq!([dot.matches("doublecircle").count(), dot.matches("dashed").count()], [1, 2]);
    assert_eq!([svg.matches(r#"r="16""#).count(), svg.matches(r#""4 3""#).count()], [1, 2]);
}

fn states_drawn(svg: &str) -> usize {
    svg.matches(r#"r="20""#).count()
}

#[test]
fn a_picture_with_exponentially_many_paths_is_drawn() {
    let ladder = "var2 P, Q; all1 x: x < 16 => (x in P <=> x + 1 in Q);";
    let svg = output("dfa - --format svg --sinks show", ladder);
    assert_eq!(states_drawn(&svg), automaton(ladder).states());
}

#[test]
fn a_picture_leaves_out_the_edges_into_a_sink_and_says_so() {
    for (formula, sinks) in [
        ("var2 P; P = {33};", &["rejecting"][..]),
        ("var2 P; P ~= {33};", &["accepting"]),
        ("var2 P where P = {33}; true;", &["undefined"]),
        ("var2 P, Q; restrict(Q = {40}) & P = {40};", &["undefined"]),
        ("var1 x; var2 P; x in P;", &["rejecting"]),
        ("var2 P; ex1 x: x in P;", &[]),
        (
            "var2 P, Q; ex1 x: x < 40 & x in P & all1 y: y < x => y notin Q;",
            &["rejecting", "accepting"],
        ),
        ("false;", &[]),
    ] {
        let automaton = automaton(formula);
        let svg = written(&automaton, Format::Svg);
        assert_eq!(states_drawn(&svg), automaton.states() - sinks.len(), "{formula}");
        assert_eq!(svg.matches("are left out").count(), sinks.len(), "{formula}");
        assert!(sinks.iter().all(|it| svg.contains(&format!("Edges into the {it} sink"))), "{svg}");
    }
}

#[test]
fn a_flag_brings_the_edges_into_a_sink_back() {
    let svg = output("dfa - --format svg --sinks show", "var2 P; P = {33};");
    assert!(states_drawn(&svg) == 36 && !svg.contains("left out"));
}

#[test]
fn a_sink_that_the_start_leads_to_stays() {
    let svg = output("dfa - --format svg", "var0 b; var2 P; b & P = {1};");
    assert!(states_drawn(&svg) == 4 && svg.contains("Edges into the rejecting sink"), "{svg}");
}

#[test]
fn dot_is_complete_unless_asked() {
    let dot = |flags| output(&format!("dfa - --format dot{flags}"), "var2 P; P = {1};");
    let (whole, pruned) = (dot(""), dot(" --sinks hide"));
    assert_eq!([whole.matches("->").count(), pruned.matches("->").count()], [8, 4]);
    assert!(!whole.contains("left out") && pruned.contains("Edges into the rejecting sink"));
    assert_eq!(mso("dfa - --format json --sinks hide", "true;").code, 2);
}

#[test]
fn text_says_how_many_states_are_sinks() {
    for (formula, line) in [
        ("true;", "1 state, which is a sink"),
        ("var2 P; P = {0};", "3 states, of which 1 is a sink"),
        ("m2l-str; alphabet {a, b, c}; ex1 x: a(x);", "3 states, of which 1 is a sink"),
        ("m2l-str; alphabet ascii; matches(\"(?s)(..)*\");", "2 states, of which none is a sink"),
    ] {
        let text = output("dfa -", formula);
        assert!(text.lines().any(|own| own == line), "{text}");
    }
}

/// Sets in an order in which the diagram of their equality has 3 · 2^pairs nodes.
fn far_pairs(pairs: usize) -> (String, String) {
    let [a, b] = ["A", "B"].map(|name| each(pairs, ", ", |at| format!("{name}{at}")));
    (format!("{a}, {b}"), each(pairs, " & ", |at| format!("A{at} = B{at}")))
}

#[test]
fn a_huge_guard_is_labelled_with_one_of_its_cases() {
    let (sets, equal) = far_pairs(14);
    let text = output("dfa -", &format!("var2 {sets}; {equal};"));
    let [a, b] = ["A", "B"].map(|name| each(14, " & ", |at| format!("~{name}{at}")));
    assert!(text.contains(&format!("  -> 0  on {a} & {b} | …\n")), "{text}");
    assert!(
        text.contains(&format!("  -> 1  on {a} & {} | …\n", b.replace("~B13", "B13"))),
        "{text}"
    );
}

#[test]
fn short_labels_stay_whole_beside_huge_ones() {
    let (sets, equal) = far_pairs(13);
    let formula = format!("var2 Z, {sets}; 0 notin Z & {equal} | 0 in Z & 1 in Z;");
    assert!(output("dfa -", &formula).contains("  on Z\n"));
    let (sets, equal) = far_pairs(8);
    assert!(!output("dfa -", &format!("var2 {sets}; {equal};")).contains('…'));
}

#[test]
fn huge_guards_add_no_edge_for_bits_that_are_no_letter() {
    let (sets, equal) = far_pairs(13);
    let formula = format!("m2l-str; alphabet {{a, b, c}}; var2 {sets}; {equal} & all1 x: ~a(x);");
    let text = output("dfa -", &formula);
    assert!(text.contains("\n3 states") && text.contains("  -> 2  on b & ~A0 & "), "{text}");
}

/// Each of the 2^8 edges from the start is cheap, though the diagram has many targets.
#[test]
fn a_diagram_with_many_targets_has_exact_labels() {
    let same = each(8, " & ", |at| format!("(b{at} <=> {at} in P)"));
    let text = output("dfa -", &program(8, &format!("var2 P; {same}")));
    let start = text.split("start\n").nth(1).unwrap().lines().map_while(|it| it.split_once(" on "));
    let labels = std::collections::BTreeSet::from_iter(start.map(|(_, label)| label));
    assert_eq!(labels.len(), 256);
    assert!(labels.iter().all(|label| label.split(" & ").count() == 8 && !label.contains('|')));
}

/// Random automata have many targets and long labels, and use up the allowance for those.
#[test]
fn every_case_in_a_label_leads_to_the_target_of_its_edge() {
    const BITS: usize = 10;
    const STATES: usize = 90;
    let mut random = fastrand::Rng::with_seed(3);
    let tables: Vec<Vec<usize>> = (0..STATES)
        .map(|state| (0..1 << BITS).map(|_| random.usize(..[STATES, 3][state % 2])).collect())
        .collect();
    let (mut nodes, mut states) = (Vec::new(), Vec::new());
    for table in &tables {
        let mut row = Vec::from_iter(table.iter().map(|state| json!({ "state": state })));
        for bit in (0..BITS).rev() {
            let node = |pair: &[serde_json::Value]| {
                nodes.push(json!({ "bit": bit, "low": pair[0], "high": pair[1] }));
                json!({ "node": nodes.len() - 1 })
            };
            row = row.chunks(2).map(node).collect();
        }
        states.push(json!({ "status": "rejecting", "next": row[0] }));
    }
    let variables =
        Vec::from_iter((0..BITS).map(|at| json!({ "name": at.to_string(), "kind": "set" })));
    let file = json!({ "format": "mso-automaton", "version": 1, "variables": variables,
        "alphabet": null, "start": { "state": 0 }, "states": states, "nodes": nodes });
    let automaton: Automaton = file.to_string().parse().unwrap();
    // Reading may number the states anew, so the tables are those of what was read.
    let file: serde_json::Value = serde_json::from_str(&written(&automaton, Format::Json)).unwrap();
    let table = |state: usize| -> Vec<u64> {
        let follow = |letter: usize| {
            let mut link = &file["states"][state]["next"];
            while let Some(node) = link["node"].as_u64().map(|at| &file["nodes"][at as usize]) {
                let shift = BITS - 1 - node["bit"].as_u64().unwrap() as usize;
                link = &node[["low", "high"][letter >> shift & 1]];
            }
            link["state"].as_u64().unwrap()
        };
        (0..1 << BITS).map(follow).collect()
    };
    let (text, mut single_cases) = (written(&automaton, Format::Text), 0);
    for (state, listing) in text.split("\nstate ").skip(1).enumerate() {
        let (table, mut targets) = (table(state), std::collections::BTreeSet::new());
        for (target, label) in listing.lines().filter_map(|line| line.split_once(" on ")) {
            let target: u64 = target.trim_matches([' ', '-', '>']).parse().unwrap();
            targets.insert(target);
            let Some(case) = label.strip_suffix(" | …").filter(|it| !it.contains(['|', '(', '<']))
            else {
                continue;
            };
            single_cases += 1;
            let holds = |letter: usize, literal: &str| {
                let bit: usize = literal.trim_start_matches('~').parse().unwrap();
                (letter >> (BITS - 1 - bit) & 1 == 0) == literal.starts_with('~')
            };
            let mut letters =
                (0..1 << BITS).filter(|&it| case.split(" & ").all(|own| holds(it, own)));
            assert!(letters.all(|letter| table[letter] == target), "{state}: {label}");
        }
        assert_eq!(targets, table.into_iter().collect(), "{state}");
    }
    assert!(single_cases > 100, "{single_cases}");
}

#[test]
fn a_large_automaton_is_not_drawn() {
    let run = mso("dfa - --format svg", "var1 x; x = 1000;");
    assert_eq!((run.code, run.out.as_str()), (2, ""));
    assert!(run.err.contains("too many edges to draw"), "{}", run.err);
}
