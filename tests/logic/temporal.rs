//! Temporal formulas, against their meaning on all short traces.

use fastrand::Rng;
use mso::{Consistency, Letter, Logic, Next, Options, Program, Solver, Status, Value};

const UNARY: [&str; 9] = ["!", "X", "WX", "F", "G", "Y", "WY", "O", "H"];
const BINARY: [&str; 8] = ["&", "|", "->", "<->", "U", "R", "W", "S"];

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
            "R" => b(now) && (a(now) || next.is_none_or(again)),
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
    let program = parse("Grant U (Fa & \"door open\" & \"G\" & \"$\") | Fa");
    let names = Vec::from_iter(program.variables().iter().map(|it| &*it.name));
    assert_eq!(names, ["Grant", "Fa", "door open", "G", "$"]);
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
        ("GF a", 4, "expected an operator", "`G F`"),
        ("a and b", 3, "found `and`", "`&`"),
        ("[] a", 1, "`[]` is not part", "`G`"),
        ("N a", 3, "expected an operator", "`WX`"),
        ("a /* b */", 3, "`/*` is not part", "`#`"),
        ("p[0]", 2, "`[` is not part", "\"p[0]\""),
        ("G a;", 4, "`;` is not part", "one formula"),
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
    let nested = (0..60).fold("a".to_owned(), |inner, _| format!("({inner}) W b"));
    assert_eq!(parse(&nested).main().distinguish(parse("a W b").main()).unwrap(), None);
}
