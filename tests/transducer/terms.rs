//! Terms mean the same when they are simplified, printed, run and decided.

use fastrand::Rng;
use mso::Options;

use crate::model::Stock;
use crate::{options, parse, run, seeds};

const CONSTANTS: &[u64] =
    &[0, 1, 2, 3, 7, 10, 63, 64, 255, 256, 1 << 32, 1 << 63, u64::MAX - 1, u64::MAX];

#[test]
fn a_term_keeps_its_values_when_it_is_printed_and_run() {
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let term = Stock { variables: 0..2, constants: CONSTANTS }.number(rng, 4);
        let bits = rng.choice([3, 9, 64]).unwrap();
        let inputs = [(); 12].map(|()| (rng.u64(..) >> (64 - bits)) >> rng.u32(..bits));
        let text = format!("input u{bits}; output u64; register r1: u{bits} = 0; start s; end s;");
        let given = parse(&format!("{text} s -> s emit {term} set r1 = x;"));
        let registers = [0].into_iter().chain(inputs);
        let expected =
            inputs.iter().zip(registers).map(|(&x, r)| format!("{}\n", term.value(&[x, r])));
        let (expected, input) =
            (String::from_iter(expected), inputs.map(|it| it.to_string()).join(" "));
        for made in [parse(&given.to_string()), given] {
            let output = run(std::slice::from_ref(&made), input.as_bytes()).0;
            assert_eq!(String::from_utf8(output).unwrap(), expected, "seed {seed}: {term}\n{made}");
        }
    }
}

/// A term on a small alphabet must be found equal to the table of its values, and to no other.
#[test]
fn diagrams_compute_what_terms_do() {
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let term = Stock { variables: 0..1, constants: CONSTANTS }.number(rng, 3);
        let head = "input u4; output u64; start s; end t;";
        let table = |wrong: u64| {
            let rule = |x| {
                format!("s -> t if x == {x} emit {};", term.value(&[x]) ^ u64::from(x == wrong))
            };
            parse(&format!("{head} {}", String::from_iter((0..16).map(rule))))
        };
        let (given, wrong) = (parse(&format!("{head} s -> t emit {term};")), rng.u64(..32));
        let found = given.difference(&table(wrong), &options()).unwrap().map(|it| it.input);
        assert_eq!(found, (wrong < 16).then(|| vec![wrong]), "seed {seed}: {term}");
    }
}

#[test]
fn operators_bind_as_in_rust() {
    let cases: [(&str, u64); 14] = [
        ("1 + 2 * 3 - 4 / 2 % 3", 5),
        ("1 << 2 + 1", 8),
        ("6 & 3 << 1 | 8 ^ 9", 7),
        ("7 - 2 - 1", 4),
        ("2 & 3 == 2", 1),
        ("1 < 2 || 1 < 2 && 2 < 1", 1),
        ("!0 >> 60", 15),
        ("!(1 < 2)", 0),
        ("-1 / 2", u64::MAX / 2),
        ("5 / 0 + 5 % 0 + (1 << 64) + (8 >> 65)", 0),
        ("2 + 1 in 1..=3", 1),
        ("3 in 1..3", 0),
        ("if false { 1 } else if true { 2 } else { 3 } * 5", 10),
        (
            r"0x1_f + 0o17 + 0b11 + 'a' + b'\n' + '\u{263a}' + '\x41' + '\''",
            49 + 107 + 0x263a + 65 + 39,
        ),
    ];
    for (term, value) in cases {
        let transducer = parse(&format!("input u1; output u64; start s emit {term}"));
        assert_eq!(transducer.initial_output(), [value], "{term}");
    }
}

#[test]
fn values_are_cut_and_updates_happen_at_once() {
    let swap = parse(
        "input u16; output u4; register a: u8 = 1; register b: u8 = 2; start s;
        s -> s emit a, a >> 4, a >> 8 set a = b + x, b = a; end s emit a, b;",
    );
    assert_eq!(swap.apply(&[0x130, 0], &options()).unwrap(), Some(vec![1, 0, 0, 2, 3, 0, 1, 2]));
    assert_eq!(run(&[swap], b"304 0").0, b"1\n0\n0\n2\n3\n0\n1\n2\n");
}

#[test]
fn what_is_no_char_rejects_the_input() {
    let next = parse("input u32; output char; start s; end s; s -> s emit 'a', x + 1;");
    for made in [next.minimize(&options()).unwrap(), next] {
        for (x, is_char) in
            [(0xd7fe, true), (0xd7ff, false), (0xdfff, true), (0x10ffff, false), (0x200040, false)]
        {
            assert_eq!(made.apply(&[x], &options()).unwrap().is_some(), is_char, "{x:#x}");
            let (output, rejection) = run(std::slice::from_ref(&made), x.to_string().as_bytes());
            assert_eq!((rejection.is_none(), !output.is_empty()), (is_char, is_char), "{x:#x}");
        }
    }
    let never = parse("input u8; output char; start s emit 0xd800; end s;");
    assert_eq!(never.apply(&[], &options()).unwrap(), None);
}

#[test]
fn rules_can_be_walked_run_and_printed() {
    let given = parse(
        "input char; output char; register n: u8 = 1; start a emit \"<\";
        a -> b if x in 'a'..='z' emit x - 32 set n = n * 2; end b;",
    );
    let rules = Vec::from_iter(given.rules());
    assert_eq!((given.start(), given.initial_output()), ("a", &[60][..]));
    assert_eq!(
        Vec::from_iter(rules.iter().map(|it| (it.source(), it.target()))),
        [("a", Some("b")), ("b", None)]
    );
    assert_eq!([0, 1].map(|at| rules[at].guard().to_string()), ["x in 'a'..='z'", "true"]);
    assert_eq!(rules[0].output()[0].value(98, &[0]), Some(66));
    let (name, update) = rules[0].updates()[0];
    assert_eq!((name, update.value(0, &[200]), update.value(0, &[256])), ("n", Some(144), None));
}

#[test]
fn deep_and_shared_terms_need_no_stack_and_stay_short() {
    let head = "input u8; output u8; start s; end s;";
    let deep =
        format!("{head} s -> s emit {}x{};", "(x ^ (1 + ".repeat(30_000), "))".repeat(30_000));
    let lets =
        String::from_iter((0..200).map(|at| format!("let a{} = a{at} + (a{at} >> 1);", at + 1)));
    for text in [deep, format!("{head} let a0 = x; {lets} s -> s emit a200;")] {
        let given = parse(&text);
        let (written, options) = (given.to_string(), Options::default());
        assert!(written.len() < 2 * text.len());
        let expected = given.apply(&[77], &options).unwrap().unwrap();
        assert_eq!(run(&[parse(&written)], &[77]).0, [expected[0] as u8]);
    }
}

/// A running transducer treats small letters, blocks of larger ones and the rest in three ways.
#[test]
fn a_stream_tells_the_letters_of_a_block_apart() {
    let constants = &[0, 1, 255, 256, 300, 511, 512, 0xff00, 0xffff, 0x10000, 0x100ff];
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let guard = Stock { variables: 0..1, constants }.condition(rng, 2);
        let text = format!(
            "input u20; output u20; start s; end s; s -> s if {guard} emit x; s -> s if !{guard};"
        );
        let word =
            [(); 60].map(|()| (rng.choice(constants).unwrap() + rng.u64(..3)).saturating_sub(1));
        let kept = word.iter().filter(|&&x| guard.value(&[x]) == 1).map(|x| format!("{x}\n"));
        let output = run(&[parse(&text)], word.map(|x| x.to_string()).join(" ").as_bytes()).0;
        assert_eq!(
            String::from_utf8(output).unwrap(),
            String::from_iter(kept),
            "seed {seed}: {guard}"
        );
    }
}
