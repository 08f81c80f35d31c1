//! Damaged files of tree automata are errors that say where the damage is.

use mso::{Format, TreeAutomaton};

use super::{automaton, from_mona, parse, written};

fn fault(file: &str, from: &str, to: &str) -> String {
    assert!(file.contains(from), "{from}");
    let error = file.replacen(from, to, 1).parse::<TreeAutomaton>().unwrap_err();
    error.to_string().trim_start_matches("<text>:").trim().to_owned()
}

#[test]
fn in_monas_format() {
    let shared =
        "this universe shares a state space with another universe, or with the nodes above";
    let partial = "this line must list all state spaces of one or more universes";
    for (name, from, to, expected) in [
        ("universes", "sizes: 3", "sizes: 0", "5:20: the number of states must be at least 1"),
        ("universes", "u 2 2", "u 2 5", "10:6: expected a state space, from 0 to 4"),
        ("universes", "v 3 3", "v 3 2", &format!("16:2: {shared}")),
        ("universes", "u 2 2", "u 2 0", &format!("15:2: {shared}")),
        ("universes", "w 01", "w 0", "17:2: this universe overlaps another universe"),
        ("universes", "w 01", "w 02", "17:4: expected a path of 0s and 1s"),
        ("universes", "w 01", "w -", "17:2: this universe needs a path of 1 to 256 steps"),
        ("universes", "w 01", "v 01", "17:2: the name `v` is used twice"),
        ("universes", "x 1: 2", "x 4: 2", "19:4: expected an order: `0:`, `1:`, `2:` or `3:`"),
        ("universes", "x 1: 2", "x 1: 1", "19:7: `x` cannot lie in this state space"),
        ("universes", "x 1: 2", "x 1:", &format!("19:2: {partial}")),
        (
            "universes",
            "x 1: 2",
            "x 1: 3",
            "53:3: this node tests `x`, which has no meaning in its state space",
        ),
        ("universes", "space 1:", "space 2:", "33:13: expected `state space 1:`"),
        (
            "member",
            "<dummy> 2 2",
            "<dummy> 2 1",
            "8:2: this state space has a child that leads to no universe",
        ),
        ("guide", "x 1: 1 3", "x 1: 1", &format!("17:2: {partial}")),
        ("types", "head 0 1", "head 0 2", "expected a type, from 0 to 1"),
    ] {
        let fault = fault(&from_mona(name, "gta"), from, to);
        assert!(fault.ends_with(expected), "{to}: {fault}");
    }
}

#[test]
fn in_json() {
    let json = written(&automaton("ws2s; var2 P; empty(P);"), Format::Json);
    for (from, to, expected) in [
        (r#""version":1"#, r#""version":2"#, "only version 1 is known, not 2"),
        (r#""path":"0""#, r#""path":"1""#, "`spaces[0]` has a child that leads to no universe"),
        ("<univ>", "a b", "a name must have one or more characters, all visible"),
        (
            r#""universes":[0]"#,
            r#""universes":[1]"#,
            "`variables[0]` lies in a universe that does not exist",
        ),
        (r#""accepting","#, "", "`status` must have an entry for each state of `spaces[0]`"),
        (r#""right":2"#, r#""right":3"#, "`spaces[0]` has a child that does not exist"),
        (
            r#""initial":0"#,
            r#""initial":2"#,
            "in `spaces[0]`, `initial` is state 2, which does not exist",
        ),
        (
            r#""rows":[0,1]"#,
            r#""rows":[0]"#,
            "`rows` must have an entry for each state of `spaces[1]`",
        ),
        (r#""rows":[0,1]"#, r#""rows":[0,2]"#, "in `spaces[0]`, `rows[1]` lies outside the table"),
        (r#"[{"state":1}]"#, "[]", "in `spaces[0]`, `table[1]` is not as long as `table[0]`"),
        (r#"{"node":0}"#, r#"{"node":1}"#, "`table[0][0]` leads to node 1, which does not exist"),
        (
            r#""nodes":[]"#,
            r#""nodes":[{"bit":0,"low":{"state":0},"high":{"state":1}}]"#,
            "`nodes[0]` tests `P`, which has no meaning there",
        ),
    ] {
        let fault = fault(&json, from, to);
        assert!(fault.ends_with(expected), "{to}: {fault}");
    }
}

#[test]
fn every_truncation_is_a_located_error() {
    for file in
        [from_mona("types", "gta"), written(&automaton(&from_mona("guide", "mso")), Format::Json)]
    {
        for end in 0..file.trim_end().len() {
            let error = file[..end].parse::<TreeAutomaton>().unwrap_err();
            assert!(error.diagnostic().place.is_some(), "{error}");
        }
    }
}

#[test]
fn a_changed_file_is_refused_or_usable() {
    let (mut random, mut usable) = (fastrand::Rng::with_seed(1), 0);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a").display().to_string().replace('\\', "/");
    let importer = format!(
        r#"m2l-tree; universe u, v, w; var1 [u] x; var2 [v, w] P; import("{path}", x -> x, P -> P);"#
    );
    let json = written(&automaton(&from_mona("universes", "mso")), Format::Json);
    for file in [from_mona("universes", "gta"), json] {
        let digits: Vec<usize> = file.match_indices(char::is_numeric).map(|(at, _)| at).collect();
        for _ in 0..120 {
            let (at, mut changed) = (*random.choice(&digits).unwrap(), file.clone());
            changed.replace_range(at..=at, &random.u8(..5).to_string());
            let Ok(read) = changed.parse::<TreeAutomaton>() else { continue };
            assert_eq!(written(&read, Format::Json).parse::<TreeAutomaton>().unwrap(), read);
            std::fs::write(&path, &changed).unwrap();
            let Ok(program) = parse(&importer) else { continue };
            if let Some(example) = program.main().example().unwrap() {
                assert_eq!(program.main().evaluate(&example).unwrap(), Some(true), "{changed}");
                usable += 1;
            }
        }
    }
    assert!(usable > 60, "{usable}");
}
