//! Each engine alone against the plain induction, on the random formulas of `tests/logic`.

#[expect(dead_code, reason = "the integration tests use the other families")]
#[path = "../../tests/logic/optimizations"]
mod generators {
    pub(super) mod engines;
    pub(super) mod families;
    pub(super) mod plans;
    mod writer;
}

mod trees;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use self::generators::families::{self, Family, generate};
use self::generators::{engines, plans};
use super::engine::{Entry, Outcome};
use super::goal::{Goal, Witness};
use super::invariant::End;
use super::*;
use crate::compile::{Closing, Connective, Kernel, Log, Minimizer, Setting};
use crate::diagram::{Status, Track};
use crate::limits::Budget;
use crate::logic::Techniques;
use crate::trees::tests::{seeds, theory};

/// Enough for nearly all of the formulas. The others are passed over, and counted.
const ALLOWANCE: u64 = 1 << 21;

/// A goal with what the plain induction makes of it.
struct Case<'a> {
    goal: Goal,
    expected: Witness,
    plain: Compiler<'a>,
    text: &'a str,
}

impl<'a> Case<'a> {
    fn compiler(&self) -> Compiler<'a> {
        let setting = Setting { techniques: Techniques::ALL, ..self.plain.setting.clone() };
        Compiler::new(&self.plain.original, setting, Log::new(None))
    }

    /// Runs the entry in short turns, as a race does.
    fn run(&self, mut entry: Entry<Witness>, allowance: u64) -> Option<Outcome<Witness>> {
        let mut compiler = self.compiler();
        compiler.setting.techniques = entry.techniques;
        while compiler.meter.spent() < allowance {
            let turn = 20 + compiler.meter.spent() / if entry.resumes { 4 } else { 1 };
            let outcome = compiler.within(turn, |compiler| entry.engine.run(compiler));
            if let Some(outcome) = outcome.unwrap_or(Some(Outcome::Out)) {
                return Some(outcome);
            }
        }
        None
    }

    /// The entries of the engines on the goal's circuit, unless that takes too long to make.
    fn on_circuit(&self, engines: &'static [circuit::Enter]) -> Vec<Entry<Witness>> {
        match self.run(circuit::enter(&self.goal, &self.plain, engines), ALLOWANCE) {
            Some(Outcome::Relay(entries)) => entries,
            _ => Vec::new(),
        }
    }
}

/// For an engine that needs no more of a compiler than its meter.
pub(super) fn with_compiler(test: impl Fn(&mut Compiler<'_>)) {
    tally(["true;".to_owned()].into_iter(), |case| {
        test(&mut case.compiler());
        Vec::new()
    });
}

/// Calls `test` on both goals of each formula, and counts what it says of them.
fn tally(
    texts: impl Iterator<Item = String>,
    mut test: impl FnMut(&mut Case<'_>) -> Vec<&'static str>,
) -> BTreeMap<&'static str, usize> {
    let (mut counts, budget, letters) = (BTreeMap::new(), &Budget::eager(), &OnceLock::new());
    for text in texts {
        let theory = theory(&text, budget);
        let (techniques, minimizer) = (Techniques::SAFE, Minimizer::Diagram);
        let setting = Setting {
            techniques,
            minimizer,
            threads: None,
            letters,
            externals: &[],
            guide: None,
            budget,
        };
        for value in [true, false] {
            let mut plain = Compiler::new(&theory.store, setting.clone(), Log::new(None));
            let layout = plain.layout(&[&theory.claims[0]], theory.signature(), false).unwrap();
            let goal = Goal::new(&theory.claims[0], value, &layout);
            let written = goal.claim.written.as_deref().unwrap();
            let notes =
                match plain.within(ALLOWANCE, |it| exact::search(it, &goal, written)).unwrap() {
                    Some(expected) => {
                        // The engines must not learn from the plain induction.
                        let goal = Goal { first_defined: Default::default(), ..goal };
                        test(&mut Case { goal, expected, plain, text: &text })
                    }
                    None => vec!["too hard"],
                };
            notes.into_iter().for_each(|note| *counts.entry(note).or_default() += 1);
        }
    }
    eprintln!("{counts:?}");
    counts
}

fn formulas(usual_seeds: u64) -> impl Iterator<Item = String> {
    const FAMILIES: [Family; 13] = [
        engines::signals,
        engines::guesses,
        engines::shift_registers,
        engines::fixed_sets,
        families::ltl,
        families::ltl_with_bounds,
        families::alternations,
        families::blocks,
        families::circuits,
        families::delays,
        families::far_positions,
        families::windows,
        plans::deadlines,
    ];
    let others =
        seeds(usual_seeds).flat_map(|seed| FAMILIES.map(|family| generate(family, seed, 3)));
    let signals = seeds(4 * usual_seeds).map(|seed| generate(engines::signals, !seed, 4));
    // A witness has the bits of its letters inverted, so that it prefers `a`.
    let spelled =
        "m2l-str; alphabet ascii; var1 x; letter(x, \"q\") & letter(x + 2, \"B\") & x + 3 in $;";
    // Whether a position lies in the word is true at every step of a run without padding.
    let fixed = [
        spelled,
        "m2l-str; var2 P; ex1 x where true: x notin $ & ((ex1 y where true: y < x & y notin $) <=> x notin P);",
        "var2 U, P; allpos U; ex1 x: x notin U & ((ex1 y: y <= x & y notin U & y - 1 in U) <=> x notin P);",
    ];
    let beyond = seeds(4 * usual_seeds).map(|seed| generate(engines::beyond_the_end, seed, 3));
    others.chain(signals).chain(beyond).chain(fixed.map(str::to_owned))
}

fn assert_enough(counts: &BTreeMap<&str, usize>, notes: &[&str]) {
    let total: usize = counts.values().sum();
    for note in notes {
        assert!(counts.get(note).is_some_and(|&count| 10 * count >= total), "{note}: {counts:?}");
    }
    assert!(20 * counts.get("unfinished").unwrap_or(&0) <= total, "{counts:?}");
}

/// For an engine that may find witnesses. `is_endless` says that it goes on if there is none.
fn check_finder(case: &Case<'_>, entry: Entry<Witness>, is_endless: bool) -> &'static str {
    let is_hopeless = is_endless && case.expected.is_none();
    match case.run(entry, if is_hopeless { ALLOWANCE >> 7 } else { ALLOWANCE }) {
        Some(Outcome::Found(witness)) => {
            assert_eq!(witness, case.expected, "{}", case.text);
            if witness.is_some() { "found" } else { "none" }
        }
        None if is_hopeless => "none",
        None => "unfinished",
        Some(_) => panic!("it gave up on {}", case.text),
    }
}

/// For an engine that gives up exactly if there is a witness.
fn check_prover(case: &Case<'_>, entry: Entry<Witness>) -> &'static str {
    let outcome = match case.run(entry, ALLOWANCE) {
        Some(Outcome::Relay(mut check)) => case.run(check.remove(0), ALLOWANCE),
        other => other,
    };
    let Some(outcome) = outcome else { return "unfinished" };
    let is_empty = matches!(outcome, Outcome::Found(None));
    assert_eq!(is_empty, case.expected.is_none(), "{}", case.text);
    if is_empty { "none" } else { "found" }
}

#[test]
fn bounded_search_finds_the_first_witness() {
    let counts = tally(formulas(10), |case| {
        Vec::from_iter(
            case.on_circuit(&[bounded::enter]).into_iter().map(|it| check_finder(case, it, true)),
        )
    });
    assert_enough(&counts, &["found", "none"]);
}

#[test]
fn induction_tells_whether_there_is_a_witness_from_either_end() {
    const BOTH: [circuit::Enter; 2] = [
        |_, system, _| Some(induction::enter(system, End::Last)),
        |_, system, _| Some(induction::enter(system, End::First)),
    ];
    let counts = tally(formulas(10), |case| {
        Vec::from_iter(case.on_circuit(&BOTH).into_iter().map(|it| check_prover(case, it)))
    });
    assert_enough(&counts, &["found", "none"]);
}

#[test]
fn reachability_tells_whether_there_is_a_witness() {
    let counts = tally(formulas(4), |case| {
        Vec::from_iter(
            case.on_circuit(&[reach::enter]).into_iter().map(|it| check_prover(case, it)),
        )
    });
    assert_enough(&counts, &["found", "none"]);
}

#[test]
fn the_closure_tells_whether_there_is_a_witness() {
    let unrolled = seeds(60).map(|seed| generate(plans::unrollings, seed, 3));
    let counts = tally(unrolled, |case| {
        Vec::from_iter(closure::enter(&case.goal, &case.plain).map(|it| check_prover(case, it)))
    });
    assert_enough(&counts, &["found", "none"]);
}

#[test]
fn probes_find_the_first_witness() {
    let counts = tally(formulas(5), |case| {
        Vec::from_iter(probe::enter(&case.goal, &case.plain).map(|it| check_finder(case, it, true)))
    });
    assert_enough(&counts, &["found", "none"]);
}

#[test]
fn the_fallback_finds_the_first_witness() {
    let restricted = seeds(6).map(|seed| generate(families::restricted_delays, seed, 3));
    let counts = tally(formulas(5).chain(restricted), |case| {
        Vec::from_iter(
            fallback::for_witness(&case.goal, &case.plain).map(|it| check_finder(case, it, false)),
        )
    });
    assert_enough(&counts, &["found", "none"]);
}

#[test]
fn the_exact_search_finds_the_first_witness_in_any_context() {
    let contexts = seeds(12).map(|seed| generate(engines::contexts, seed, 3));
    let counts = tally(formulas(5).chain(contexts), |case| {
        let witness = exact::search(&mut case.compiler(), &case.goal, &case.goal.claim).unwrap();
        assert_eq!(witness, case.expected, "{}", case.text);
        vec![if witness.is_some() { "found" } else { "none" }]
    });
    assert_enough(&counts, &["found", "none"]);
}

/// With so short turns, each plan and each way to determinize wins now and then.
#[test]
fn plans_that_take_turns_give_the_automaton_of_the_plain_induction() {
    const FAMILIES: [Family; 4] =
        [plans::sums, plans::labels, plans::multiples, families::circuits];
    let texts = seeds(25).flat_map(|seed| FAMILIES.map(|family| generate(family, seed, 3)));
    let counts = tally(texts, |case| {
        let truth = &case.goal.claim.written.as_deref().unwrap().truth;
        let expected = case.plain.compile(truth, None).unwrap();
        let mut compiler = case.compiler();
        let found = loop {
            let turn = 20 + compiler.meter.spent() / 4;
            if let Some(found) = compiler.within(turn, |it| it.compile(truth, None)).unwrap() {
                break found;
            }
        };
        let meter = &mut compiler.meter;
        let differing = found.join(&expected, Connective::Iff, meter).unwrap().complement();
        assert_eq!(differing.shortest(Status::Accept, meter), Ok(None), "{}", case.text);
        Vec::from_iter(BTreeSet::from_iter(compiler.log.costliest.iter().filter_map(|it| it.way)))
    });
    for way in ["subsets", "guess and prove", "double reversal", "from the end"] {
        assert!(counts.contains_key(way), "{counts:?}");
    }
}

/// The check of witnesses must also be able to say no.
#[test]
fn direct_evaluation_agrees_with_the_automaton() {
    let mut rng = fastrand::Rng::with_seed(1);
    let counts = tally(formulas(5), |case| {
        let truth = case.goal.claim.written.as_deref().unwrap().truth.clone();
        let closing = case.goal.end.map(Closing::End);
        let automaton = case.goal.factor(&truth, closing, &mut case.plain).unwrap();
        let mut vars = truth.vars.to_vec();
        vars.sort_unstable();
        Vec::from_iter((1..5).map(|length| {
            let mut letter =
                || Vec::from_iter(vars.iter().filter(|_| rng.bool()).map(|&it| Track::from(it)));
            let word = Word { first: letter(), letters: (0..length).map(|_| letter()).collect() };
            let holds = direct::holds(&mut case.compiler(), &case.goal, &truth, &word).unwrap();
            assert_eq!(holds, automaton.run(&word) == Status::Accept, "{word:?} {}", case.text);
            if holds { "true" } else { "false" }
        }))
    });
    assert_enough(&counts, &["true", "false"]);
}
