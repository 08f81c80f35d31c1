//! Where each mistake is reported, and what the user is told.

use super::{describe, parsed};
use crate::syntax::misspelling_advice;

/// Each case is a text, the line and column of its error, and words of the message or help.
#[track_caller]
fn assert_errors(cases: &[(&str, &str, &str)]) {
    for (text, place, words) in cases {
        let error = describe(&parsed(text).expect_err(text));
        let is_right = error.starts_with(&format!("test:{place}: ")) && error.contains(words);
        assert!(is_right, "{text:?} gives {error}");
    }
}

#[test]
fn a_missing_semicolon_is_reported_where_it_belongs() {
    assert_errors(&[
        ("var1 x\nx = 0;", "1:7", "missing `;`"),
        ("var1 x # comment\r\n\r\nvar2 P;", "1:7", "missing `;`"),
        ("var1 x var2 P;", "1:7", "missing `;`"),
        ("ws1s\nvar1 x;", "1:5", "missing `;`"),
        ("a;\nx = 0\n~b;", "2:6", "missing `;`"),
        ("var0 all;\nall\nx = 0;", "2:4", "missing `;`"),
    ]);
}

#[test]
fn unclosed_things_are_reported_where_they_open() {
    assert_errors(&[
        (
            "a & (b | (c)\n;",
            "1:5",
            "`(` is never closed; help: a `)` is missing before `;` in line 2",
        ),
        ("(a\nvar1 x;", "1:1", "`(` is never closed"),
        ("p(a, b", "1:2", "before the end of the file"),
        ("({1, 2)", "1:2", "`{` is never closed"),
        ("a & b);", "1:6", "`)` closes nothing"),
        ("a /* b", "1:3", "comment is never closed"),
        ("a /*/", "1:3", "comment is never closed"),
        ("verify \"a\nb\" c", "1:8", "string is never closed"),
    ]);
}

#[test]
fn quantifiers_need_their_colon() {
    assert_errors(&[
        ("ex1 x x = 0", "1:6", "expected `:`"),
        ("ex1 x, y. x = y", "1:9", "expected `:`"),
        ("all2 P where a\n(b)\n;", "2:4", "expected `:`"),
        ("ex1 x in P: a", "1:6", "`where`"),
    ]);
}

#[test]
fn keywords_are_not_names() {
    assert_errors(&[
        ("var1 min;", "1:6", "`min` is a keyword"),
        ("pred union = a", "1:6", "`union` is a keyword"),
        ("pred p(var1 x, in) = a", "1:16", "`in` is a keyword"),
        ("var1 root;", "1:6", "tree mode reserves it"),
        ("var1 x, var2 P;", "1:9", "`var1 x; var2 P;`"),
    ]);
}

#[test]
fn words_of_other_notations() {
    assert_errors(&[
        ("forall x: a", "1:1", "write `all1"),
        ("forall\n  x: a", "1:1", "write `all1"),
        ("forall(x): a", "1:1", "write `all1"),
        ("forall (x) (a)", "1:1", "write `all1"),
        ("a & exists x, y: b", "1:5", "write `ex1"),
        ("exists2 P: a", "1:1", "write `ex2`"),
        ("ex x: a", "1:1", "write `ex1"),
        ("EX1 x: a", "1:1", "write `ex1`"),
        ("All2 P: a", "1:1", "write `all2`"),
        ("a and b", "1:3", "write `&`"),
        ("a\nor b", "2:1", "write `|`"),
        ("not a", "1:1", "write `~`"),
        ("var x;", "1:1", "write `var1`"),
    ]);
}

#[test]
fn signs_of_other_notations() {
    assert_errors(&[
        ("∀x: a", "1:1", "write `all1"),
        ("¬∃x: a", "1:2", "write `ex1"),
        ("a && b", "1:3", "write `&`"),
        ("a || b", "1:3", "write `|`"),
        ("x != y", "1:3", "write `~=`"),
        ("!a", "1:1", "write `~`"),
        ("x == y", "1:3", "write `=`"),
        ("a -> b", "1:3", "write `=>`"),
        ("a <-> b", "1:3", "write `<=>`"),
        (r"a /\ b", "1:3", "write `&`"),
        ("// comment\na", "1:1", "starts with `#`"),
        ("a // comment", "1:3", "starts with `#`"),
        ("verify “title” a", "1:8", "straight double quotes"),
        ("include 'file'", "1:9", "double quotes"),
        ("x ~in P", "1:3", "write `notin`"),
    ]);
}

#[test]
fn relations_and_operators_of_other_notations() {
    assert_errors(&[
        ("x not in P", "1:3", "`not in` is not part of the language; help: write `notin`"),
        ("x NOT /* */ in P", "1:3", "write `notin`"),
        ("x !in P", "1:3", "write `notin`"),
        ("x ~ in(P)", "1:3", "write `notin`"),
        ("x not_in P", "1:3", "write `notin`"),
        ("x is not in P", "1:3", "`x notin P`"),
        ("x not = y", "1:3", "write `~=`"),
        ("P not sub Q", "1:3", "`~(P sub Q)`"),
        ("x !< y", "1:3", "`~(x < y)`"),
        ("P minus Q = R", "1:3", r"write `\`"),
        ("P cap Q = R", "1:3", "write `inter`"),
        ("var1 cap; a\ncap = 1", "1:12", "missing `;`"),
    ]);
}

#[test]
fn mistakes_about_trees() {
    assert_errors(&[
        ("x.left = y", "1:2", "`x.0` and `x.1`"),
        ("let1 [u] x = y in a", "1:6", "takes no list"),
        ("ws2s; var1 [] x", "1:13", "expected a name"),
        ("a ^ b", "1:3", "write `&`"),
        ("ws2s; /* \u{A0} */ a &\u{A0}b", "1:18", "U+00A0"),
    ]);
}

#[test]
fn other_mistakes() {
    assert_errors(&[
        ("", "1:1", "no formula"),
        (" # comment\n/* */", "1:1", "no formula"),
        ("ws1s;", "1:1", "no formula"),
        ("a; ws1s;", "1:4", "header must come first"),
        ("x = 2147483648", "1:5", "limit of 2147483647"),
        ("x = 99999999999999999999999", "1:5", "limit of 2147483647"),
        ("pred p(x) = a", "1:8", "needs a kind"),
        ("pconst(1, 2)", "1:1", "takes one integer"),
        ("x < y < z", "1:7", "cannot be chained"),
        ("x in P in Q", "1:8", "cannot be chained"),
        ("(x + 1) % y", "1:9", "`x + 1 % y`"),
        ("{1..3}", "1:3", "`{1,...,5}`"),
        ("{1,...3}", "1:7", "`{1,...,5}`"),
        ("a;;", "1:3", "extra `;`"),
        ("a &\n", "1:4", "expected a formula or a term, found the end of the file"),
        ("a & \"text\"", "1:5", "found a string"),
        ("x = 0 y", "1:7", "expected an operator or `;`, found `y`"),
        ("var1 x y", "1:8", "expected `,` or `;`, found `y`"),
        ("let1 x = 0;", "1:11", "`in`"),
        ("import(\"f\", -> b)", "1:13", "expected a name"),
        ("var1 é", "1:6", "ASCII letters"),
        ("a \u{1B}", "1:3", "unexpected character U+001B"),
    ]);
}

#[test]
fn advice_for_undeclared_names() {
    assert!(misspelling_advice("TRUE").unwrap().contains("`true`"));
    assert!(misspelling_advice("Exists").unwrap().contains("`ex1"));
    for name in ["", "x", "X", "true", "Root", "Alphabet", "X1", "É"] {
        assert_eq!(misspelling_advice(name), None, "{name}");
    }
}

/// Every sequence of three fragments parses or gets a located error.
#[test]
fn no_short_text_panics() {
    let fragments = [
        "a", "1", " ", "\r", "\"", "/", "*", "#", "(", ")", "{", ",", ".", ";", ":", "-", ">", "=",
        "é", "∀", "∧", "\u{A0}", "ex1 ", "not ", "m2l-", "include",
    ];
    for a in fragments {
        for b in fragments {
            for c in fragments {
                if let Err(error) = parsed(&[a, b, c].concat()) {
                    assert!(error.diagnostic().place.is_some(), "{a}{b}{c}");
                }
            }
        }
    }
}
