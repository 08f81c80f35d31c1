//! How few states are left: theorem 4, and the paper's examples.

use std::collections::BTreeSet;

use fastrand::Rng;
use mso::transducer::Transducer;

use crate::model::{LETTERS, Model, Word, words};
use crate::{example, fuse, letters, minimize, options, parse, seeds};

/// Two inputs that take any deterministic transducer without registers to one state have the same
/// outputs on all continuations, but for a common beginning. So this count is a lower bound.
fn residuals(model: &Model, continuations: &[Word]) -> usize {
    let (mut reached, mut found) = (vec![model.start()], BTreeSet::new());
    for at in 0.. {
        let Some(here) = reached.get(at).cloned() else { break };
        for (next, _) in (0..LETTERS).flat_map(|letter| model.moves(&here, Some(letter))) {
            if !reached.contains(&next) {
                reached.push(next);
            }
        }
        let output = |word: &Word| model.outputs_from(here.clone(), &[], word).pop_first();
        let mut outputs = Vec::from_iter(continuations.iter().map(output));
        let Some(first) = outputs.iter().flatten().next() else { continue };
        let shared = |other: &Word| first.iter().zip(other).take_while(|(a, b)| a == b).count();
        let common = outputs.iter().flatten().map(shared).min().unwrap();
        outputs.iter_mut().flatten().for_each(|output| drop(output.drain(..common)));
        found.insert(outputs);
    }
    found.len()
}

#[test]
fn no_smaller_transducer_exists() {
    let (continuations, mut reduced) = (words(4), 0);
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::random(rng, 0, true);
        // A twin of a state, which emits a letter that its predecessors held back.
        let (original, twin) = (rng.usize(..model.states.len()), model.states.len());
        let (mut rules, held) = (model.states[original].clone(), rng.u64(..LETTERS));
        rules.iter_mut().for_each(|it| it.output.insert(0, crate::model::Term::Constant(held)));
        model.states.push(rules);
        for rule in model.states.iter_mut().flatten().filter(|it| it.target == Some(original)) {
            rule.target = rng.choice([original, twin]);
        }
        let (given, least) = (parse(&model.to_string()), residuals(&model, &continuations));
        assert_eq!(minimize(&given).states(), least.max(1), "seed {seed}:\n{model}");
        reduced += usize::from(1 < least && least < given.states());
    }
    assert!(reduced > 40, "{reduced}");
}

#[test]
fn smileyfy_then_unsmileyfy_is_unsmileyfy() {
    let [smileyfy, unsmileyfy] = ["smileyfy", "unsmileyfy"].map(example);
    assert_eq!(smileyfy.apply(&letters("☺:-):-"), &options()).unwrap(), Some(letters("☺☺:-")));
    let fused = fuse(&[smileyfy.clone(), unsmileyfy.clone()]);
    let minimal = minimize(&fused);
    assert_eq!((fused.states(), minimal.states(), minimal.rules().count()), (3, 1, 3));
    assert_eq!(minimal.difference(&unsmileyfy, &options()).unwrap(), None);
    assert_eq!(minimize(&smileyfy).states(), 3);
}

#[test]
fn example_8_loses_a_state_through_its_invariants() {
    let text = "input u32; output u1; register y: u32 = 0; start q0; end q3;
        q0 -> q1 if x >= 3 set y = x;
        q0 -> q2 if x < 3 set y = x;
        q1 -> q3 emit y >= 3 set y = 0;
        q2 -> q3 emit y < 3 set y = 0;";
    let minimal = minimize(&parse(text));
    assert_eq!((minimal.states(), minimal.registers().len()), (3, 0));
    assert_eq!(minimal.difference(&parse(text), &options()).unwrap(), None);
    // One more value in q2, and the two differ.
    let wider = parse(&text.replace("x >= 3", "x >= 4").replace("x < 3", "x < 4"));
    assert_eq!(minimize(&wider).states(), 4);
}

#[test]
fn states_merge_whose_terms_agree_under_one_invariant() {
    let text = "input u8; output u8; register even: u32 = 0; start a; end a; end b;
        a -> b emit even + 1 set even = even + 2;
        b -> a emit even | 1 set even = even + 2;";
    let steps = text.replace("+ 2", "+ 2 * x");
    assert_eq!(minimize(&parse(&steps)).states(), 1);
    assert_eq!(minimize(&parse(&steps.replace("2 * x", "3 * x"))).states(), 2);
}

#[test]
fn a_counter_keeps_its_bound() {
    let counting = "input u8; output u8; register n: u32 = 0; start s; end s; end never;
        s -> s if n < 100000 set n = n + 1;
        s -> s if n == 100000 emit x set n = 0;
        s -> never if n > 100000;";
    assert_eq!(minimize(&parse(counting)).states(), 1);
    assert_eq!(minimize(&parse(&counting.replace("n < 100000", "n <= 100000"))).states(), 2);
}

#[test]
fn bisimilar_states_of_a_nondeterministic_transducer_merge() {
    let guessing = parse(
        "input u8; output u8; start s; end done;
        s -> a emit x; s -> b emit x; s -> c emit x;
        a -> done if x < 9; b -> done if x < 4; b -> done if x in 4..9; c -> done if x > 100;",
    );
    let minimal = minimize(&guessing);
    assert_eq!(minimal.states(), 4);
    assert_eq!(minimal.difference(&guessing, &options()).unwrap(), None);
}

#[test]
fn huffman_codes_are_shortest_and_decode() {
    let text = b"abracadabra\nalakazam\n";
    let (encoder, decoder) = Transducer::huffman(text).unwrap();
    let word = text.map(u64::from);
    let bits = encoder.apply(&word, &options()).unwrap().unwrap();
    // The sums of the merges of 1, 1, 1, 1, 1, 1, 2, 2, 2 and 9.
    assert_eq!(bits.len(), 2 + 2 + 2 + 4 + 4 + 4 + 8 + 12 + 21);
    assert_eq!(decoder.apply(&bits, &options()).unwrap().unwrap(), word);
    assert_eq!((decoder.states(), decoder.apply(&bits[1..4], &options()).is_ok()), (9, true));
    assert_eq!(encoder.apply(&letters("q"), &options()).unwrap(), None);
    assert_eq!(minimize(&fuse(&[encoder, decoder])).rules().count(), 11);

    let (encoder, decoder) = Transducer::huffman(b"aaa").unwrap();
    assert_eq!(encoder.apply(&letters("aa"), &options()).unwrap(), Some(vec![0, 0]));
    assert_eq!(decoder.apply(&[0, 1], &options()).unwrap(), None);
    assert!(Transducer::huffman(b"").is_err());
}

#[test]
fn counting_lines_merges_most_states_of_a_decoder() {
    let text = Vec::from_iter(0..=255);
    let counter = parse(
        "input u8; output u32; register n: u32 = 0; start s; end s emit n;
        s -> s if x == 10 set n = n + 1; s -> s if x != 10;",
    );
    let fused = fuse(&[Transducer::huffman(&text).unwrap().1, counter]);
    // At each depth but the first, one state on the way to a line end and one off it.
    assert_eq!((fused.states(), minimize(&fused).states()), (255, 15));
}
