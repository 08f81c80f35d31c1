//! Many states, many rules and long outputs. Each would take quadratic time or memory if done naively.

use fastrand::Rng;

use crate::model::{Model, Rule, Term};
use crate::{letters, options, parse, run, seeds};

fn listed(count: usize, rule: impl Fn(usize) -> String) -> String {
    (0..count).map(rule).collect()
}

#[test]
fn a_line_of_states_emits_all_at_its_start() {
    const STATES: usize = 40_000;
    // Two rails with rungs between them, which only merge once their outputs have moved.
    let rules = listed(STATES / 2, |at| {
        let next = at + 1;
        format!(
            "a{at} -> a{next} if x == 0 emit 97; a{at} -> b{next} if x != 0; b{at} -> b{next} emit 97;"
        )
    });
    let last = STATES / 2;
    let text = format!("input u8; output u8; start a0; end a{last}; end b{last} emit 97; {rules}");
    let minimal = parse(&text).minimize(&options()).unwrap();
    assert_eq!(minimal.states(), last + 1);
    assert_eq!(minimal.apply(&vec![1; last], &options()).unwrap(), Some(vec![97; last]));
}

#[test]
fn a_large_table_is_compared_rule_by_rule() {
    let table = |changed: usize| {
        let rule =
            |at| format!("s -> s if x == {} emit {};", 256 + at, at + usize::from(at == changed));
        parse(&format!("input char; output char; start s; end s; {}", listed(4000, rule)))
    };
    let plain = table(usize::MAX);
    assert_eq!(plain.difference(&plain, &options()).unwrap(), None);
    assert_eq!(plain.difference(&table(777), &options()).unwrap().unwrap().input, [256 + 777]);
}

/// Rules on ranges of bytes, some of which overlap: the first letter, the last, the output and the target.
fn random_table(rng: &mut Rng) -> Vec<(u8, u8, u8, usize)> {
    let rule = |at: u8| {
        let width = if rng.u8(..40) == 0 { 6 } else { rng.u8(..4) };
        (4 * at, 4 * at + width, 0, usize::from(at))
    };
    (0..40).map(rule).collect()
}

#[test]
fn tables_differ_just_where_some_letter_shows_it() {
    let mut same = 0;
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let first = random_table(rng);
        let mut second = first.clone();
        rng.shuffle(&mut second);
        match seed % 4 {
            0 => second[0].1 += 1,
            1 => second[0].2 += 1,
            2 => drop(second.pop()),
            _ => {}
        }
        let [a, b] = [&first, &second].map(|table| {
            let rules = table.iter().map(|(first, last, output, target)| {
                format!("s -> t{target} if x in {first}..={last} emit {output}; end t{target};")
            });
            parse(&format!("input u8; output u8; start s; {}", String::from_iter(rules)))
        });
        let outputs = |table: &[(u8, u8, u8, usize)], letter: u8| {
            let rules = table.iter().filter(|it| (it.0..=it.1).contains(&letter));
            std::collections::BTreeSet::from_iter(rules.map(|it| it.2))
        };
        let differ = |letter: u8| outputs(&first, letter) != outputs(&second, letter);
        match a.difference(&b, &options()) {
            Ok(None) => assert!(!(0..=255).any(differ), "seed {seed}"),
            Ok(Some(found)) => assert!(differ(found.input[0] as u8), "seed {seed}"),
            Err(_) => assert!((0..=255).any(|it| outputs(&second, it).len() > 1), "seed {seed}"),
        }
        same += usize::from(!(0..=255).any(differ));
    }
    assert!((10..30).contains(&(same * 40 / seeds(40).count())), "{same}");
}

#[test]
fn long_outputs_are_streamed_in_their_order() {
    let decimal = |word: &[u64]| String::from_iter(word.iter().map(|letter| format!("{letter}\n")));
    let mut long = 0;
    for seed in seeds(30) {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::random(rng, seed as usize % 3, true);
        for Rule { output, .. } in model.states.iter_mut().flatten() {
            if rng.bool() {
                let terms = [&output[..], &[Term::Constant(rng.u64(..4))]].concat();
                output.extend((0..4100).map(|_| rng.choice(&terms).unwrap().clone()));
            }
        }
        let stages = [parse(&model.to_string())];
        for length in 0..6 {
            let word = Vec::from_iter((0..length).map(|_| rng.u64(..4)));
            let expected = model.outputs(&word).first().map(|it| decimal(it).into_bytes());
            long += usize::from(expected.as_ref().is_some_and(|it| it.len() > 8200));
            let (output, rejection) = run(&stages, decimal(&word).as_bytes());
            assert!(rejection.is_none().then_some(output) == expected, "seed {seed}, {word:?}");
        }
    }
    assert!(long > 20, "{long}");
}

#[test]
fn a_later_stage_rejects_within_a_long_output() {
    let text = "é".repeat(5000);
    let stages = [
        parse(&format!(
            "input char; output char; start s emit \"{text}\"; end s; s -> s emit \"{text}\", x;"
        )),
        parse("input char; output char; start s; end s; s -> s if x != '!' emit x;"),
    ];
    let (output, rejection) = run(&stages, b"a!b");
    assert!(letters(str::from_utf8(&output).unwrap()) == letters(&format!("{text}{text}a{text}")));
    assert_eq!(rejection.unwrap().offset, 1);
}
