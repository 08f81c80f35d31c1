//! Files as editors save them.

use super::describe;
use crate::budget::Budget;
use crate::syntax::read_text;
use crate::syntax::reading::PIECE;

const TEXT: &str = "var1 x; # café 𝔸\r\nx ≥ 1;";

fn decoded(bytes: impl Into<Vec<u8>>) -> Result<String, String> {
    read_text("test", &*bytes.into(), &Budget::unlimited()).map_err(|error| describe(&error))
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn unicode_with_and_without_a_byte_order_mark() {
    for text in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
        assert_eq!(decoded(utf16(&text, u16::to_le_bytes)).unwrap(), TEXT);
        assert_eq!(decoded(utf16(&text, u16::to_be_bytes)).unwrap(), TEXT);
        assert_eq!(decoded(text).unwrap(), TEXT);
    }
    assert_eq!(decoded(utf16("a", u16::to_le_bytes)).unwrap(), "a");
    assert_eq!(decoded("").unwrap(), "");
}

#[test]
fn unmarked_utf16_may_start_with_a_comment_in_another_script() {
    let text = format!("# {}\ntrue;", "一个公式 ".repeat(30));
    assert_eq!(decoded(utf16(&text, u16::to_le_bytes)).unwrap(), text);
    assert_eq!(decoded(utf16(&text, u16::to_be_bytes)).unwrap(), text);
}

#[test]
fn legacy_bytes_in_comments() {
    assert_eq!(
        decoded(b"# caf\xE9\na /* \x93\"\n\xE9*/ #\xE9").unwrap(),
        "# café\na /* “\"\né*/ #é"
    );
    assert_eq!(decoded(b"a \xE2\x88\xA7 b # \xE9").unwrap(), "a ∧ b # é");
}

#[test]
fn legacy_bytes_elsewhere_are_not_guessed_at() {
    for (bytes, start) in [
        (&b"# \xE9\r\xACa"[..], "test:2:1: the byte 0xAC"),
        (b"p(\"#\xE9\")", "test:1:5: the byte 0xE9"),
        (b"/* */\xA0", "test:1:6: the byte 0xA0"),
    ] {
        let error = decoded(bytes).unwrap_err();
        assert!(error.starts_with(start) && error.contains("save the file as UTF-8"), "{error}");
    }
}

#[test]
fn damaged_utf16() {
    for bytes in [&b"\xFF\xFEa\0\n\0b"[..], b"\xFF\xFEa\0\n\0\0\xD8b\0"] {
        assert!(decoded(bytes).unwrap_err().starts_with("test:2:1: the file is UTF-16, but"));
    }
}

#[test]
fn binary_files() {
    for bytes in [&b"\x7FELF\x02\x01\x01\0\0\0\0\0"[..], &[0; 64], b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"]
    {
        assert!(decoded(bytes).unwrap_err().contains("binary file"));
    }
}

#[test]
fn a_character_may_straddle_two_pieces() {
    for short_by in 0..12 {
        let text = format!("{}#é𝔸∧é", " ".repeat(PIECE - short_by));
        assert_eq!(decoded(text.clone()).unwrap(), text);
        let legacy = [text.as_bytes(), b"\xE9\xE2\x88"].concat();
        assert_eq!(decoded(legacy).unwrap(), format!("{text}éâˆ"));
        let text = &text[PIECE / 2..];
        assert_eq!(decoded(utf16(text, u16::to_be_bytes)).unwrap(), text);
    }
}
