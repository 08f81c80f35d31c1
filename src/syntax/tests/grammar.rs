//! What parses, and to which tree.

use super::parsed;

#[track_caller]
fn assert_trees(cases: &[(&str, &str)]) {
    for (text, tree) in cases {
        assert_eq!(parsed(text).unwrap_or_else(|error| panic!("{text}: {error}")), *tree);
    }
}

#[test]
fn connectives_bind_as_in_mona() {
    assert_trees(&[
        ("a | b & ~c", "(a | (b & (~c)))"),
        ("a & b & c | d | e", "((a & b & c) | d | e)"),
        ("(a & b) & c", "((a & b) & c)"),
        ("a => b => c <=> a <=> b", "((a => (b => c)) <=> (a <=> b))"),
        ("a | b => c", "((a | b) => c)"),
        ("~x = 0", "(~(x Equal 0))"),
        ("~~x in P & Q sub P", "((~(~(x In P))) & (Q Sub P))"),
    ]);
}

#[test]
fn bodies_reach_as_far_right_as_they_can() {
    assert_trees(&[
        ("a & ex0 c: c | b <=> a", "(a & (Exists var0 c: ((c | b) <=> a)))"),
        ("~ all2 P: a | b", "(~(All var2 P: (a | b)))"),
        ("a | b & ~ex1 x: c => d", "(a | (b & (~(Exists var1 x: (c => d)))))"),
        ("(ex1 x: a) & b", "((Exists var1 x: a) & b)"),
        ("a & let1 c = 0 in a | b", "(a & (let1 c = 0 in (a | b)))"),
    ]);
}

#[test]
fn the_first_in_ends_the_values_of_a_let() {
    assert_trees(&[
        ("let1 a = x in a in P", "(let1 a = x in (a In P))"),
        ("let1 a = max P, b = x + 1 in c", "(let1 a = (max P), b = (x Add 1) in c)"),
        ("let0 a = x = 0 in a", "(let0 a = (x Equal 0) in a)"),
        ("let0 a = (x in P), b = c & d in a", "(let0 a = (x In P), b = (c & d) in a)"),
    ]);
}

#[test]
fn a_restriction_belongs_to_one_variable() {
    assert_trees(&[
        ("var1 x, y where a & b, z", "var1 x, var1 y where (a & b), var1 z"),
        ("ex1 x where ex1 y: a, z: b", "(Exists var1 x where (Exists var1 y: a), var1 z: b)"),
        (
            "pred p(var1 x, y where a, var2 P, Q) = b",
            "pred p(var1 x, var1 y where a, var2 P, var2 Q) = b",
        ),
    ]);
}

#[test]
fn terms_bind_as_in_mona() {
    assert_trees(&[
        (r"A union B inter C \ D + 1", "(A Union (B Intersection (C Difference (D Add 1))))"),
        (r"A \ B \ C", "((A Difference B) Difference C)"),
        ("max P + 1", "(max (P Add 1))"),
        ("min P union Q < max P", "((min (P Union Q)) Less (max P))"),
        ("x - 1 - 2 * 3 / 4", "((x Subtract 1) Subtract ((2 Multiply 3) Divide 4))"),
        ("x + -1 * 2", "(x Add ((-1) Multiply 2))"),
        ("x<-1", "(x Less (-1))"),
        ("x + 2 * 3 % y", "(x + (2 Multiply 3) % y)"),
        ("x + 1 - 2 % y + 3", "(((x Add 1) - 2 % y) Add 3)"),
        ("x + 1 % max P + 1", "(x + 1 % (max (P Add 1)))"),
    ]);
}

#[test]
fn sets() {
    assert_trees(&[
        ("empty(P) & P = empty & P = {}", "(empty(P) & (P Equal {}) & (P Equal {}))"),
        ("{0, x, 3,...,y, 7 , ... , 9}", "{0, x, 3,...,y, 7,...,9}"),
        ("pconst(1 + 2)", "bits((1 Add 2))"),
    ]);
}

#[test]
fn declarations() {
    for text in [
        "m2l-str; var0 a; var2 P; allpos P; lastpos x",
        "const n = 2147483647; assert a; execute export(\"f\", a)",
        "defaultwhere1(p) = a; defaultwhere2(P) = restrict(prefix(b))",
        "verify a; verify \"title\" p()",
        "import(\"f\"); import(\"f\", a -> b, c -> d)",
        "cover \"title\" cover",
        "alphabet {a, b}; alphabet ascii",
        r#"letter(x, "[a-z#]\"); matches("\x22/*")"#,
    ] {
        assert_trees(&[(text, text)]);
    }
    assert_trees(&[
        ("ws1s; pred p = a; macro m() = b;", "pred p() = a; macro m() = b"),
        ("universe u, v: 01; true;", "(for trees); true"),
    ]);
}

#[test]
fn names() {
    for name in
        "alphabet cover letter matches ascii unicode forall and m2l 1x 2' $ @a_ ex10".split(' ')
    {
        let text = format!("var1 {name}; {name}; {name}({name})");
        assert_trees(&[(&text, &text)]);
    }
    assert_trees(&[("m2l-s = 007", "((m2l Subtract s) Equal 7)"), ("var1 pconst", "var1 pconst")]);
}

#[test]
fn comments_and_spaces() {
    assert_trees(&[
        ("a # one\r& b # two\r\n& /* # /* \n **/ c # three", "(a & b & c)"),
        ("4//* half */2", "(4 Divide 2)"),
        ("\u{FEFF}a\u{A0}&\u{2009}\u{200B}b\u{3000}\u{C};", "(a & b)"),
    ]);
}

#[test]
fn signs_from_papers() {
    assert_eq!(
        parsed("¬a ∧ b ∨ c → d ⇒ e ↔ f ⇔ x ∈ A ∪ B ∩ ∅; x ∉ A; A ⊆ B; x ≤ y; x ≥ y; x ≠ y")
            .unwrap(),
        parsed(
            "~a & b | c => d => e <=> f <=> x in A union B inter empty;
             x notin A; A sub B; x <= y; x >= y; x ~= y"
        )
        .unwrap()
    );
}
