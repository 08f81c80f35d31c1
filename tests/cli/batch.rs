//! `mso batch`.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::support::{EXPLOSIVE, MSO, Sandbox, answer};

const GOOD: &str = r#"{"id":"good","formula":"true"}"#;

fn batch(flags: &[&str], requests: &[Value]) -> Vec<Value> {
    let lines: String = requests.iter().map(|request| format!("{request}\n")).collect();
    let sandbox = Sandbox::new().with("lib.mso", "true;");
    sandbox.feed(&[&["batch"], flags].concat(), lines.as_bytes()).exits(0).answers()
}

#[test]
fn each_kind_of_query_answers_as_its_command_does() {
    let formula = "var0 b; b";
    let witness = |b| json!({"length": 0, "values": {"b": b}});
    let answers = batch(
        &[],
        &[
            json!({"formula": formula, "note": "other fields are ignored"}),
            json!({"id": 2, "formula": formula, "query": "sat", "timeout": null}),
            json!({"id": [3], "formula": formula, "query": "valid", "timeout": 60}),
        ],
    );
    let expected = [
        json!({"id": null, "name": null, "verdict": "satisfiable",
            "example": witness(true), "counterexample": witness(false)}),
        json!({"id": 2, "name": null, "answer": true, "witness": witness(true)}),
        json!({"id": [3], "name": null, "answer": false, "witness": witness(false)}),
    ];
    assert_eq!(answers, expected);
}

#[test]
fn verifies_share_the_line_of_their_request() {
    let answers = batch(&[], &[json!({"formula": "true; verify \"never\" false;"})]);
    let verify = &answers[0]["verify"][0];
    assert_eq!(answers.len(), 1);
    assert!(verify["name"] == "never" && verify["verdict"] == "unsatisfiable", "{verify}");
}

#[test]
fn the_id_comes_back_as_it_was_written() {
    for id in ["123456789012345678901234567890", "1.50", r#""\u00e9""#, r#"{"b":1, "a":[]}"#] {
        let request = format!("\u{FEFF}{{\"id\":{id},\"formula\":\"true\"}}\r\n\r\n");
        let run = Sandbox::new().feed(&["batch"], request.as_bytes());
        assert!(run.stdout.starts_with(&format!("{{\"id\":{id},")), "{run:?}");
        assert_eq!(run.json()["verdict"], "valid");
    }
}

#[test]
fn a_bad_line_is_answered_and_the_next_one_too() {
    let too_long = vec![b'x'; (64 << 20) + 100];
    let too_deep = format!("{{\"id\":{}", "[".repeat(100_000));
    for (line, id, message) in [
        (&b"true;"[..], json!(null), "not a JSON object"),
        (br#"[1,"true"]"#, json!(null), "not a JSON object"),
        (br#"{"id":1,"formula":"#, json!(null), "not valid JSON"),
        (too_deep.as_bytes(), json!(null), "not valid JSON"),
        (b"{\"formula\":\"\xff\"}", json!(null), "not UTF-8"),
        (&too_long, json!(null), "longer than"),
        (br#"{"id":1}"#, json!(1), "no `formula`"),
        (br#"{"id":1,"formula":7}"#, json!(1), "must be a string"),
        (br#"{"id":1,"formula":"y"}"#, json!(1), "not declared"),
        (br#"{"id":1,"formula":"true","query":"refute"}"#, json!(1), "`query`"),
        (br#"{"id":1,"formula":"true","timeout":-1}"#, json!(1), "`timeout`"),
        (br#"{"id":1,"formula":"true","timeout":"5"}"#, json!(1), "`timeout`"),
    ] {
        let input = [line, b"\n", GOOD.as_bytes()].concat();
        let answers = Sandbox::new().feed(&["batch"], &input).exits(0).answers();
        let [bad, good] = &answers[..] else { panic!("{answers:?}") };
        assert!(bad["id"] == id && bad["verdict"] == "error", "{bad}");
        assert!(bad["error"]["message"].as_str().unwrap().contains(message), "{bad}");
        assert_eq!(good["verdict"], "valid");
    }
}

#[test]
fn files_need_permission() {
    let requests = [
        json!({"formula": "include \"lib.mso\";"}),
        json!({"formula": "var1 x; export(\"out.dfa\", x = x);"}),
        json!({"formula": "var1 x; import(\"out.dfa\", x -> x);"}),
    ];
    for refused in batch(&[], &requests) {
        assert!(refused["error"]["message"].as_str().unwrap().contains("not allowed"), "{refused}");
    }
    for allowed in batch(&["--allow-files"], &requests) {
        assert_eq!(allowed["verdict"], "valid", "{allowed}");
    }
}

#[test]
fn a_limit_ends_only_its_own_request() {
    let modest = json!({"formula": "var2 P; ex1 x: x in P & x + 10 in P;"});
    let answers = batch(
        &["--no-rewrite", "--max-memory", "32M"],
        &[json!({"formula": EXPLOSIVE, "timeout": 0.001}), json!({"formula": EXPLOSIVE}), modest],
    );
    assert_eq!(answers[0]["reason"], "timeout");
    assert_eq!(answers[1]["reason"], "memory");
    assert_eq!(answers[2]["verdict"], "satisfiable");
}

#[test]
fn an_answer_comes_before_the_next_request_is_sent() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(MSO, &["batch"]).spawn().unwrap();
    let mut requests = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for _ in 0..3 {
        writeln!(requests, "{GOOD}").unwrap();
        assert_eq!(answer(&answers.next().unwrap().unwrap())["id"], "good");
    }
    drop(requests);
    assert!(child.wait().unwrap().success());
}

#[test]
fn utf16_is_answered_line_by_line() {
    // U+010A and U+0A41 each have the byte of a line end.
    let request = r#"{"id":"Ċੁ𝔸","formula":"true"}"#;
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["\u{FEFF}", "\u{FEFF}\r\n"] {
            let encoded = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(to_bytes));
            let sandbox = Sandbox::new();
            let mut child = sandbox.command(MSO, &["batch"]).spawn().unwrap();
            let mut requests = child.stdin.take().unwrap();
            let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
            let mut ask = |line: &[u8]| {
                requests.write_all(line).unwrap();
                answer(&answers.next().unwrap().unwrap())
            };
            assert_eq!(ask(&encoded(&format!("{mark}{request}\r\n")))["id"], "Ċੁ𝔸");
            let damaged = [encoded("{"), to_bytes(0xD800).into(), encoded("\n")].concat();
            let message = "the request is not UTF-8 or UTF-16 at column 2";
            assert_eq!(ask(&damaged)["error"]["message"], message);
            assert_eq!(ask(&encoded(&format!("{GOOD}\n")))["verdict"], "valid");
            drop(requests);
            assert!(child.wait().unwrap().success());
        }
    }
}

#[test]
fn bytes_that_are_not_text_spoil_only_their_request() {
    let valid = "{\"id\":\"\u{FFFD}\",\"formula\":\"true\"}\n";
    let requests = [b"{\"id\":\"\xE9\"}\n{\0}\0\n", valid.as_bytes()].concat();
    let output = Sandbox::new().feed(&["batch"], &requests).exits(0).stdout;
    let answers = Vec::from_iter(output.lines().map(answer));
    assert_eq!(answers[0]["error"]["message"], "the request is not UTF-8 or UTF-16 at column 8");
    assert!(answers[1]["error"]["message"].as_str().unwrap().contains("byte-order mark"));
    assert_eq!(answers[2]["id"], "\u{FFFD}");
}

#[test]
fn a_line_beyond_the_memory_limit_is_unknown() {
    let lines = format!("{{\"id\":12,\"formula\":\"true{}\"}}\n{GOOD}", " ".repeat(48 << 20));
    let run = Sandbox::new().feed(&["batch", "--max-memory", "32M"], lines.as_bytes());
    let answers = run.exits(0).answers();
    assert!(answers[0]["id"] == 12 && answers[0]["reason"] == "memory", "{answers:?}");
    assert_eq!(answers[1]["verdict"], "valid");
}

#[test]
fn a_long_formula_keeps_its_escapes() {
    let (written, title) = (r"\ud835\udd38\\é".repeat(5000), r"𝔸\é".repeat(5000));
    let line = |shift| format!(r#"{{"formula":"{:shift$}true; verify \"{written}\" true"}}"#, "");
    let lines = Vec::from_iter((0..16).map(line)).join("\n");
    let answers = Sandbox::new().feed(&["batch"], lines.as_bytes()).answers();
    assert_eq!(answers.iter().filter(|answer| answer["verify"][0]["name"] == title).count(), 16);
}
