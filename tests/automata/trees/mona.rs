//! `mso mona` on trees. The layouts are those of MONA 1.4-18.

use super::LISTS;
use crate::output;

#[test]
fn verdicts_and_examples_of_each_query() {
    let program =
        r#"ws2s; var0 b; var1 x; b & x = root.1; verify "all" x = x; verify restrict(false);"#;
    let expected = "\
Main formula:
Free variables are: b, x

A counter-example is:
Booleans:
0X
Universe <univ>:
(X1,(),())
Universe <dummy>:
()

A satisfying example is:
Booleans:
1X
Universe <univ>:
(X0,(),(X1,(),()))
Universe <dummy>:
()

Formula all:
Formula is valid

Free variables are: b, x

A satisfying example is:
Booleans:
0X
Universe <univ>:
(X1,(),())
Universe <dummy>:
()

Formula <untitled>:
Formula is unsatisfiable
";
    assert_eq!(output("mona -q -", program), expected);
    assert!(output("mona -q -w -", program).ends_with(expected));
}

#[test]
fn universes_come_from_left_to_right() {
    let text = output(
        "mona -q -",
        "ws2s; universe u, v, w; var1 [u] x; var2 P; x = root(u).0 & P = {root(w)};",
    );
    assert!(
        text.ends_with(
            "Universe v:\n()\nUniverse w:\n(X1,(),())\nUniverse u:\n(00,(10,(),()),())\n"
        ),
        "{text}"
    );
}

#[test]
fn the_hidden_set_is_the_nodes_shown() {
    let text = output("mona -q -", "m2l-tree; ex1 x: x = root.1;");
    assert!(
        text.ends_with("Booleans:\n\nUniverse <univ>:\n(,(),(,(),()))\nUniverse <dummy>:\n()\n"),
        "{text}"
    );
}

#[test]
fn typed_values() {
    let program = format!(
        "{LISTS} var0 b where b;
        var1 x where x = succ(root(u), List, cons, tail), y where y = root(u).1;
        tree T where T = const_tree(root(u), List: cons(on, nil)), U where U = const_tree(x, List: nil);
        var2 P where P = {{root(u), y, x}};"
    );
    let expected = "\
Formula is valid
A satisfying example is:
 b = true
 x = u:cons.tail
 y = ?
 T = u:cons(on,nil)
 U = u:cons.tail.nil
 P = {u:,u:cons.tail}
";
    assert_eq!(output("mona -q -", &program), expected);
    assert!(
        output("mona -q -f -", &program).contains("\nBooleans:\n1XXXXX\nUniverse u:\n(X00101,(),(")
    );
}

#[test]
fn the_listing() {
    let expected = "\
Guide:
 <hat>: 0 -> (1,2)
 <univ>: 1 -> (1,1)
 <dummy>: 2 -> (2,2)


GTA for formula with free variables: P \n\
Accepting states: 1 \n\
Rejecting states: \n\
Don't-care states: 0 \n
State space 0 '<hat>' (size 2):
Initial state: 0
Transitions:
(0,0,X) -> 0
(1,0,X) -> 1

State space 1 '<univ>' (size 2):
Initial state: 0
Transitions:
(0,0,0) -> 0
(0,0,1) -> 1
(0,1,X) -> 1
(1,0,X) -> 1
(1,1,X) -> 1

State space 2 '<dummy>' (size 1):
Initial state: 0
Transitions:
(0,0,X) -> 0
";
    let program = "ws2s; var2 P; restrict(~empty(P));";
    assert_eq!(output("mona -q -w -n -", program), expected);
    let warned = format!("Warning: option -gw is only used in linear mode\n{expected}");
    assert_eq!(output("mona -gw -", program), warned);
    assert!(output("mona -n -", program).contains("\nAutomaton has 5 states and 6 BDD nodes\n"));
}

#[test]
fn the_external_format_is_that_of_dfa() {
    let program = "ws2s; var1 x; var2 P; x in P;";
    assert_eq!(output("mona -xw -", program), output("dfa - --format mona", program));
    assert!(output("mona -xw -u -", program).contains("\nstate space sizes: 2 3 1\nfinal: -1 1\n"));
}

#[test]
fn examples_for_graphviz() {
    let text = output("mona -gs -", "ws2s; var1 x; x = root.1;");
    for part in [
        r#" node [label = "SATISFYING EXAMPLE\n\nFree variables are: x\n\nBooleans: X"]; L;"#,
        " N1N2 [label = \"<univ>: -\"];\n N1N1 -> N1N2;\n N1N3 [label = \"<univ>: 1\"];\n",
        " N2 -> N2N1 [style = dotted];\n L -> N2 [style = invis];\n}\n",
    ] {
        assert!(text.starts_with("digraph MONA_TREE {\n") && text.contains(part), "{text}");
    }
    assert!(
        output("mona -gc -", "ws2s; true;")
            .ends_with(" node [label = \"Formula is valid\"]; X;\n}\n")
    );
    assert!(output("mona -gc -", "true;").starts_with(
        "Warning: options -gc, -gs, and -h are only used in tree mode\nFormula is valid\n"
    ));
}
