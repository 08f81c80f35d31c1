use serde_json::Value;

use crate::Lab;

fn answer(member: &str) -> Value {
    let lab = Lab::new();
    let formula = lab.run(&format!("gen {member}")).succeeds().stdout;
    serde_json::from_str(&lab.run_with("check --json -e", &[&formula]).succeeds().stdout).unwrap()
}

#[test]
fn chains_and_errands_have_their_shortest_lengths() {
    for k in 1..=4 {
        for (family, length) in [
            // The chain of one position is valid, and then MONA's example is empty.
            ("chain", if k == 1 { 0 } else { k }),
            ("chain-marked", k),
            ("chain-marked-other", k + 1),
            ("chain-guarded", 1),
            ("errands", 2 * k),
        ] {
            assert_eq!(answer(&format!("{family} {k}"))["example"]["length"], length, "{family}");
        }
    }
}

#[test]
fn the_zigzag_turns_at_each_node() {
    let path = ["root", "root.0", "root.0.1", "root.0.1.0"];
    for k in 1..=4 {
        assert_eq!(
            answer(&format!("tree-zigzag {k}"))["example"]["values"]["A"],
            Value::from(&path[..k])
        );
    }
}

#[test]
fn closed_families_have_their_verdicts() {
    for (member, is_valid) in [
        ("chain-negated 4", true),
        ("chain-negated 4 --alternations 1", true),
        ("chain-negated 4 --alternations 2", false),
        ("horn-in 3", true),
        ("horn-sub 1", true),
        ("horn-sub 3", false),
        ("horn-sub-distinct 4 --alternations 3", false),
        ("horn-sub-distinct 5 --alternations 4", true),
        ("horn-sub-strict 3", false),
        ("horn-trans 3", false),
        ("set-closed 2", false),
        ("set-obvious 3 --alternations 3", true),
        ("set-singletons 3", true),
        ("set-singletons 3 --alternations 2", false),
        ("tree-horn 1", true),
        ("tree-horn 3", false),
        ("tree-horn 2 --alternations 2", false),
        ("tree-horn 4 --alternations 2", true),
        ("tree-horn 4 --alternations 3", false),
    ] {
        let expected = if is_valid { "valid" } else { "unsatisfiable" };
        assert_eq!(answer(member)["verdict"], expected, "{member}");
    }
}

#[test]
fn the_prefix_alternates_as_often_as_asked() {
    for family in ["horn-in", "horn-sub", "horn-trans", "set-closed", "set-singletons", "tree-horn"]
    {
        for wanted in 2..=5 {
            let text = Lab::new().run(&format!("gen {family} 5 --alternations {wanted}")).stdout;
            let words = text.split_whitespace();
            let mut kinds = Vec::from_iter(words.filter_map(|word| match word {
                "ex1" | "ex2" => Some(false),
                "all1" | "all2" => Some(true),
                _ => None,
            }));
            kinds.dedup();
            assert_eq!(kinds.len(), wanted + 1, "{text}");
        }
    }
}

#[test]
fn the_tower_counts_as_predicted_in_a_linear_text() {
    let mut distance = 1u64;
    for k in 1..=3 {
        distance <<= distance;
        assert_eq!(answer(&format!("tower {k}"))["example"]["values"]["n"], distance);
    }
    assert!(Lab::new().run("gen tower 1000").succeeds().stdout.len() < 200 * 1000);
}

#[test]
fn the_coins_leave_the_amount_of_sylvesters_formula() {
    for k in [1, 2, 3, 8, 20] {
        let amount: u32 = 4 * k * k + 4 * k - 1;
        let bits = Vec::from_iter((0..32).filter(|bit| amount >> bit & 1 == 1));
        assert_eq!(answer(&format!("coins {k}"))["example"]["values"]["Amount"], Value::from(bits));
    }
}

#[test]
fn every_listed_family_has_a_first_member() {
    let list = Lab::new().run("gen --list").succeeds().stdout;
    let names = Vec::from_iter(list.lines().skip(1).filter_map(|line| line.split(' ').next()));
    assert!(names.contains(&"errands"));
    for name in names {
        assert_ne!(answer(&format!("{name} 1"))["verdict"], "error");
    }
}

#[test]
fn impossible_members_are_refused() {
    for (words, message) in [
        ("gen chain 0", "sizes from 1 to 100000, not 0"),
        ("gen chain 4294967295", "sizes from 1 to 100000"),
        ("gen horn-trans 101", "sizes from 1 to 100,"),
        ("gen chain 3 --alternations 1", "does not take `--alternations`"),
        ("gen horn-sub 3 --alternations 4", "sizes from 4"),
        ("gen horn-sub 3 --alternations 4294967295", "from 1 to 100000 alternations"),
        ("gen set-closed 3 --alternations 1", "from 2 to"),
        ("gen chian 3", "chain"),
        ("gen chain", "<K>"),
    ] {
        assert_eq!(Lab::new().run(words).fails(2, message).stdout, "");
    }
}
