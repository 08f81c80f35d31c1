//! What users of trees see and type: witnesses, pictures, `eval` and comparisons.

use mso::{Assignment, Error, Format, Solver, Value};
use serde_json::json;

use crate::support::{Sandbox, mso};

const MEMBER: &str = "ws2s; var1 x; var2 P; x in P;";
const FINITE: &str = "m2l-tree; var1 x; var2 P; x in P;";
const CONFINED: &str = "ws2s; universe u, v; var1 [u] x; var2 P; x in P;";
const LISTS: &str = "ws2s; type List = nil, cons(head: Bit, tail: List); type Bit = off, on;
    type Box = box(only: List); universe u: List, v: Box;";

/// The rows of the first witness's tree.
fn drawn(formula: &str) -> Vec<String> {
    let text = mso(&["sat", "-e", formula]).exits(0).stdout;
    let rows = text.split_once("  as a tree:\n").unwrap().1.lines();
    rows.map_while(|row| row.strip_prefix("    ")).map(str::to_owned).collect()
}

/// Its example has all nodes of ten levels in P, and x below those.
fn wide() -> String {
    let (far, up) = ("1".repeat(11), "^".repeat(8));
    format!(
        "ws2s; var1 x; var2 P; x = root.{far} & root in P
         & all1 y: y in P & y{up} = root => {{y.0, y.1}} sub P;"
    )
}

#[test]
fn a_witness_has_its_values_and_its_tree() {
    let formula = "ws2s; var0 b; var1 x; var2 P; b & x = root.01 & P = {root, root.1, x};";
    let expected = "\
satisfiable
  example of depth 3:
    b = true
    x = root.0.1
    P = {root,root.0.1,root.1}
  as a tree:
    root   P
    ├─0
    │ └─1  x, P
    └─1    P
";
    assert_eq!(mso(&["sat", "-e", formula]).exits(0).stdout, expected);
    assert_eq!(mso(&["check", "-e", "ws2s; true;"]).stdout, "valid\n  example of depth 0\n");
}

#[test]
fn universes_come_in_the_order_of_their_declaration() {
    let formula = "ws2s; universe w, unused, a; var1 x, y; x = root(a) & y = root(w).1;";
    assert_eq!(drawn(formula), ["w", "└─1  y", "a    x"]);
}

#[test]
fn the_hidden_set_is_drawn_and_a_bound_node_may_lie_outside_it() {
    let formula = "m2l-tree; root.0 in $ & ex1 y where true: y notin $ & y^ = root;";
    assert_eq!(drawn(formula), ["root", "├─0", "└─1   y (outside the tree)"]);
    let formula = "ws2s; universe u, v; var2 [u] A; allpos A; var1 [v] x; root(u) in A;";
    assert_eq!(drawn(formula), ["u", "v  x"]);
}

#[test]
fn only_a_set_that_is_one_value_is_spelled_as_one() {
    let spelled = |set: &str| {
        let text = mso(&["sat", "-e", &format!("{LISTS} var2 P; P = {set};")]).exits(0).stdout;
        text.lines().find_map(|line| line.strip_prefix("      = ")).map(str::to_owned)
    };
    assert_eq!(
        spelled("const_tree(root(v), Box: box(cons(on, nil)))").unwrap(),
        "v: box(cons(on, nil))"
    );
    assert_eq!(spelled("const_tree(root(u).10, Bit: off)").unwrap(), "u.1.0: off");
    for set in [
        "{root(u)}",
        "{root(u).0}",
        "{root(u), root(u).0, root(u).1}",
        "{root(v), root(v).00}",
        "{root(u), root(u).0, root(v)}",
    ] {
        assert_eq!(spelled(set), None, "{set}");
    }
}

#[test]
fn a_deep_witness_keeps_to_the_width_of_a_terminal() {
    let far = format!("ws2s; var1 x; var2 P; x = root.{};", "01".repeat(20));
    assert_eq!(drawn(&far), ["root", "└─0.1.0…1.0.1 (40 steps)  x"]);
    let rows = drawn(&format!("{far} P = {{root, ..., x}};"));
    assert_eq!(rows.iter().filter(|row| row.contains(" P")).count(), 41);
    assert!(rows[16].ends_with("P (goes on at [1])") && rows[17] == "[1]", "{rows:#?}");
    assert!(rows.iter().all(|row| row.chars().count() < 60), "{rows:#?}");
}

#[test]
fn a_wide_witness_keeps_its_positions_and_counts_what_it_leaves_out() {
    let rows = drawn(&wide());
    let omitted = rows.iter().filter_map(|row| row.strip_suffix(" more below)")?.rsplit_once('('));
    let omitted: usize = omitted.map(|(_, count)| count.parse::<usize>().unwrap()).sum();
    assert_eq!((rows.len(), omitted), (500, 1023 + 2 - 500));
    assert!(rows[499].ends_with(" x"));
    let dot = mso(&["sat", "--format", "dot", "-e", &wide()]).exits(0).stdout;
    assert_eq!(dot.matches("fillcolor").count(), 1023 + 2);
}

#[test]
fn the_library_draws_any_depth_on_a_small_stack() {
    let draw = || {
        let program = Solver::default().parse(MEMBER).unwrap();
        let node = |steps: usize| format!("root.{}", "1".repeat(steps)).parse().unwrap();
        let assignment = Assignment::default()
            .with("x", Value::Node(node(200_000)))
            .with("P", Value::Nodes((1..2000).map(node).collect()));
        [Format::Text, Format::Svg, Format::Dot].map(|it| program.draw(&assignment, it).unwrap())
    };
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(draw);
    let [text, svg, dot] = thread.unwrap().join().unwrap();
    assert!(text.contains("(199501 more below)") && svg.contains(">+199851<"));
    assert!(dot.contains("(198001 steps)"));
}

#[test]
fn the_library_refuses_what_it_cannot_draw() {
    let message = |formula, node: &str, format| {
        let assignment = Assignment::default().with("x", Value::Node(node.parse().unwrap()));
        match Solver::default().parse(formula).unwrap().draw(&assignment, format) {
            Err(Error::Input(fault)) => fault.message,
            other => panic!("{other:?}"),
        }
    };
    assert!(message("true;", "root", Format::Svg).contains("about words"));
    assert!(message(MEMBER, "root", Format::Json).contains("text, dot or SVG"));
    assert!(message(MEMBER, "u", Format::Text).contains("none of the formula's universes"));
}

#[test]
fn a_table_makes_no_sense() {
    let run = mso(&["sat", "--table", "-e", MEMBER]).exits(0).complains("`--table` makes no sense");
    assert_eq!(run.stdout, mso(&["sat", "-e", MEMBER]).stdout);
}

#[test]
fn each_command_prints_one_picture_and_keeps_its_exit_code() {
    let other = "ws2s; var1 x; x = root.1;";
    for (command, code) in [
        (&["check", "-e", MEMBER, "-e", other][..], 0),
        (&["prove", "-e", MEMBER, "-e", other], 1),
        (&["sat", "-e", MEMBER], 0),
        (&["valid", "-e", MEMBER], 1),
        (&["conflict", "-e", MEMBER], 1),
        (&["implies", "-e", MEMBER, "-e", other], 1),
        (&["equiv", "-e", MEMBER, "-e", other], 1),
    ] {
        let text = mso(command).exits(code).stdout;
        for (format, start, end) in [("svg", "<svg ", "</svg>\n"), ("dot", "digraph ", "}\n")] {
            let picture = mso(&[command, &["--format", format]].concat()).exits(code).stdout;
            assert!(picture.starts_with(start) && picture.ends_with(end), "{picture}");
            assert_eq!(picture.matches(start).count(), 1, "{picture}");
            assert_eq!(
                picture.matches("#ffe9a8").count(),
                text.matches(" x = ").count(),
                "{picture}"
            );
        }
    }
}

#[test]
fn titles_stay_text_in_a_picture() {
    let formula = "ws2s; var1 x; verify \"<b>&lt;\\N\u{1b}\u{ffff}\" x = root;";
    let svg = mso(&["prove", "--format", "svg", "-e", formula]).exits(1).stdout;
    assert!(svg.contains("\"&lt;b&gt;&amp;lt;\\N\\u{1b}\u{fffd}\": refuted</text>"), "{svg}");
    let dot = mso(&["prove", "--format", "dot", "-e", formula]).exits(1).stdout;
    assert!(dot.contains("\\\"<b>&amp;lt;\\\\N\\\\u{1b}\u{fffd}\\\": refuted\\l"), "{dot}");
}

#[test]
fn a_picture_in_a_file_leaves_the_answers_as_they_are() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(&["prove", "-e", MEMBER, "-o", "out.svg"]).exits(1);
    assert_eq!(run.stdout, mso(&["prove", "-e", MEMBER]).stdout);
    assert_eq!(sandbox.read("out.svg"), mso(&["prove", "-e", MEMBER, "--format", "svg"]).stdout);
    let run = sandbox.run(&["sat", "--json", "-e", MEMBER, "-o", "out.gv"]).exits(0);
    assert_eq!(run.json()["answer"], true);
    assert!(sandbox.read("out.gv").starts_with("digraph"));
}

#[test]
fn a_picture_that_cannot_be_is_refused_and_no_file_changes() {
    let sandbox =
        Sandbox::new().with("in.svg", "var1 y;").with("main.mso", "ws2s; include \"in.svg\";");
    for (args, message) in [
        (&["-e", "true;", "--format", "svg"][..], "`<text>` is about words"),
        (&["-e", MEMBER, "--format", "svg", "--json"], "both JSON and a picture"),
        (&["-e", MEMBER, "-o", "out.png"], "`-o` is for a picture"),
        (&["-e", MEMBER, "-o", "missing/out.svg"], "does not exist"),
        (&["-e", "ws2s; oops;", "-o", "in.svg"], "not declared"),
        (&["-e", MEMBER, "in.svg", "-o", "in.svg"], "also an input"),
        (&["main.mso", "-e", MEMBER, "-o", "in.svg"], "also an input"),
    ] {
        sandbox.run(&[&["check"], args].concat()).exits(2).complains(message);
        assert_eq!((sandbox.names().len(), sandbox.read("in.svg")), (2, "var1 y;".to_owned()));
    }
}

#[test]
fn eval_takes_each_witness_back_as_text_and_as_json() {
    let typed =
        format!("{LISTS} tree [v] T; var1 x; x in T & variant(x, T, Bit, on) & root(v) in T;");
    for formula in [
        "ws2s; var0 b; var1 x; var2 P; b & x.01 in P;",
        "m2l-tree; var1 x; var2 P; x.1 in P & x.0 in $;",
        "m2l-tree; universe u, v@'; var1 x; x = root(v@').1 & root(u) in $;",
        "ws2s; universe u, v; var2 [u] A; allpos A; var1 [v] x; root(u).1 in A & x > root(v);",
        &typed,
    ] {
        let (answer, text) = (
            mso(&["check", "--json", "-e", formula]).json(),
            mso(&["check", "-e", formula]).stdout,
        );
        let (example, counterexample) = text.split_once("  counterexample").unwrap();
        for (role, text, code) in [("example", example, 0), ("counterexample", counterexample, 1)] {
            let witness = &answer[role];
            let values = witness["values"].as_object().unwrap().iter();
            let tree = witness.get("tree").map(|tree| format!("--tree={tree}"));
            let from_json =
                Vec::from_iter(values.map(|(name, it)| format!("{name}={it}")).chain(tree));
            let lines = text.split("  as a tree").next().unwrap().lines();
            let mut from_text = Vec::<String>::new();
            for line in lines.filter_map(|line| line.strip_prefix("    ")) {
                match line.strip_prefix("  = ") {
                    Some(typed) => *from_text.last_mut().unwrap() = format!("T={typed}"),
                    None => from_text.push(line.replace("tree ", "--tree=")),
                }
            }
            for values in [from_json, from_text] {
                let values = Vec::from_iter(values.iter().map(String::as_str));
                let found = mso(&[&["eval", "--json", "-e", formula], &values[..]].concat())
                    .exits(code)
                    .json();
                assert_eq!(
                    (&found["witness"], &found["value"]),
                    (witness, &json!((code == 0).to_string()))
                );
            }
        }
    }
}

#[test]
fn the_default_tree_is_the_least_that_holds_the_values() {
    let run = mso(&["eval", "--json", "-e", FINITE, "x=root.01", "P=root.1", "P=root.01"]).exits(0);
    assert_eq!(run.json()["witness"]["tree"], json!(["root", "root.0", "root.0.1", "root.1"]));
    let formula = "ws2s; universe u, v; var2 [u] A; allpos A; var2 P; true;";
    let run = mso(&["eval", "--json", "-e", formula, "P={root(u).0,v.1}"]).exits(0);
    assert_eq!(run.json()["witness"]["tree"], json!(["u", "u.0"]));
}

#[test]
fn eval_names_what_is_wrong_with_a_value() {
    let typed = &format!("{LISTS} var2 T; true;");
    let partly_hidden = "ws2s; universe u, v; var2 [u] A; allpos A; true;";
    for (formula, values, message) in [
        (MEMBER, "x=3 P={}", "`x` takes a node, not `3`"),
        (MEMBER, "x=root.2 P={}", "`x` takes a node, not `root.2`"),
        (MEMBER, "x=root P={root,}", "`P` takes a set of nodes"),
        (MEMBER, "x=root", "`P={root,root.1}`"),
        (MEMBER, "x=root P={} --tree=root", "neither `m2l-tree` nor `allpos`"),
        (MEMBER, "x=root P={} --length=1", "are for words"),
        (MEMBER, "x=root P=root:nil", "declares no types"),
        ("var1 x; true;", "x=0 --tree=root", "`--tree` is for trees"),
        (FINITE, "x=root.0 P={} --tree=root", "`x` has the node `root.0`, outside the tree"),
        (FINITE, "x=root P={} --tree=root,root.01", "but not its parent `root.0`"),
        (FINITE, "x=root P={} --tree=1", "`--tree` takes a set of nodes"),
        (CONFINED, "x=root P={}", "written like `u.0.1`"),
        (CONFINED, "x=v P={}", "outside the universes of its declaration"),
        (partly_hidden, "--tree=v", "outside the universes of the `allpos` set"),
        (typed, "T=u:cons(on)", "is written `cons(head, tail)`"),
        (typed, "T=u:cons(on,on)", "`on` is no variant of `List`"),
        (typed, "T=u.0:nil", "`u.0` has no type"),
        (typed, "T=u:nil)", "`)` follows the value"),
    ] {
        let args = Vec::from_iter(["eval", "-e", formula].into_iter().chain(values.split(' ')));
        assert_eq!(mso(&args).exits(2).complains(message).stdout, "");
    }
}

#[test]
fn a_comparison_gives_the_value_of_each_side() {
    let sides = |a, b| mso(&["equiv", "--json", "-e", a, "-e", b]).json()["sides"].clone();
    assert_eq!(sides(FINITE, "ws2s; var1 x; true;"), json!(["false", "true"]));
    assert_eq!(sides("ws2s; var1 y; y = root;", "m2l-tree; true;"), json!(["false", "true"]));
    assert_eq!(sides(CONFINED, &CONFINED.replace("[u]", "")), json!(["undefined", "true"]));
    mso(&["equiv", "-e", "m2l-tree; all1 x: x = x;", "-e", "ws2s; true;"])
        .exits(1)
        .complains("the empty tree");
}

#[test]
fn the_hidden_set_of_either_side_holds_the_variables_of_both() {
    for (a, b) in
        [(MEMBER, FINITE), (FINITE, MEMBER), ("m2l-tree; var1 x; true;", "m2l-tree; var2 P; true;")]
    {
        mso(&["equiv", "-e", a, "-e", b]).exits(0);
    }
}

#[test]
fn only_formulas_about_the_same_trees_are_compared() {
    let guided = "ws2s; guide a -> (b, c), b -> (b, b), c -> (c, c); universe u: 1, v: 0;";
    for (a, b, message) in [
        (MEMBER, "true;", "the first formula is about trees, and the second about words"),
        ("true;", MEMBER, "the first formula is about words, and the second about trees"),
        (MEMBER, CONFINED, "different universes"),
        (CONFINED, guided, "different guides"),
        (LISTS, &LISTS.replace("off, on", "on, off"), "different types"),
        ("m2l-tree; universe u, v;", "ws2s; universe u, v; var2 [u] A; allpos A;", "hidden sets"),
    ] {
        let [a, b] = [a, b].map(|text| format!("{text} true;"));
        mso(&["implies", "-e", &a, "-e", &b]).exits(2).complains(message);
    }
}

#[test]
fn conflicts_batches_and_statistics_work_on_trees() {
    let formula = "ws2s; var1 x, y; x < y & x ~= root & y = x^;";
    let answer = mso(&["conflict", "--json", "--stats", "-e", formula]).exits(0).json();
    let texts = answer["conflict"].as_array().unwrap().iter().map(|it| &it["text"]);
    assert_eq!(Vec::from_iter(texts), ["x < y", "y = x^"]);
    assert_eq!(answer["stats"]["costliest"][0]["line"], 1);

    let request =
        json!({"formula": "m2l-tree; var1 x; all1 y: y <= x | y = root.1;", "query": "prove"});
    let run = Sandbox::new().feed(&["batch"], request.to_string().as_bytes()).exits(0);
    let witness =
        json!({"values": {"x": "root"}, "tree": ["root", "root.0"], "bound": {"y": "root.0"}});
    assert_eq!(run.json()["witness"], witness);
}

#[test]
fn a_limit_names_the_subformula() {
    let explosive = format!("ws2s; var2 P;\nex1 x: x in P & x.{} in P;", "0".repeat(60));
    for (flag, limit, reason) in [("--timeout", "1", "timeout"), ("--max-memory", "32M", "memory")]
    {
        let answer =
            mso(&["sat", "--json", "--no-rewrite", flag, limit, "-e", &explosive]).exits(3).json();
        assert_eq!((&answer["reason"], &answer["limit"]["line"]), (&json!(reason), &json!(2)));
    }
}

/// The plans for the block of S took turns for ever at a product that none of them could make.
#[test]
fn a_block_with_too_many_positions_meets_a_limit() {
    let [xs, ys] = ["x", "y"].map(|stem| Vec::from_iter((0..65).map(|at| format!("{stem}{at}"))));
    let chain = Vec::from_iter(xs.windows(2).map(|pair| pair.join(" < "))).join(" & ");
    let bit = |(at, name)| format!("(root{} in U <=> {name} in V)", ["", ".1"][at % 2]);
    let bits = Vec::from_iter(xs.iter().chain(&ys).enumerate().map(bit)).join(" & ");
    let (xs, ys) = (xs.join(", "), ys.join(", "));
    let text = format!(
        "ws2s; var1 {xs}, {ys}; var2 T, V; pred chain(var2 S, var1 {xs}) = {chain} & x0 in S;
        (chain(T, {xs}) <=> root in T) <=> ex2 U: ~({bits}) & (root in U <=>
          ex2 S: (chain(S, {xs}) <=> root in S) & (chain(S, {ys}) <=> root in S));"
    );
    let args = ["dfa", "--without", "fallback", "--timeout", "100", "-e", &text];
    mso(&args).exits(3).complains("over 128 positions");
}
