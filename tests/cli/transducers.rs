//! `mso transducer`.

use serde_json::json;

use crate::support::{Run, Sandbox};

const DIGITS: &str =
    "input char; output u8; start s; end s; s -> s if x in '0'..='9' || x == 'é' emit x - '0';";
const SMALL: &str = "input u8; output u16; start s; end s; s -> s if x != 7 emit x * 1000;";

/// It has the examples.
pub fn sandbox() -> Sandbox {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/formulas/transducers");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    let sandbox = Sandbox::new().with("digits.st", DIGITS).with("small.st", SMALL);
    files.fold(sandbox, |all, file| {
        all.with(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap())
    })
}

fn ask(sandbox: &Sandbox, line: &str, input: impl AsRef<[u8]>) -> Run {
    sandbox.feed(&Vec::from_iter(["transducer"].into_iter().chain(line.split(' '))), input.as_ref())
}

#[test]
fn run_streams_and_says_where_it_stopped() {
    let sandbox = sandbox();
    assert_eq!(ask(&sandbox, "run digits.st small.st", "120").exits(0).stdout, "1000\n2000\n0\n");
    // The later stage stops at the earlier letter, far into the stream.
    let input = format!("é{}7x", "0".repeat(100_000));
    let run = ask(&sandbox, "run digits.st small.st", input).exits(1);
    assert_eq!(run.stdout.lines().count(), 100_001);
    run.complains("rejected at offset 100001 (byte 100002): the state `s` of `small.st` has no transition for 7");
    ask(&sandbox, "run base64-decode.st", "QQ")
        .exits(1)
        .complains("offset 2")
        .complains("no `end`");
}

#[test]
fn run_refuses_what_is_not_of_the_type() {
    let sandbox = sandbox();
    let run =
        ask(&sandbox, "run html-escape.st", b"<\xc3").exits(2).complains("not UTF-8 at byte 1");
    assert_eq!(run.stdout, "&lt;");
    assert_eq!(ask(&sandbox, "run little-endian.st", " 16961\r\n\t17475").exits(0).stdout, "ABCD");
    ask(&sandbox, "run little-endian.st", "65 65536").exits(2).complains("no `u16` at byte 3");
    ask(&sandbox, "run little-endian.st", "65 -1").exits(2).complains("no `u16` at byte 3");
    ask(&sandbox, "run small.st digits.st", "")
        .exits(2)
        .complains("`small.st` emits `u16`, but `digits.st` reads `char`");
    ask(&sandbox, "run -", DIGITS).exits(2).complains("only once");
}

#[test]
fn run_names_an_overlap() {
    let text = "input u8; output u8; start s; end s;\ns -> s if x <= 'b';\ns -> s if x >= 'b';";
    let run = ask(&Sandbox::new().with("a.st", text), "run a.st", "acb").exits(2);
    run.complains("overlap: both apply to 'b', at offset 2")
        .complains("a.st:3:1")
        .complains("the other is at a.st:2:1");
}

#[test]
fn the_json_of_minimize_says_what_was_left_undecided() {
    let text = "input u32; output u1; register a: u32 = 0; start s; end u;
        s -> t set a = x; t -> u if a * x == 1000003 * 1009 && a > 1 && x > 1;";
    let answer = ask(&sandbox(), "minimize - --json", text).exits(0).stdout;
    assert!(answer.contains(r#""warning":"some terms are too hard for diagrams"#), "{answer}");
}

#[test]
fn minimize_writes_what_reads_back() {
    let sandbox = sandbox();
    let run = ask(&sandbox, "minimize smileyfy.st unsmileyfy.st --json -o both.st", "").exits(0);
    let answer: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(answer, json!({"fused": 3, "states": 1, "transducer": sandbox.read("both.st")}));
    assert_eq!(ask(&sandbox, "equiv both.st unsmileyfy.st", "").exits(0).stdout, "equivalent\n");
    ask(&sandbox, "minimize smileyfy.st -o picture.svg", "").exits(0);
    assert!(sandbox.read("picture.svg").starts_with("<svg"));
    assert!(
        ask(&sandbox, "minimize - --format dot", DIGITS).exits(0).stdout.starts_with("digraph")
    );
    ask(&sandbox, "minimize both.st -o both.st", "").exits(2).complains("also an input");
    assert_eq!(
        ask(&sandbox, "minimize no-markup.mso --json", "").exits(2).json()["verdict"],
        "error"
    );
}

#[test]
fn claims_answer_in_json() {
    let sandbox = sandbox().with("other.st", SMALL.replace("!= 7", "!= 7 && x != 200"));
    let answer = ask(&sandbox, "equiv other.st small.st --json", "").exits(1).json();
    let witness = json!({"input": [200], "output": null, "other_output": [200_000 % 65_536]});
    assert_eq!(
        answer,
        json!({"file": "other.st", "name": null, "answer": false, "witness": witness})
    );
    let answer =
        ask(&sandbox, "check strip-parents.st --output no-parents.mso --json", "").exits(1).json();
    assert_eq!(answer["witness"], json!({"input": "..././", "output": "../"}));
    let line = "check strip-parents.st --output no-parents.mso --input no-parents.mso --json";
    let answer = ask(&sandbox, line, "").exits(0).json();
    assert_eq!((&answer["answer"], &answer["witness"]), (&json!(true), &json!(null)));
}

#[test]
fn huffman_writes_both_directions() {
    let sandbox = Sandbox::new().with("text", "aaaabbc");
    ask(&sandbox, "huffman text --encoder -o in.st", "").exits(0);
    ask(&sandbox, "huffman - --decoder -o out.st", "aaaabbc").exits(0);
    assert_eq!(ask(&sandbox, "huffman -e aaaabbc --encoder", "").stdout, sandbox.read("in.st"));
    assert_eq!(ask(&sandbox, "run in.st", "abc").stdout.lines().count(), 5);
    assert_eq!(ask(&sandbox, "run in.st out.st", "cab").exits(0).stdout, "cab");
    ask(&sandbox, "huffman text", "").exits(2);
    ask(&sandbox, "huffman - --encoder", "").exits(2).complains("empty");
}

#[test]
fn files_are_read_as_editors_save_them() {
    let text = "# Größe\r\ninput char;\routput\u{a0}char;\r\nstart s emit \"é\";\r\nend s";
    let utf16 = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let latin1 = [b"# Gr\xf6\xdfe", &text.as_bytes()[9..]].concat();
    for saved in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        assert_eq!(ask(&Sandbox::new().with("a.st", saved), "run a.st", "").exits(0).stdout, "é");
    }
}

#[test]
fn a_search_without_end_stops_at_the_limit() {
    let counter =
        "input u8; output u64; register n: u64 = 0; start s; end s emit n; s -> s set n = n + 1;";
    let sandbox =
        Sandbox::new().with("a.st", counter).with("b.st", counter.replace("n: u64", "n: u60"));
    let answer = ask(&sandbox, "equiv a.st b.st --timeout 0.3 --json", "").exits(3).json();
    assert_eq!((&answer["verdict"], &answer["reason"]), (&json!("unknown"), &json!("timeout")));
}

/// The stand-in for `z3` notes its process, answers echoes, and does `on_question` at `check-sat`.
#[cfg(target_os = "linux")]
#[test]
fn a_failing_solver_gives_no_verdict_and_leaves_no_process() {
    let product = |term: &str| {
        format!(
            "input u32; output u32; register a: u32 = 0; start s; end s; s -> s emit {term} set a = x;"
        )
    };
    let sandbox =
        Sandbox::new().with("a.st", product("(a + 1) * x")).with("b.st", product("a * x + x"));
    let ask = "PATH=$PWD/bin \"$0\" transducer equiv a.st b.st --solver z3 --timeout";
    sandbox.shell(&format!("{ask} 60")).exits(2).complains("the solver `z3` was not found");
    let failures = [
        ("exit", 60, "ended without an answer"),
        ("echo unknown", 60, "answered `unknown`"),
        ("echo maybe", 60, "makes no sense: maybe"),
        ("echo sat", 60, "makes no sense"),
        ("echo '(error \"out of memory\")'; exit", 60, "reports: out of memory"),
        ("while :; do :; done", 2, "the time limit was reached"),
    ];
    for (on_question, seconds, complaint) in failures {
        let script = format!(
            "#!/bin/sh\necho $$ >pid\nwhile read -r line; do case $line in\n\
             *check-sat*) {on_question};;\n*echo*) line=${{line#*\\\"}}; echo \"${{line%\\\"*}}\";;\nesac; done"
        );
        let install = format!("mkdir -p bin; cat >bin/z3 <<'END'\n{script}\nEND\nchmod +x bin/z3");
        let run =
            sandbox.shell(&format!("{install}; {ask} {seconds}")).exits(3).complains(complaint);
        assert_eq!(run.stdout, "unknown\n");
        assert!(
            !std::path::Path::new("/proc").join(sandbox.read("pid").trim()).exists(),
            "{on_question}"
        );
    }
}

/// The pipe into `cat` only ends once no process is left to write to it.
#[cfg(target_os = "linux")]
#[test]
fn a_solver_behind_a_wrapper_does_not_outlive_a_killed_command() {
    let sandbox = Sandbox::new()
        .with("a.st", "input u8; output u8; start s; end s;")
        .with("bin/z3", "#!/bin/sh\n(echo >started; sleep 30; echo outlived >&3)\n:");
    let script = "chmod +x bin/z3; mkfifo started
        { PATH=$PWD/bin:$PATH \"$0\" transducer minimize a.st --solver z3 3>&1 &
          read _ <started; sleep 1; kill -KILL $!; } | cat";
    assert_eq!(sandbox.shell(script).exits(0).stdout, "");
}

#[test]
fn a_long_output_keeps_the_memory_limit() {
    let text = "a".repeat(4_000_000);
    let rules = format!("input char; output char; start s; end s; s -> s emit \"{text}\";");
    let sandbox = Sandbox::new().with("long.st", rules);
    assert!(ask(&sandbox, "run --max-memory 64M long.st", "xy").exits(0).stdout == text.repeat(2));
    ask(&sandbox, "run --max-memory 20M long.st", "xy").exits(3);
}
