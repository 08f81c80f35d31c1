//! Large inputs that must take little memory, and hard parts that must not hold up the rest.

use serde_json::Value;

use crate::support::{Run, Sandbox};

fn joined(count: usize, between: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(between)
}

/// The time limit only keeps a failure from hanging.
fn within_memory(command: &str, name: &str, text: &str) -> Run {
    let limits = ["--max-memory", "150M", "--timeout", "120"];
    Sandbox::new().with(name, text).run(&[&[command, name, "--json"], &limits[..]].concat())
}

fn lines(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn many_claims_about_many_sets() {
    let sets = joined(4001, ", ", |i| format!("P{i}"));
    let claims =
        joined(4000, "\n", |i| format!("verify all1 x: x in P{i} inter P{0} => x in P{0};", i + 1));
    let run = within_memory("prove", "a.mso", &format!("m2l-str; var2 {sets}; {claims}")).exits(0);
    assert_eq!(lines(&run).len(), 4000);
}

#[test]
fn free_variables_lie_in_the_word_however_many_the_claims_are() {
    let claims = "verify x in $; verify P sub $; verify y < 3; verify ex1 z: z in P;
        verify ex1 z: z = y; verify 2 in P => x + 1 in $; cover \"far\" 4 in P;";
    let unused = joined(200, ", ", |i| format!("U{i}"));
    let answers = |padding: usize| {
        let more = "verify true;".repeat(padding);
        let text = format!("m2l-str; var1 x, y; var2 P, {unused}; {claims} {more}");
        let mut answers = lines(&within_memory("prove", "a.mso", &text).exits(1));
        answers.truncate(7);
        answers.iter_mut().for_each(|answer| answer["seconds"] = 0.into());
        answers
    };
    assert_eq!(answers(0), answers(200));
}

#[test]
fn a_claim_may_need_near_assumptions_or_far_ones() {
    let links = joined(300, "", |i| format!("var2 P{0}; assert P{i} sub P{0};", i + 1));
    let claims =
        "verify P7 sub P9; verify P0 sub P300; verify P9 sub P7; verify 2 in P5 => 2 in P4;";
    let run = within_memory("prove", "a.mso", &format!("var2 P0; {links} {claims}")).exits(1);
    let verdicts = lines(&run).into_iter().map(|line| line["answer"].as_bool().unwrap());
    assert_eq!(Vec::from_iter(verdicts), [true, true, false, false]);
}

#[test]
fn easy_claims_are_answered_after_hard_ones() {
    let hard = "verify all2 Q: ex2 R: all1 x: x + 60 in R <=> x in Q & x + 61 in P;";
    let text = format!("var2 P; {hard} verify P sub P; {hard} verify 3 in P; {hard}");
    let sandbox = Sandbox::new().with("a.mso", text);
    let run = sandbox.run(&["prove", "a.mso", "--timeout", "3"]).exits(3);
    let verdicts = run.stdout.lines().filter_map(|line| line.strip_prefix("verify "));
    assert_eq!(
        Vec::from_iter(verdicts),
        ["1: unknown", "2: proved", "3: unknown", "4: refuted", "5: unknown"]
    );
}

#[test]
fn a_long_way_back() {
    let text = format!("F({}a)", "Y ".repeat(6000));
    let answer = within_memory("sat", "a.ltlf", &text).exits(0).json();
    assert_eq!(answer["witness"]["length"], 6001);
}

#[test]
fn a_long_chain_of_untils() {
    let text = joined(4000, " U ", |i| format!("a{i}"));
    let answer = within_memory("sat", "a.ltlf", &text).exits(0).json();
    assert_eq!(answer["witness"]["length"], 1);
}

/// Without one conjunct there is an example, but that it is the shortest is hard to prove.
#[test]
fn pigeons_conflict() {
    let visits = joined(20, " & ", |i| format!("F a{i}"));
    let apart = joined(19, " & ", |i| joined(i + 1, " & ", |j| format!("G!(a{} & a{j})", i + 1)));
    let text = format!("{visits} & G(b -> F c) & {apart} & {}false", "WX ".repeat(19));
    let sandbox = Sandbox::new().with("a.ltlf", text);
    let answer = sandbox.run(&["conflict", "a.ltlf", "--json", "--timeout", "300"]).exits(0).json();
    assert_eq!(answer["conflict"].as_array().unwrap().len(), 20 + 190 + 1);
}
