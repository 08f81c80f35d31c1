//! Files as people save and paste them.

use crate::support::{Sandbox, mso};

const PLAIN: &str = "# a comment\nvar2 P;\nvar1 x;\nx in P & x > 2;\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_answer() {
    let expected = mso(&["check", "-e", PLAIN]).exits(0).stdout;
    let marked = format!("\u{FEFF}{PLAIN}");
    for (form, bytes) in [
        ("byte-order mark", marked.clone().into_bytes()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CRLF", PLAIN.replace('\n', "\r\n").into()),
        ("CR", PLAIN.replace('\n', "\r").into()),
        ("Latin-1", [b"# caf\xe9\n", PLAIN.as_bytes()].concat()),
        ("no-break spaces", PLAIN.replace(' ', "\u{A0}").into()),
        ("no last newline", PLAIN.trim_end().into()),
        ("no last semicolon", PLAIN.trim_end_matches([';', '\n']).into()),
    ] {
        let sandbox = Sandbox::new().with("a.mso", &bytes);
        assert_eq!(sandbox.run(&["check", "a.mso"]).stdout, expected, "{form} in a file");
        assert_eq!(sandbox.feed(&["check", "-"], &bytes).stdout, expected, "{form} in a pipe");
    }
}

/// The text with `bytes` in the place of its `?`.
fn spliced(text: &str, bytes: &[u8]) -> Vec<u8> {
    Vec::from_iter(text.split('?').map(str::as_bytes)).join(bytes)
}

const TRANSDUCER: &str = "input char; output char; start A; end A;\n";

#[test]
fn a_byte_that_is_not_utf8_is_an_error_outside_comments() {
    let rule = |rest| format!("{TRANSDUCER}A -> A emit {rest};");
    let spot = &["sat", "--dialect", "spot"][..];
    let transducer = &["transducer", "minimize"][..];
    for (command, file, text, place) in [
        (&["check"][..], "a.mso", "# ?\r/* ? */ ?true;", "2:9"),
        (&["check"], "a.mso", "verify \"#?\" true;", "1:10"),
        (&["sat"], "a.ltlf", "# ?\nF caf?", "2:6"),
        (&["sat"], "a.ltlf", "F \"caf?\"", "1:7"),
        (spot, "a.ltlf", "/* ? */ F caf?", "1:14"),
        (transducer, "a.st", &rule("?"), "2:13"),
        (transducer, "a.st", &rule("'?'"), "2:14"),
        (transducer, "a.st", &rule("\"a?\""), "2:15"),
        (&["minimize"], "a.json", "{\"format\":\n\"?\"}", "2:2"),
    ] {
        let sandbox = Sandbox::new().with(file, spliced(text, b"\xE9"));
        let run = sandbox.run(&[command, &[file]].concat()).exits(2);
        run.complains("not valid UTF-8").complains(&format!("{file}:{place}"));
    }
}

#[test]
fn a_valid_file_may_have_the_replacement_character() {
    let transducer = format!("{TRANSDUCER}A -> A emit \"?\";");
    for (command, file, text) in [
        (&["check"][..], "a.mso", "verify \"?\" true;"),
        (&["sat"], "a.ltlf", "F \"?\""),
        (&["transducer", "minimize"], "a.st", &transducer),
    ] {
        let sandbox = Sandbox::new().with(file, spliced(text, "\u{FFFD}".as_bytes()));
        sandbox.run(&[command, &[file]].concat()).exits(0);
    }
}

#[test]
fn signs_from_a_paper_mean_what_they_say() {
    for (pasted, typed) in [
        ("¬a ∧ b ∨ x ∈ P", "~a & b | x in P"),
        ("(a → b) ↔ x ∉ P", "(a => b) <=> x notin P"),
        ("(a ⇒ b) ⇔ P ⊆ Q", "(a => b) <=> P sub Q"),
        ("P ∪ {x} ≠ Q & P ∩ Q = ∅", "P union {x} ~= Q & P inter Q = empty"),
        ("x ≤ 4 & x ≥ 2", "x <= 4 & x >= 2"),
    ] {
        let [pasted, typed] =
            [pasted, typed].map(|it| format!("var0 a, b; var1 x; var2 P, Q; {it};"));
        mso(&["equiv", "-e", &pasted, "-e", &typed]).exits(0);
    }
}

#[test]
fn other_notations_are_told_what_to_write() {
    for (text, advice) in [
        ("forall x: x = x;", "`all1"),
        ("exists x: x = x;", "`ex1"),
        ("∀x: x = x;", "`all1"),
        ("true && true;", "write `&`"),
        ("1 != 2;", "write `~=`"),
        ("true -> true;", "write `=>`"),
        ("EX1 x: x = x;", "write `ex1`"),
        ("verify “title” true;", "straight double quotes"),
    ] {
        mso(&["check", "-e", text]).exits(2).complains(advice);
    }
}

#[test]
fn an_empty_file_is_an_error() {
    for text in ["", "\n", "# only a comment\n", "\u{FEFF}"] {
        Sandbox::new()
            .with("a.mso", text)
            .run(&["valid", "a.mso"])
            .exits(2)
            .complains("no formula");
    }
}

#[test]
fn a_binary_file_is_an_error() {
    Sandbox::new().feed(&["check", "-"], b"\x7fELF\x02\x01\0\0\0\0").exits(2).complains("binary");
}

#[test]
fn wide_characters_take_two_columns() {
    let table = mso(&["sat", "--table", "--logic", "ltlf", "-e", "\"請求\" & !paid"]).stdout;
    assert!(table.contains("    請求  1\n    paid  .\n"), "{table}");
    let refusal = Sandbox::new().with("a.mso", "/* 請求 */ ?").run(&["mona", "a.mso"]).stdout;
    assert!(refusal.contains("  /* 請求 */ ?\n             ^\n"), "{refusal}");
}
