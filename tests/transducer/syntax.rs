//! What `.st` files may say, and the errors for what they may not.

use mso::Format;
use mso::transducer::Transducer;

use crate::{example, letters, options, parse};

const HEAD: &str = "input char; output char; register count: u8 = 0; start s;\n";

/// A second line, its column, and parts of the message and of the help.
const MISTAKES: &[(&str, usize, &str, &str)] = &[
    ("s -> s emit x\nend s;", 14, "missing `;`", "ends with"),
    ("s -> s emit x s", 15, "expected an operator, `,`, `set` or `;`, found `s`", ""),
    ("s -> s if x = 'a';", 13, "found `=`", "`==`"),
    ("s -> s if 1 < x < 3;", 17, "found `<`", "chained"),
    ("s -> s if x > 1 and x < 3;", 17, "`and` is not part", "`&&`"),
    ("s -> s if not x > 1;", 11, "`not` is not part", "`!`"),
    ("s -> s if x == \"a\";", 16, "found a string", "`'a'`"),
    ("s -> s if x & 1;", 11, "a condition is needed", "!= 0"),
    ("s -> s if x in 'a';", 19, "expected", "..="),
    ("s -> s emit x if x > 1;", 15, "found `if`", "in this order"),
    ("s -> s emit if x > 1 { x };", 27, "expected `else`", "needs its `else`"),
    ("s -> s emit (x + 1;", 13, "`(` is never closed", ""),
    ("s -> s emit \"abc;", 13, "is never closed", "same line"),
    ("s -> s emit 'ab';", 13, "exactly one character", "double quotes"),
    ("s -> s emit '\\q';", 13, "`\\q` is no escape", "the escapes"),
    ("s -> s emit '\\u{d800}';", 13, "names no character", ""),
    ("s -> s emit 0x1g;", 13, "not a number", "0x3f"),
    ("s -> s emit 18446744073709551616;", 13, "more than 64 bits", ""),
    ("s -> s emit “a”;", 13, "not part of the language", "straight"),
    ("s -> s emit cuont;", 13, "`cuont` is not declared", "did you mean `count`"),
    ("end s emit n; let n = 1;", 12, "before the end of its `let`", "move"),
    ("s -> s if x in 'a'..;", 21, "expected a term", "..="),
    ("s -> s set x = 1;", 12, "`x` is no register", ""),
    ("let c = count; s -> s set c = 1;", 27, "`c` is no register", ""),
    ("s -> s set count = 1, count = 2;", 23, "set twice", "at once"),
    ("s -> s set count += 1;", 18, "expected `=`", "set r = r + 1"),
    ("end s emit 1 + x;", 16, "`end` has no letter", "register"),
    ("let y = x + 1; end s if y > 1;", 25, "`end` has no letter", ""),
    ("end s set count = 1;", 7, "found `set`", "finalizer"),
    ("s => s;", 3, "expected `->`", ""),
    ("final s;", 7, "expected `->` after the state `final`", "`end`"),
    ("// comment", 1, "`//` is not part", "`#`"),
    ("end s;;", 7, "expected a declaration", "extra"),
    ("start t;", 1, "`start` is declared twice", "line 1"),
    ("version 1;", 1, "must come first", ""),
    ("register r: u65 = 0;", 13, "not a type", "`u1` to `u64`"),
    ("register r: u8;", 15, "expected `=`", "register count"),
    ("register r: u8 = count;", 18, "must be a constant", ""),
    ("register x: u8 = 0;", 10, "`x` is the letter", ""),
    ("register count: u8 = 0;", 10, "declared twice", ""),
    ("s -> é;", 6, "unexpected character `é`", "ASCII"),
];

#[test]
fn a_mistake_is_named_at_its_place() {
    for &(line, column, message, help) in MISTAKES {
        let error = Transducer::parse(&format!("{HEAD}{line}"), &options()).expect_err(line);
        let found = error.diagnostic();
        assert_eq!(
            found.place.as_ref().map(|it| (it.line, it.column)),
            Some((2, column)),
            "{line}: {found:?}"
        );
        assert!(found.message.contains(message), "{line}: {found:?}");
        assert!(found.help.as_deref().unwrap_or("").contains(help), "{line}: {found:?}");
    }
}

#[test]
fn a_file_needs_its_types_a_start_and_a_known_version() {
    let error = |text: &str| Transducer::parse(text, &options()).unwrap_err().to_string();
    assert_eq!(error(""), "<text>:1:1: the transducer has no `input`");
    assert_eq!(error("input u8; output u8;"), "<text>:1:1: the transducer has no `start`");
    assert_eq!(error("version 2; @"), "<text>:1:9: this version of the format is not known");
}

#[test]
fn slips_get_warnings() {
    let text = "input u8; output u8; register r: u2 = 5; start s; s -> tpyo emit \"☺\";";
    let warnings = Vec::from_iter(parse(text).warnings().iter().map(|it| it.to_string()));
    let expected = [
        "<text>:1:39: 5 is no `u2`, and is cut to 1",
        "<text>:1:66: a character is cut to fit `u8`",
        "<text>:1:56: the state `tpyo` has no transition and no `end`",
    ];
    assert_eq!(warnings, expected);
}

#[test]
fn states_may_have_any_name_and_declarations_any_order() {
    let text =
        "end end emit start; start start; start -> in emit '#', \"\\\"#;\" set start = x; # comment
        in -> 0; 0 -> end; register start: char = 'a'; output char; input char";
    for made in [parse(text), parse(&parse(text).to_string())] {
        assert_eq!(made.apply(&letters("xyz"), &options()).unwrap(), Some(letters("#\"#;x")));
    }
}

#[test]
fn every_cut_of_a_file_is_read_or_refused() {
    let text = include_str!("../../formulas/transducers/csv-column.st");
    let results = (0..text.len()).map(|at| Transducer::parse(&text[..at], &options()));
    let errors = Vec::from_iter(results.filter_map(Result::err));
    assert!(errors.len() > 500 && errors.iter().all(|error| error.diagnostic().place.is_some()));
}

#[test]
fn what_is_written_is_easy_to_read() {
    let expected = "version 1;\ninput char;\noutput u16;\n\nstart s;\n
s -> s if x < '𐀀' emit x;
s -> s if x >= '𐀀' emit ((x - '𐀀') >> 10) | 0xd800, (x & 0x3ff) | 0xdc00;
end s;\n";
    assert_eq!(example("utf16-encode").to_string(), expected);
}

#[test]
fn text_in_a_picture_stays_text() {
    let drawn = |format| {
        let mut bytes = Vec::new();
        example("html-escape").write(format, &mut bytes).map(|()| String::from_utf8(bytes).unwrap())
    };
    assert!(drawn(Format::Dot).unwrap().contains(r#"if x == '\"' emit \"&amp;quot;\"\l"#));
    assert!(drawn(Format::Svg).unwrap().contains(">if x == '&lt;' emit \"&amp;lt;\"</text>"));
    assert!(drawn(Format::Mona).is_err());
}
