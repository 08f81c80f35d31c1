//! Temporal formulas, against their meaning on all short traces.

use std::collections::BTreeSet;

use fastrand::Rng;
use mso::{
    Consistency, Dialect, Letter, Logic, Next, Options, Program, Solver, Status, Step, Value,
};

const UNARY: [&str; 9] = ["!", "X", "WX", "F", "G", "Y", "WY", "O", "H"];
const BINARY: [&str; 11] = ["&", "|", "xor", "->", "<->", "U", "R", "V", "W", "M", "S"];

struct Formula(&'static str, Vec<Formula>);

impl Formula {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let (operator, operands) = match rng.u8(..9) {
            _ if depth == 0 => (rng.choice(["a", "a", "b", "b", "step", "true", "last"]), 0),
            0..5 => (rng.choice(UNARY), 1),
            _ => (rng.choice(BINARY), 2),
        };
        let operand = |_| {
            let depth = rng.u32(depth / 2..depth);
            Self::random(rng, depth)
        };
        Self(operator.unwrap(), (0..operands).map(operand).collect())
    }

    fn text(&self) -> String {
        match &self.1[..] {
            [] => self.0.to_owned(),
            [a] => format!("{} {}", self.0, a.text()),
            [a, b, ..] => format!("({} {} {})", a.text(), self.0, b.text()),
        }
    }

    /// By the one-step laws.
    fn holds(&self, trace: &[Letter], now: usize) -> bool {
        let (a, b) = (|at| self.1[0].holds(trace, at), |at| self.1[1].holds(trace, at));
        let (next, previous) = ((now + 1 < trace.len()).then_some(now + 1), now.checked_sub(1));
        let again = |at| self.holds(trace, at);
        match self.0 {
            "true" => true,
            "last" => next.is_none(),
            "!" => !a(now),
            "&" => a(now) && b(now),
            "|" => a(now) || b(now),
            "xor" => a(now) != b(now),
            "->" => !a(now) || b(now),
            "<->" => a(now) == b(now),
            "X" => next.is_some_and(a),
            "WX" => next.is_none_or(a),
            "Y" => previous.is_some_and(a),
            "WY" => previous.is_none_or(a),
            "F" => a(now) || next.is_some_and(again),
            "G" => a(now) && next.is_none_or(again),
            "O" => a(now) || previous.is_some_and(again),
            "H" => a(now) && previous.is_none_or(again),
            "U" => b(now) || a(now) && next.is_some_and(again),
            "W" => b(now) || a(now) && next.is_none_or(again),
            "M" => b(now) && (a(now) || next.is_some_and(again)),
            "R" | "V" => b(now) && (a(now) || next.is_none_or(again)),
            "S" => b(now) || a(now) && previous.is_some_and(again),
            atom => trace[now].variables.iter().any(|name| name == atom),
        }
    }
}

fn solver(change: impl FnOnce(&mut Options)) -> Solver {
    let mut options = Options::default();
    options.logic = Some(Logic::Ltlf);
    change(&mut options);
    Solver::new(options)
}

fn parse(text: &str) -> Program {
    solver(|_| {}).parse(text).unwrap()
}

fn letter(holds: impl Fn(usize, &str) -> bool) -> Letter {
    Letter::new(
        ["a", "b", "step"].into_iter().enumerate().filter(|it| holds(it.0, it.1)).map(|it| it.1),
    )
}

#[test]
fn automata_and_witnesses_have_the_meaning() {
    let trace = |length: u32, code: u32| {
        Vec::from_iter(
            (0..length).map(|at| letter(|bit, _| code >> (3 * at as usize + bit) & 1 == 1)),
        )
    };
    let traces = Vec::from_iter(
        (1..=3).flat_map(|length| (0..1 << (3 * length)).map(move |code| trace(length, code))),
    );
    for seed in 0..std::env::var("MSO_SEEDS").map_or(150, |it| it.parse().unwrap()) {
        let (rng, at_end) = (&mut Rng::with_seed(seed), seed % 3 == 0);
        let formula = Formula::random(rng, 4);
        let (text, holds) = (formula.text(), |it: &[Letter]| {
            formula.holds(it, if at_end { it.len() - 1 } else { 0 })
        });
        let program = solver(|options| (options.at_start, options.at_end) = (!at_end, at_end))
            .parse(&text)
            .unwrap();
        let automaton = program.main().automaton().unwrap();
        assert_eq!(automaton.status(automaton.start()), Some(Status::Undefined));
        let longer = Vec::from_iter((0..40).map(|at| trace(4 + at % 4, rng.u32(..))));
        for trace in traces.iter().chain(&longer) {
            assert_eq!(automaton.accepts(trace).unwrap(), holds(trace), "{text} on {trace:?}");
        }
        let answer = program.main().check().unwrap();
        for (witness, value) in [(answer.example, true), (answer.counterexample, false)] {
            let shortest = traces.iter().find(|it| holds(it) == value).map(Vec::len);
            assert_eq!(
                witness.as_ref().map(|it| it.length).filter(|&it| it <= 3),
                shortest,
                "{text}"
            );
            let Some(witness) = witness else { continue };
            let has = |at, name: &str| matches!(witness.get(name), Some(Value::Set(all)) if all.contains(&at));
            let trace =
                Vec::from_iter((0..witness.length).map(|at| letter(|_, name| has(at, name))));
            assert_eq!(holds(&trace), value, "{text}");
        }
    }
}

#[test]
fn spellings_and_binding() {
    let same = [
        ("~a && True || FALSE => b <=> c", "(((!a & true) | false) -> b) <-> c"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a U b R c & d", "(a U (b R c)) & d"),
        ("!a U X b | c", "((!a) U (X b)) | c"),
        ("wX a & X Z b # a comment", "WX a & X WY b"),
        ("X a & X[!] X b", "WX a & !WX !WX b"),
        ("\"a\" & last", "a & !X true"),
    ];
    for (a, b) in same {
        assert_eq!(parse(a).main().distinguish(parse(b).main()).unwrap(), None, "{a}");
    }
    let program = in_dialect(Dialect::Plain)
        .parse("Grant U (Fa & \"door open\" & \"G\" & \"$\") | Fa")
        .unwrap();
    let names = Vec::from_iter(program.variables().iter().map(|it| &*it.name));
    assert_eq!(names, ["Grant", "Fa", "door open", "G", "$"]);
}

fn in_dialect(dialect: Dialect) -> Solver {
    solver(|options| options.dialect = Some(dialect))
}

/// Each text has the atoms and the meaning of a plain one.
fn assert_read_as(solver: &Solver, pairs: &[(&str, &str)]) {
    let atoms = |program: &Program| {
        BTreeSet::from_iter(program.variables().iter().map(|it| it.name.clone()))
    };
    for (text, plain) in pairs {
        let read = solver.parse(text).expect(text);
        let expected = in_dialect(Dialect::Plain).parse(plain).expect(plain);
        assert_eq!(atoms(&read), atoms(&expected), "{text}");
        assert_eq!(read.main().distinguish(expected.main()).unwrap(), None, "{text}");
    }
}

/// Each text gets an error at that column, whose message or help has those words.
fn assert_refused(solver: &Solver, cases: &[(&str, usize, &str)]) {
    for &(text, column, words) in cases {
        let error = solver.parse(text).expect_err(text);
        let found = error.diagnostic();
        assert_eq!(found.place.as_ref().map(|it| it.column), Some(column), "{text}: {found:?}");
        let mut said = found.help.iter().chain([&found.message]);
        assert!(said.any(|it| it.contains(words)), "{text}: {found:?}");
    }
}

#[test]
fn the_operators_of_spot_need_no_dialect() {
    let pairs = [
        ("GF(a)", "G F a"),
        ("FG!a & GX[!] b & XF \"c\"", "F G !a & G X[!] b & WX F c"),
        ("a M b", "b U (a & b)"),
        ("a V b", "a R b"),
        ("a xor b", "!(a <-> b)"),
        ("a | b xor c & d", "a | (b xor (c & d))"),
        ("1 U a | 0", "F a"),
        ("X[3] a", "WX WX WX a"),
        ("F[2:4] a", "WX WX (a | WX (a | WX a))"),
        ("G[0..3!] a", "a & X (a & X (a & X a))"),
        ("X[2] a <-> X X a", "a | !a"),
        ("M M V | xor & GF", r#"("M" M "V") | "xor" & "GF""#),
    ];
    assert_read_as(&solver(|_| {}), &pairs);
    assert_read_as(&in_dialect(Dialect::Plain), &pairs);
}

#[test]
fn a_bound_is_short_for_its_nexts() {
    let strong = solver(|options| options.next = Some(Next::Strong));
    for (mark, next, solver) in
        [("", "WX ", &solver(|_| {})), ("!", "X ", &solver(|_| {})), ("", "X ", &strong)]
    {
        for from in 0..3 {
            let lead = next.repeat(from);
            let mut cases = vec![(format!("X[{from}{mark}]"), format!("{lead}(a U b)"))];
            for (letter, sign) in [("F", "|"), ("G", "&")] {
                let open = format!("{lead}{letter}(a U b)");
                cases.push((format!("{letter}[{from}:{mark}]"), open));
                let mut unrolled = "(a U b)".to_owned();
                for to in from..from + 3 {
                    cases.push((
                        format!("{letter}[{from}:{to}{mark}]"),
                        format!("{lead}{unrolled}"),
                    ));
                    unrolled = format!("(a U b {sign} {next}{unrolled})");
                }
            }
            for (operator, long) in cases {
                let short = format!("{operator}(a U b)");
                let [inner, inner_long] = [&short, &long].map(|it| format!("G(c -> {it})"));
                assert_read_as(solver, &[(&short, &long), (&inner, &inner_long)]);
            }
        }
    }
}

#[test]
fn a_bound_does_not_copy_its_operand() {
    let nested = parse(&format!("{}a", "F[1:9!] ".repeat(12)));
    assert_eq!(nested.main().example().unwrap().unwrap().length, 13);
    assert_eq!(parse("X[2000!] a").main().example().unwrap().unwrap().length, 2001);
}

#[test]
fn a_word_that_is_likely_meant_otherwise_is_not_guessed() {
    assert_refused(
        &solver(|_| {}),
        &[
            ("Fdone & G !done", 1, "`\"Fdone\"` or choose `--dialect plain`"),
            ("G(req -> Fack)", 10, "`F ack` or choose `--dialect spot`"),
            ("Fa & Gb", 1, "`F a`"),
            ("GFp0", 1, "`G F p0`"),
            ("Request & done & XFdone", 18, "`X F done`"),
            ("Request & Ftrue", 11, "`F true`"),
            ("G(Request -> FAck)", 14, "`F Ack`"),
            ("\"Fa\" & Gb", 8, "`G b`"),
            ("\"Fdone\" & Fdone", 11, "`F done`"),
            ("paid & Opaid", 8, "`O paid`"),
            ("G(alarm -> ff)", 12, "`false` or choose `--dialect lydia`"),
            ("tt U a", 1, "`true`"),
            (r#"G "a\\b""#, 3, "one backslash or two"),
        ],
    );
    let atoms = [
        ("G(Request -> F Grant)", r#"G("Request" -> F "Grant")"#),
        (r#""Fdone" & "ff""#, "Fdone & ff"),
        ("FULL & !EMPTY", r#""FULL" & !"EMPTY""#),
        ("X1 & Open & end", r#""X1" & "Open" & "end""#),
    ];
    assert_read_as(&solver(|_| {}), &atoms);
    assert_read_as(&in_dialect(Dialect::Plain), &[("Xu & u & tt", r#""Xu" & u & "tt""#)]);
}

#[test]
fn the_dialect_of_spot() {
    assert_read_as(
        &in_dialect(Dialect::Spot),
        &[
            ("Fdone & G !done", "F done & G !done"),
            ("GFa | Grant", "G F a | G rant"),
            ("Xa & XX[!]b", "WX a & WX X b"),
            ("aUb & Request & GF1 & Ub", r#""aUb" & "Request" & G "F1" & "Ub""#),
            ("a Ub & (c)RFd", "a U b & c R F d"),
            ("tt & ff & last & end & Y", r#""tt" & "ff" & "last" & "end" & "Y""#),
            ("tRuE & XFalse & a U1", "last & a U true"),
            ("a -> b <-> c", "a -> (b <-> c)"),
            ("a <-> b --> c", "a <-> (b -> c)"),
            ("[]<>a /\\ ()b \\/ c ^ d", "G F a & WX b | (c xor d)"),
            ("a * b + c=0 & Fd=1", "a & b | !c & F d"),
            ("□(a̅ → Ⓧb ⊕ ◇○c)", "G(!a -> X b xor F WX c)"),
            ("F [1 to 2 !] a.b /* a /* nested */ comment */", r#"F[1:2!] "a.b""#),
            ("G[1..$]a & F[1,inf]b", "WX G a & WX F b"),
            (r#""a\\b""#, r#""a\b""#),
            ("r1 := GFa; Go := Xb", "G F a & WX b"),
        ],
    );
    assert_refused(
        &in_dialect(Dialect::Spot),
        &[
            ("Y a", 3, "none for the past"),
            ("a S b", 3, "expected an operator"),
            ("Falsey", 1, "after `False`"),
            ("M & a", 1, "`\"M\"`"),
            ("a # b", 3, "between `/*` and `*/`"),
            ("a /* b", 3, "never closed"),
            ("(a)=0", 4, "only follow an atom"),
            ("{a;b}", 1, "regular expressions"),
            ("a\nRequest", 1, "on each line"),
        ],
    );
}

#[test]
fn the_dialect_of_lydia() {
    assert_read_as(
        &in_dialect(Dialect::Lydia),
        &[
            ("G(alarm -> ff) && tt", "G !alarm"),
            ("X a || X[!] b && last", "WX a | X b & last"),
            ("a && b || c -> (!d U F e)", "((a & b) | c) -> ((!d) U (F e))"),
            ("a <-> b <-> \"End\"", "a <-> (b <-> End)"),
        ],
    );
    assert_refused(
        &in_dialect(Dialect::Lydia),
        &[
            ("a & b U c", 7, "`a & (b U c)`"),
            ("a U b R c", 7, "`(a U b) R c`"),
            ("a -> b & c -> d", 12, "groups `a -> b -> c`"),
            ("G(a <-> b -> c)", 11, "groups `a <-> b -> c`"),
            ("F end", 3, "`last`"),
            ("G Fa", 3, "reads `Fa`"),
            ("a W b", 3, "reads `W`"),
            ("a U 1", 5, "`true`"),
            ("X[2] a", 1, "reads `X[2]`"),
        ],
    );
}

#[test]
fn only_a_formula_without_a_future_is_read_at_the_last_step() {
    let steps = ["a", "a & Y O b", "H(last -> a S b)", "G Y a", "r := Y a; s := X[1] a"]
        .map(|text| parse(text).read_at().unwrap());
    assert_eq!(steps, [Step::First, Step::Last, Step::Last, Step::First, Step::First]);
    let forced = solver(|options| options.at_start = true).parse("Y a").unwrap();
    assert_eq!((forced.read_at(), forced.main().example().unwrap()), (Some(Step::First), None));
}

#[test]
fn requirements_hold_together_and_conflict_by_name() {
    let pairs = [
        ("r1 := G a; \"R-2\" := b U c;", "G a & b U c"),
        ("F := a | b; # a comment\n G := c", "(a | b) & c"),
        ("alarm := G(smoke -> alarm); other := F alarm;", "G(smoke -> alarm) & F alarm"),
    ];
    assert_read_as(&solver(|_| {}), &pairs);
    for (text, expected) in [
        ("both := a & b; \"R 2\" := c; neither := (!a | !b);", &["both", "neither"][..]),
        ("alone := a & !a", &["alone"]),
    ] {
        let Consistency::Conflict(found) = parse(text).conflict().unwrap() else {
            panic!("{text}")
        };
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.name.as_deref().unwrap())), expected);
    }
    let explanation = parse("r := true; \"R 2\" := G(a & b)").main().prove().unwrap().explanation;
    assert_eq!(explanation.unwrap().conjunct.unwrap().name.as_deref(), Some("R 2"));
}

#[test]
fn a_plain_next_has_a_reading() {
    let readings = ["X a", "X a & X[!] a", "WX a"].map(|text| parse(text).plain_next());
    assert_eq!(readings, [Some(Next::Strong), Some(Next::Weak), None]);
    let forced =
        solver(|options| options.next = Some(Next::Strong)).parse("X false | X[!] false").unwrap();
    assert_eq!((forced.plain_next(), forced.main().example().unwrap()), (Some(Next::Strong), None));
}

#[test]
fn conflicts_and_explanations_point_into_the_text() {
    let Consistency::Conflict(found) = parse("G(a -> X b) & F c & (a & G !b)").conflict().unwrap()
    else {
        panic!()
    };
    assert_eq!(Vec::from_iter(found.iter().map(|it| &*it.text)), ["G(a -> X b)", "a", "G !b"]);
    let explanation = parse("a -> G(a & (b | !b))").main().prove().unwrap().explanation.unwrap();
    assert_eq!(explanation.bound, [("step".to_owned(), Value::Position(1))]);
    assert_eq!(
        explanation.conjunct.map(|it| (it.text, it.place.column)),
        Some(("a".to_owned(), 8))
    );
}

#[test]
fn a_mistake_is_named_at_its_place() {
    let mistakes = [
        ("", 1, "no formula", "G(a -> F b)"),
        ("G(a -> F b", 2, "never closed", ""),
        ("a U b)", 6, "closes nothing", ""),
        ("a &", 3, "after `&`, found the end", ""),
        ("a & F & b", 5, "after `F`, found `&`", "\"F\""),
        ("R & a", 1, "found `R`", "\"R\""),
        ("GO a", 4, "expected an operator", "`G O`"),
        ("a Ub", 3, "expected an operator", "`a U b`"),
        ("a and b", 3, "found `and`", "`&`"),
        ("[] a", 1, "`[]` is not part", "`G`"),
        ("N a", 3, "expected an operator", "`WX`"),
        ("a /* b */", 3, "`/*` is not part", "`#`"),
        ("p[0]", 2, "`[` is not part", "\"p[0]\""),
        ("G a;", 4, "`;` only ends a requirement", "one formula"),
        ("a & 2b", 5, "neither a constant nor a name", "double quotes"),
        ("a & F[2] b", 5, "no range", "`F[2:4]`"),
        ("X[1:2] a", 1, "no number", "`X[3]`"),
        ("X[-1] a", 1, "no number", ""),
        ("GF[4:2] a", 2, "ends before it starts", "smaller"),
        ("X[3 a", 1, "never closed", ""),
        ("X[50001] a", 1, "more than 50000 steps", ""),
        ("G[0:99999999999999999999999] a", 1, "more than 50000 steps", ""),
        ("r := ;", 1, "expected a formula after", ""),
        ("r := a; G b;", 9, "the name of a requirement", "r1 :="),
        ("r := a s := b", 8, "inside another formula", "`;`"),
        ("r := (a; s := b;", 6, "never closed", ""),
        ("r := a; r := b;", 9, "two requirements", ""),
        ("r := a; s := !r;", 15, "names a requirement", "double quotes"),
        ("a & \"b", 5, "never closed", "same line"),
        ("a & \" \"", 5, "visible", ""),
        ("a & é", 5, "unexpected character", "double quotes"),
        ("var1 x; x < y;", 13, "`y` is not declared", ""),
    ];
    for (text, column, message, help) in mistakes {
        let error = solver(|_| {}).parse(text).expect_err(text);
        let found = error.diagnostic();
        assert_eq!(found.place.as_ref().map(|it| it.column), Some(column), "{text}: {found:?}");
        assert!(
            found.message.contains(message) && found.help.as_deref().unwrap_or("").contains(help),
            "{text}: {found:?}"
        );
    }
    let error = Solver::default().parse("G(a -> F b)").unwrap_err();
    assert!(error.diagnostic().help.as_ref().unwrap().contains("--logic ltlf"));
}

#[test]
fn a_program_is_still_read_as_one() {
    let program = parse("var2 P; 1 in P");
    assert!(!program.is_temporal() && program.main().example().unwrap().unwrap().length == 2);
    assert!(!parse("true;").is_temporal() && parse("true").is_temporal());
}

#[test]
fn depth_and_repetition_cost_no_stack_and_little_time() {
    assert!(
        parse(&format!("{}a{}", "(!".repeat(20_000), ")".repeat(20_000)))
            .main()
            .example()
            .unwrap()
            .is_some()
    );
    let error = solver(|_| {}).parse(&format!("{}a", "G ".repeat(60_000))).unwrap_err();
    assert!(error.to_string().contains("nested more than"));
    let error = in_dialect(Dialect::Spot).parse(&format!("{}a", "G".repeat(60_000))).unwrap_err();
    assert!(error.to_string().contains("nested more than"));
    let nested = (0..60).fold("a".to_owned(), |inner, _| format!("({inner}) W b"));
    assert_eq!(parse(&nested).main().distinguish(parse("a W b").main()).unwrap(), None);
}
