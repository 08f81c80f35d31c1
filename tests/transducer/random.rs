//! Running, fusing, minimizing, comparing and checking, against the model on all short inputs.

use std::collections::BTreeSet;

use fastrand::Rng;
use mso::transducer::Transducer;
use mso::{Error, Solver};

use crate::model::{Model, Word, words};
use crate::{fuse, minimize, options, parse, run, seeds};

fn outputs(pipeline: &[Model], word: &[u64]) -> BTreeSet<Word> {
    let through =
        |all: BTreeSet<Word>, model: &Model| all.iter().flat_map(|it| model.outputs(it)).collect();
    pipeline.iter().fold(BTreeSet::from([word.to_vec()]), through)
}

fn text(pipeline: &[Model]) -> String {
    Vec::from_iter(pipeline.iter().map(Model::to_string)).join("\n")
}

fn pipeline(rng: &mut Rng, is_deterministic: bool) -> (Vec<Model>, Vec<Transducer>) {
    let models = Vec::from_iter((0..rng.usize(1..=2)).map(|_| {
        let registers = rng.usize(..3);
        Model::random(rng, registers, is_deterministic)
    }));
    let transducers = models.iter().map(|model| parse(&model.to_string())).collect();
    (models, transducers)
}

#[test]
fn fusing_and_minimizing_keep_the_outputs() {
    let (mut reduced, mut accepted, mut ambiguous) = (0, 0, 0);
    for seed in seeds(160) {
        let (models, transducers) = pipeline(&mut Rng::with_seed(seed), seed % 4 != 0);
        let fused = parse(&fuse(&transducers).to_string());
        let minimal = minimize(&fused);
        assert!(minimal.states() <= fused.states());
        reduced += usize::from(minimal.states() < fused.states() && minimal.rules().count() > 0);
        for word in words(if seed % 4 == 0 { 3 } else { 4 }) {
            let expected = outputs(&models, &word);
            accepted += usize::from(expected.len() == 1);
            ambiguous += usize::from(expected.len() > 1);
            let expected = (expected.len() < 2).then(|| expected.first().cloned());
            for made in [&fused, &minimal] {
                let found = made.apply(&word, &options()).ok();
                assert_eq!(found, expected, "seed {seed} on {word:?}:\n{}\n{made}", text(&models));
            }
        }
    }
    assert!(reduced > 20 && accepted > 5000 && ambiguous > 100, "{reduced} {accepted} {ambiguous}");
}

#[test]
fn a_stream_gives_the_same_output() {
    let decimal = |word: &[u64]| String::from_iter(word.iter().map(|letter| format!("{letter}\n")));
    let mut accepted = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (models, transducers) = pipeline(rng, true);
        let minimal = [minimize(&fuse(&transducers))];
        for length in 0..20 {
            let word = Vec::from_iter((0..length).map(|_| rng.u64(..4)));
            let expected = outputs(&models, &word).first().map(|it| decimal(it).into_bytes());
            accepted += usize::from(expected.is_some());
            for stages in [&transducers[..], &minimal] {
                let (output, rejection) = run(stages, decimal(&word).as_bytes());
                assert_eq!(
                    rejection.is_none().then_some(output),
                    expected,
                    "seed {seed}, {word:?}"
                );
            }
        }
    }
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn a_transducer_is_equivalent_to_its_reduction() {
    for seed in seeds(80) {
        let (models, transducers) = pipeline(&mut Rng::with_seed(seed), true);
        let fused = fuse(&transducers);
        let difference = fused.difference(&minimize(&fused), &options());
        assert_eq!(difference.unwrap(), None, "seed {seed}:\n{}", text(&models));
    }
}

#[test]
fn a_difference_is_one_and_is_shortest() {
    let (mut same, mut long) = (0, 0);
    for seed in seeds(240) {
        let (rng, is_deterministic) = (&mut Rng::with_seed(seed), seed % 4 != 0);
        let a = Model::random(rng, seed as usize % 3, is_deterministic);
        let b = a.mutant(rng);
        let differ = |word: &Word| a.outputs(word) != b.outputs(word) || a.outputs(word).len() > 1;
        let first = words(4).into_iter().find(differ);
        match parse(&a.to_string()).difference(&parse(&b.to_string()), &options()) {
            Ok(None) => {
                assert_eq!(first, None, "seed {seed}:\n{a}\n{b}");
                same += 1;
            }
            Ok(Some(found)) => {
                let expected = [&a, &b].map(|it| it.outputs(&found.input).pop_first());
                assert!(found.outputs == expected && expected[0] != expected[1], "seed {seed}");
                assert_eq!(found.input.len().min(5), first.map_or(5, |it| it.len()), "seed {seed}");
                long += usize::from(found.input.len() > 1);
            }
            Err(error) => {
                let is_overlap = error.to_string().contains("overlap") && !a.registers.is_empty();
                assert!(
                    !is_deterministic && matches!(error, Error::Input(_)),
                    "seed {seed}: {error}"
                );
                assert!(
                    is_overlap || error.to_string().contains("no function"),
                    "seed {seed}: {error}"
                );
            }
        }
    }
    assert!(same > 30 && long > 10, "{same} {long}");
}

#[test]
fn a_counterexample_is_one_and_is_shortest() {
    let patterns = [
        r".*\x01\x02.*",
        r".*\x03.\x03",
        r"(..)*\x00\x00",
        r"[\x00\x01]{5}.*",
        r"\x02.*\x02.*\x01",
    ];
    let formula = |pattern: &str| {
        let text = format!("m2l-str; alphabet ascii; ~matches(\"(?s){pattern}\");");
        (
            Solver::default().parse(&text).unwrap(),
            regex::Regex::new(&format!("^(?s:{pattern})$")).unwrap(),
        )
    };
    let formulas = patterns.map(formula);
    let matches = |regex: &regex::Regex, word: &Word| {
        regex.is_match(&String::from_iter(word.iter().map(|&letter| char::from(letter as u8))))
    };
    let (mut proved, mut refuted) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (models, transducers) = pipeline(rng, seed % 4 != 0);
        let (claim, bad) = rng.choice(&formulas).unwrap();
        let premise = rng.choice(&formulas).filter(|_| rng.bool());
        let is_allowed = |word: &Word| premise.is_none_or(|(_, excluded)| !matches(excluded, word));
        let refutes =
            |it: &Word| is_allowed(it) && outputs(&models, it).iter().any(|it| matches(bad, it));
        let first = words(3).into_iter().find(refutes);
        let checked =
            fuse(&transducers).check(premise.map(|it| it.0.main()), claim.main(), &options());
        let Some(found) = checked.unwrap().counterexample else {
            assert_eq!(first, None, "seed {seed}:\n{}", text(&models));
            proved += 1;
            continue;
        };
        assert!(is_allowed(&found.input) && matches(bad, &found.output), "seed {seed}");
        assert!(outputs(&models, &found.input).contains(&found.output), "seed {seed}");
        assert_eq!(found.input.len().min(4), first.map_or(4, |it| it.len()), "seed {seed}");
        refuted += 1;
    }
    assert!(proved > 30 && refuted > 20, "{proved} {refuted}");
}
