//! What is written can be read back, and imported.

use mso::{Format, TreeAutomaton, Verdict};

use super::{FROM_MONA, LISTS, automaton, from_mona, parse, programs, written};
use crate::output;

/// A folder for the files of one test. In a program, `@` stands for its path.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(name: &str, contents: &str) -> Self {
        let folder = Self::new();
        std::fs::write(folder.0.path().join(name), contents).unwrap();
        folder
    }

    fn of(program: &str) -> Self {
        Self::with("a", &written(&automaton(program), Format::Mona))
    }

    fn place(&self, program: &str) -> String {
        program.replace('@', &format!("{}/", self.0.path().display()).replace('\\', "/"))
    }

    fn verdict(&self, program: &str) -> Verdict {
        parse(&self.place(program)).unwrap().main().check().unwrap().verdict
    }
}

#[test]
fn both_formats_lose_nothing() {
    let others =
        ["ws2s; true;".to_owned(), "m2l-tree; false;".into(), format!("{LISTS} tree T; true;")];
    for text in FROM_MONA.map(|name| from_mona(name, "mso")).into_iter().chain(others) {
        let automaton = automaton(&text);
        let [json, mona] = [Format::Json, Format::Mona].map(|format| written(&automaton, format));
        assert_eq!(json.parse::<TreeAutomaton>().unwrap(), automaton, "{text}");
        assert_eq!(written(&mona.parse().unwrap(), Format::Mona), mona, "{text}");
        assert_eq!(output("minimize - --json", &mona), json, "{text}");
    }
}

#[test]
fn monas_automata_are_ours_but_for_the_names_of_state_spaces() {
    let without_names = |file: &str| {
        let (guide, types) = (file.find("guide:").unwrap(), file.find("types:").unwrap());
        let rules = file[guide..types].lines().flat_map(|line| line.split(' ').skip(2));
        [&file[..guide], &Vec::from_iter(rules).join(" "), &file[types..]].concat()
    };
    for name in FROM_MONA {
        let ours = written(&automaton(&from_mona(name, "mso")), Format::Mona);
        let theirs = output("minimize - --format mona", &from_mona(name, "gta"));
        assert_eq!(without_names(&theirs), without_names(&ours), "{name}");
    }
}

#[test]
fn monas_files_are_imported_however_they_were_saved() {
    for name in FROM_MONA {
        let (text, file) = (from_mona(name, "mso"), from_mona(name, "gta"));
        let expected = automaton(&text);
        let pairs: String =
            expected.variables().iter().map(|it| format!(", {0} -> {0}", it.name)).collect();
        let declarations = text.trim_end().rsplit_once('\n').unwrap().0;
        for file in [
            file.clone(),
            format!("\u{feff}{}", file.replace('\n', " \r\n")),
            file.replace(' ', "\t"),
        ] {
            let folder = Folder::with("a", &file);
            let importer = folder.place(&format!(r#"{declarations} import("@a"{pairs});"#));
            assert_eq!(automaton(&importer), expected, "{name}");
        }
    }
}

#[test]
fn an_import_is_its_formula_with_the_variables_exchanged() {
    for (round, (declarations, formula)) in programs().enumerate() {
        let format = [Format::Mona, Format::Json][round % 2];
        let folder =
            Folder::with("a", &written(&automaton(&format!("{declarations} {formula};")), format));
        let [x, y, p, q] =
            [["y", "x", "Q", "P"], ["y", "y", "Q", "P"], ["x", "y", "P", "P"]][round % 3];
        let import = format!(r#"import("@a", Q -> {q}, b -> b, y -> {y}, x -> {x}, P -> {p})"#);
        let rename =
            |name| [('x', x), ('y', y), ('P', p), ('Q', q)].into_iter().find(|it| it.0 == name);
        let rename = |word: &str| match word.parse().ok().and_then(rename) {
            Some((_, new)) => new.to_owned(),
            None => word.to_owned(),
        };
        let words = formula.split_inclusive(|c: char| !c.is_alphanumeric());
        let words = words.flat_map(|it| {
            <[_; 2]>::from(it.split_at(it.trim_end_matches(|c: char| !c.is_alphanumeric()).len()))
        });
        let exchanged: String = words.map(rename).collect();
        let [ours, theirs] =
            [import, exchanged].map(|it| folder.place(&format!("{declarations} {it};")));
        assert_eq!(automaton(&ours), automaton(&theirs), "{theirs}");
    }
}

#[test]
fn an_import_works_under_quantifiers_and_with_terms() {
    let folder = Folder::of("ws2s; var1 x; var2 P; restrict(x ~= root) & x^ in P;");
    let declarations = r#"ws2s; var1 y; var2 Q;
        pred p(var1 s, var2 S) = import("@a", x -> s, P -> S);
        macro m(var1 s, var2 S) = import("@a", x -> s, P -> S);"#;
    for claim in [
        "p(y.1, Q) <=> y in Q",
        "m(y.0, Q union {root}) <=> y in Q | y = root",
        "(ex1 z: m(z, Q)) <=> ~empty(Q)",
        "all1 z: z ~= root & ex2 S: m(z, S)",
        "~(ex2 S: S = {root.1} & ex1 z: z = root.0 & m(z, S))",
    ] {
        assert_eq!(folder.verdict(&format!("{declarations} {claim};")), Verdict::Valid, "{claim}");
    }
    let importer = parse(&folder.place(&format!("{declarations} m(y, Q);"))).unwrap();
    let at = |node: &str| {
        let values = mso::Assignment::default().with("y", mso::Value::Node(node.parse().unwrap()));
        importer
            .main()
            .evaluate(&values.with("Q", mso::Value::Nodes(vec!["root".parse().unwrap()])))
            .unwrap()
    };
    assert_eq!(["root", "root.1", "root.1.1"].map(at), [None, Some(true), Some(false)]);
    let other =
        parse(&folder.place(r#"ws2s; var2 Q; var1 y; import("@a", x -> y, P -> Q);"#)).unwrap();
    assert_eq!(importer.main().distinguish(other.main()).unwrap(), None);
}

#[test]
fn an_automaton_that_depends_on_the_shape_reads_the_least_tree_with_all_its_nodes() {
    let folder = Folder::with("a", &from_mona("finite", "gta"));
    for claim in [
        r#"var2 S; import("@a", P -> S) <=> S = $"#,
        r#"all2 S where true: import("@a", P -> S) <=> $ sub S & S^ sub S"#,
    ] {
        assert_eq!(folder.verdict(&format!("m2l-tree; {claim};")), Verdict::Valid, "{claim}");
    }
}

#[test]
fn a_finer_guide_and_fewer_universes_fit() {
    let folder = Folder::of("ws2s; var1 x; var2 P; x.1 in P;");
    let claim = r#"var1 y; var2 Q; import("@a", x -> y, P -> Q) <=> y.1 in Q;"#;
    assert_eq!(folder.verdict(&format!("{LISTS} {claim}")), Verdict::Valid);

    let folder = Folder::of("ws2s; universe u, v; var2 [v] P; var1 x; root(v) notin P;");
    let claim = r#"ws2s; universe u, v; var1 [u] y;
        all2 Q: import("@a", x -> y, P -> Q) => root(u) notin Q & root(v) notin Q;"#;
    assert_eq!(folder.verdict(claim), Verdict::Valid);
}

#[test]
fn an_export_writes_its_own_variables_and_keeps_its_meaning() {
    let folder = Folder::new();
    let program = r#"m2l-tree; var2 Unused, P where P ~= $; var1 y;
        all1 x: export("@a", x in P); execute export("@b", y = root);"#;
    assert_eq!(folder.verdict(program), Verdict::Unsatisfiable);
    for (name, alone) in [("a", "var2 P where P ~= $; var1 x; x in P;"), ("b", "var1 y; y = root;")]
    {
        let file = std::fs::read_to_string(folder.0.path().join(name)).unwrap();
        assert_eq!(
            file,
            written(&automaton(&format!("m2l-tree; {alone}")), Format::Mona),
            "{name}"
        );
    }
}

#[test]
fn an_export_changes_no_answer() {
    let folder = Folder::new();
    for (declarations, formula) in programs() {
        let [plain, exporting] = [formula.clone(), format!(r#"export("@a", {formula})"#)]
            .map(|it| parse(&folder.place(&format!("{declarations} {it};"))).unwrap());
        assert_eq!(exporting.main().check().unwrap(), plain.main().check().unwrap(), "{formula}");
    }
}

#[test]
fn a_file_that_does_not_fit_is_an_error_at_its_import() {
    let (member, two) =
        ("ws2s; var1 x; x = root;", "ws2s; universe u, v; var1 [u] x; x = root(u);");
    let guided = from_mona("guide", "mso");
    let typed = format!("{LISTS} var1 x; type(x, Bit);");
    let swapped = format!("{} var1 x;", LISTS.replace("off, on", "on, off"));
    for (exporter, importer, expected) in [
        (member, "ws2s; universe u, v; var1 x;", "has 1 universe, but the program has 2"),
        (two, "ws2s; universe v, u; var1 [u] x;", "has the universe `u` in another place"),
        (two, "ws2s; universe u, v; var1 x;", "`x` does not lie in `v` in the imported automaton"),
        (
            &guided,
            "ws2s; universe u, v; var1 [u] x;",
            "has the state spaces `even` and `odd` where the program has only `u`",
        ),
        (&typed, &swapped, "has other types than the program"),
        ("m2l-tree; var1 x; x.0 in $;", "ws2s; var1 x;", "depends on which nodes the tree has"),
        (member, "ws2s; var2 x;", "`x` is a `var1` in the imported automaton, but gets a `var2`"),
        ("ws2s; var1 x, y; x = y;", "ws2s; var1 x;", "gives no variable for the automaton's `y`"),
    ] {
        let folder = Folder::of(exporter);
        let error =
            parse(&folder.place(&format!("{importer}\nimport(\"@a\", x -> x);"))).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
        assert_eq!(error.diagnostic().place.as_ref().unwrap().line, importer.lines().count() + 1);
    }
}

#[test]
fn words_and_trees_do_not_mix() {
    let on_words = crate::automaton("var1 x; x = 1;");
    let on_trees = automaton("ws2s; var1 x; x = root;");
    for format in [Format::Mona, Format::Json] {
        for (file, header, kind) in [
            (crate::written(&on_words, format), "ws2s", "words"),
            (written(&on_trees, format), "ws1s", "trees"),
        ] {
            let folder = Folder::with("a", &file);
            let error =
                parse(&folder.place(&format!(r#"{header}; var1 x; import("@a", x -> x);"#)))
                    .unwrap_err();
            let help = error.diagnostic().help.as_deref().unwrap();
            assert!(help.starts_with(&format!("this is an automaton on {kind}")), "{help}");
        }
    }
    let error = parse("ws2s; true;").unwrap().main().automaton().unwrap_err();
    assert_eq!(error.to_string(), "<text>:1:1: an automaton on words makes no sense on trees");
    let error = parse("true;").unwrap().main().tree_automaton().unwrap_err();
    assert_eq!(error.to_string(), "the formula is about words, so it has no tree automaton");
}
