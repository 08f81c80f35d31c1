//! Generated formulas are huge. Each of these would take quadratic time or memory, or overflow the
//! stack, if it were handled naively.

use mso::{Options, Solver, Verdict};

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn booleans(count: usize) -> String {
    format!("var0 {};", joined(count, ", ", |i| format!("b{i}")))
}

/// The verdict and the length of a shortest example.
fn decide(text: &str) -> (Verdict, Option<usize>) {
    let answer = Solver::new(Options::default()).parse(text).unwrap().main().check().unwrap();
    (answer.verdict, answer.example.map(|example| example.length))
}

#[test]
fn a_hundred_thousand_conjuncts() {
    let conjuncts = joined(100_000, " & ", |i| format!("x + {} in P", i % 7));
    assert_eq!(decide(&format!("var1 x; var2 P; {conjuncts};")), (Verdict::Satisfiable, Some(7)));
}

#[test]
fn ten_thousand_nested_implications() {
    let chain = joined(10_000, " => ", |i| format!("b{i}"));
    assert_eq!(decide(&format!("{} {chain} => b77;", booleans(10_000))), (Verdict::Valid, Some(0)));
}

#[test]
fn ten_thousand_nested_quantifiers() {
    let nest =
        joined(5_000, "", |i| format!("all1 y{i}: x{i} < y{i} => ex1 x{0}: y{i} < x{0} & ", i + 1));
    assert_eq!(decide(&format!("var1 x0; {nest} x5000 > 3;")), (Verdict::Valid, Some(1)));
}

#[test]
fn predicates_that_double_their_reach() {
    let doubling = joined(200, "\n", |i| {
        format!("pred p{}(var1 a, b) = ex1 c: p{i}(a, c) & p{i}(c, b);", i + 1)
    });
    let text = format!("pred p0(var1 a, b) = a <= b; {doubling} var1 x, y; p200(x, y) <=> x <= y;");
    assert_eq!(decide(&text), (Verdict::Valid, Some(1)));
}

/// Long chains of alternating connectives are rebalanced; short ones, as in the predicates, are not.
#[test]
fn a_long_alternating_chain_keeps_its_meaning() {
    const LINKS: usize = 300;
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let (mut nested, mut predicates) = ("b0".to_owned(), "pred p0 = b0;".to_owned());
        for i in 0..LINKS {
            // Equivalences keep the hole from being cut off by the links around it.
            let operator =
                random.choice(["&", "|", "=>", "<=>", "<=>", "<=>", "<=>", "<=>"]).unwrap();
            let operand = match operator {
                "&" => format!(
                    "(b{} | b{} | b{})",
                    random.usize(..9),
                    random.usize(..9),
                    random.usize(..9)
                ),
                _ => format!(
                    "(b{} & b{} & ~b{})",
                    random.usize(..9),
                    random.usize(..9),
                    random.usize(..9)
                ),
            };
            let (sign, hole_first) = (if random.bool() { "~" } else { "" }, random.bool());
            let link = |hole: &str| match hole_first {
                true => format!("{sign}({hole}) {operator} {operand}"),
                false => format!("{operand} {operator} {sign}({hole})"),
            };
            nested = link(&nested);
            predicates += &format!("pred p{} = {};", i + 1, link(&format!("p{i}")));
        }
        let text = format!("{} {predicates} p{LINKS} <=> ({nested});", booleans(9));
        assert_eq!(decide(&text), (Verdict::Valid, Some(0)));
    }
}

#[test]
fn shared_predicates_under_a_conjunction_stay_shared() {
    let step = |i| format!("pred p{}(var1 a, b) = a <= b & ex1 c: p{i}(a, c) & p{i}(c, b);", i + 1);
    let text = format!(
        "var2 P; pred p0(var1 a, b) = a <= b & a in P; {} ex1 x, y: p60(x, y);",
        joined(60, "\n", step)
    );
    assert_eq!(decide(&text), (Verdict::Satisfiable, Some(1)));
}

/// In the order of declaration, and in that of first occurrence, these diagrams have 2^64 nodes.
#[test]
fn wide_registers_are_interleaved() {
    let [a, b] = ["A", "B"].map(|name| joined(64, ", ", |i| format!("{name}{i}")));
    let [any_a, any_b] = ["A", "B"].map(|name| joined(64, " | ", |i| format!("x in {name}{i}")));
    let equal = joined(64, " & ", |i| format!("(x in A{i} <=> x in B{i})"));
    let common = joined(64, " | ", |i| format!("x in A{i} & x in B{i}"));
    let claim = format!("all1 x: ({any_a}) & ({any_b}) & {equal} => {common};");
    for head in [
        format!("var2 {a}, {b};"),
        format!("var2 {a}; all2 {b}:"),
        format!("var2 {b}; all2 {a}:"),
        format!("all2 {a}, {b}:"),
    ] {
        assert_eq!(decide(&format!("{head} {claim}")), (Verdict::Valid, Some(0)), "{head}");
    }
}

/// With their quantifiers pushed inward, these have subformulas with 2^60 states.
#[test]
fn formulas_that_are_best_as_written() {
    let quiet = joined(60, " & ", |i| format!("x + {} notin P", i + 1));
    let rule = format!("var2 P; all1 x: x in P => {quiet};");
    assert_eq!(decide(&format!("{rule} 0 in P & 100 in P;")), (Verdict::Satisfiable, Some(101)));
    assert_eq!(decide(&format!("{rule} 0 in P & 50 in P;")), (Verdict::Unsatisfiable, None));

    let guarded = "var2 P, Q; all1 x: P sub {0,...,3} & x in P => x + 60 in Q;";
    let automaton = |rewrite| {
        let mut options = Options::default();
        options.rewrite = rewrite;
        Solver::new(options).parse(guarded).unwrap().main().automaton().unwrap()
    };
    assert!(automaton(true) == automaton(false));
}

#[test]
fn a_restriction_keeps_what_it_restricts_small() {
    let rule = "(all1 x: x in A => x + 60 in B) => A = empty | B ~= empty;";
    for head in [
        "defaultwhere2(P) = P sub {0,...,3}; var2 A, B;",
        "var2 A, B; assert A = {min A};",
        "var2 B; all2 A where A sub {0,...,3}:",
    ] {
        assert_eq!(decide(&format!("{head} {rule}")).0, Verdict::Valid, "{head}");
    }
}

#[test]
fn predicates_stay_shared_beside_a_prefix() {
    let step = |i| format!("pred p{}(var1 a, b) = ex1 c: p{i}(a, c) & p{i}(c, b);", i + 1);
    let predicates = format!("pred p0(var1 a, b) = a <= b; {}", joined(60, "\n", step));
    let text = format!("{predicates} var1 x, y; p60(y + 1, x) & prefix(y = 1);");
    assert_eq!(decide(&text), (Verdict::Satisfiable, Some(3)));
}

/// A long outermost chain is lowered as one block, and one below another quantifier is not.
#[test]
fn a_long_chain_of_quantifiers_keeps_its_meaning() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..12 {
        let mut level = |i: usize| {
            let (last, own) =
                (if i == 0 { "y".into() } else { format!("x{}", i - 1) }, format!("x{i}"));
            match rng.usize(..60) {
                0 => format!("ex1 {own} where {own} in P: {last} <= {own} & ("),
                1 => format!("ex1 {own}: {last} < {own} & (b | {own} in P) & ("),
                2 => format!("ex1 {own}: restrict({own} notin Q) & {last} <= {own} & ("),
                3..20 => format!("~all1 {own}: {last} <= {own} => ~("),
                _ => format!("ex1 {own}: {last} = {own} & ("),
            }
        };
        let levels = String::from_iter((0..140).map(&mut level));
        let chain = format!("ex1 y: {levels} x139 in Q {}", ")".repeat(140));
        let header = ["", "m2l-str;"][round % 2];
        let [merged, nested] = ["", "ex0 unused:"].map(|outer| {
            let text = format!("{header} var0 b; var2 P, Q; {outer} {chain};");
            Solver::default().parse(&text).unwrap()
        });
        assert!(merged.main().automaton().unwrap() == nested.main().automaton().unwrap());
        let [merged, nested] = [merged, nested].map(|it| it.main().prove().unwrap());
        assert_eq!(merged.counterexample, nested.counterexample);
    }
}

/// Conflicts that are large enough for their words to be rotated.
#[test]
fn a_large_conflict_is_minimal() {
    let mut rng = fastrand::Rng::with_seed(1);
    let header = format!("m2l-str; var1 x; var2 P, Q; {}", booleans(12));
    let is_satisfiable = |parts: &[String]| {
        decide(&format!("{header} {};", parts.join(" & "))).0 != Verdict::Unsatisfiable
    };
    for _ in 0..8 {
        let mut literal = || {
            let atom = match rng.usize(..5) {
                0 => format!("{} in P", rng.usize(..3)),
                1 => format!("x + {} in {}", rng.usize(..2), ["P", "Q"][rng.usize(..2)]),
                _ => format!("b{}", rng.usize(..12)),
            };
            format!("{}({atom})", ["", "~"][rng.usize(..2)])
        };
        let clause = |_| format!("({} | {} | {})", literal(), literal(), literal());
        let text = format!("{header} {};", Vec::from_iter((0..200).map(clause)).join(" & "));
        let conflict = Solver::default().parse(&text).unwrap().conflict().unwrap();
        let mso::Consistency::Conflict(passages) = conflict else { panic!("{text}") };
        let parts = Vec::from_iter(passages.iter().map(|it| format!("({})", it.text)));
        assert!(!is_satisfiable(&parts));
        for at in 0..parts.len() {
            assert!(is_satisfiable(&[&parts[..at], &parts[at + 1..]].concat()), "{text}");
        }
    }
}
