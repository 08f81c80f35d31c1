//! Files as editors save them.

use super::describe;
use crate::limits::Budget;
use crate::syntax::limits::PIECE;
use crate::syntax::read_text;

const TEXT: &str = "var1 x; # café 𝔸 \u{FFFD}\r\nx ≥ 1;";

fn decoded(bytes: impl Into<Vec<u8>>) -> Result<String, String> {
    let text = read_text("test", &*bytes.into(), &Budget::unlimited());
    text.and_then(|text| text.undamaged("test")).map_err(|error| describe(&error))
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn a_byte_order_mark_names_the_encoding() {
    let marked = format!("\u{FEFF}{TEXT}");
    assert_eq!(decoded(utf16(&marked, u16::to_le_bytes)).unwrap(), TEXT);
    assert_eq!(decoded(utf16(&marked, u16::to_be_bytes)).unwrap(), TEXT);
    assert_eq!(decoded(marked).unwrap(), TEXT);
    assert_eq!(decoded(TEXT).unwrap(), TEXT);
    assert_eq!(decoded("").unwrap(), "");
}

#[test]
fn utf16_without_a_mark_is_told_what_to_do() {
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let error = decoded(utf16(TEXT, to_bytes)).unwrap_err();
        assert!(error.contains("UTF-16 without") && error.contains("save it as UTF-8"), "{error}");
    }
}

#[test]
fn damaged_utf16() {
    for bytes in [&b"\xFF\xFEa\0\n\0b"[..], b"\xFF\xFEa\0\n\0\0\xD8b\0"] {
        let error = decoded(bytes).unwrap_err();
        assert!(error.starts_with("test:2:1: the bytes here are not valid UTF-16LE"), "{error}");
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
        let cut_off = [text.as_bytes(), b"\xE2\x88"].concat();
        assert!(decoded(cut_off).unwrap_err().contains("not valid UTF-8"));
        let text = &text[PIECE / 2..];
        assert_eq!(decoded(utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)).unwrap(), text);
    }
}
