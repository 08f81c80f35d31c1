//! `include`, `import`, `export`, `-o`, and standard output that fails.

use crate::support::{EXPLOSIVE, MSO, Sandbox};

const EXPORT: &str = r#"var1 x; execute export("less.dfa", x < 3); true;"#;

#[test]
fn includes_are_relative_to_the_including_file() {
    let sandbox = Sandbox::new()
        .with("work/main.mso", "include \"lib/small.mso\"; small(2);")
        .with("work/lib/small.mso", "pred small(var1 x) = x < 3;");
    sandbox.run(&["valid", "work/main.mso"]).exits(0);
}

#[test]
fn an_error_in_an_included_file_names_that_file() {
    let sandbox = Sandbox::new().with("a.mso", "include \"b.mso\";").with("b.mso", "\n y;");
    let answer = sandbox.run(&["check", "--json", "a.mso"]).exits(2).json();
    assert!(answer["file"] == "a.mso" && answer["error"]["file"] == "b.mso", "{answer}");
    let cycle = sandbox.with("b.mso", "include \"a.mso\";");
    cycle.run(&["check", "a.mso"]).exits(2).complains("itself");
}

#[test]
fn an_export_can_be_imported() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check", "-e", EXPORT]).exits(0);
    let import = r#"var1 y; import("less.dfa", x -> y) <=> y < 3;"#;
    sandbox.run(&["valid", "-e", import]).exits(0);

    let whole = sandbox.read("less.dfa");
    let damaged = sandbox.with("less.dfa", &whole[..whole.len() / 2]);
    damaged.run(&["valid", "-e", import]).exits(2).complains("less.dfa");
}

#[test]
fn a_limit_leaves_the_old_output() {
    let sandbox = Sandbox::new().with("out.dfa", "old");
    let args = ["dfa", "--format", "mona", "-o", "out.dfa", "--timeout", "0.1", "-e"];
    sandbox.run(&[&args[..], &[EXPLOSIVE]].concat()).exits(3);
    assert_eq!(sandbox.read("out.dfa"), "old");
    sandbox
        .run(&["dfa", "--format", "mona", "-o", "no/out.dfa", "-e", "true"])
        .exits(2)
        .complains("no/out.dfa");
    assert_eq!(sandbox.names(), ["out.dfa"]);
}

#[test]
fn the_extension_chooses_the_format_unless_a_flag_does() {
    let sandbox = Sandbox::new().with("in", "1 1 0 1 0 1 a 0 0 a");
    for (flags, start) in [
        ("-o x.svg", "<svg"),
        ("-o X.SVG", "<svg"),
        ("-o x.dot", "digraph"),
        ("-o x.gv", "digraph"),
        ("-o x.json", "{"),
        ("-o x.dfa", "MONA DFA"),
        ("-o x.txt", "alphabet"),
        ("-o x.txt --json", "{"),
        ("-o x.svg --format dot", "digraph"),
    ] {
        let flags = Vec::from_iter(flags.split(' '));
        for command in [&["dfa", "-e", "m2l-str; alphabet {a}; true;"][..], &["minimize", "in"]] {
            sandbox.run(&[command, &flags].concat()).exits(0);
            assert!(sandbox.read(flags[1]).starts_with(start), "{command:?} {flags:?}");
        }
    }
}

/// Work on these formulas would end at the memory limit.
#[test]
fn a_bad_output_file_is_refused_before_the_work() {
    let main = format!("include \"lib.mso\"; var1 y; import(\"less.dfa\", x -> y); {EXPLOSIVE}");
    let sandbox = Sandbox::new().with("in.mso", &main).with("lib.mso", "true;").with("sub/a", "");
    sandbox.run(&["check", "-e", EXPORT]).exits(0);
    let automaton = sandbox.read("less.dfa");
    for (path, fault) in [
        ("in.mso", "also an input"),
        ("sub/../in.mso", "also an input"),
        ("lib.mso", "also an input"),
        ("less.dfa", "also an input"),
        ("missing/x", "its folder does not exist"),
        ("missing/", "it is a folder"),
        ("sub", "it is a folder"),
        ("in.mso/x", "cannot write `in.mso/x`"),
    ] {
        sandbox
            .run(&["dfa", "in.mso", "--max-memory", "64M", "-o", path])
            .exits(2)
            .complains(fault);
    }
    let answer = sandbox.run(&["dfa", "in.mso", "--json", "-o", "in.mso"]).exits(2).json();
    assert_eq!(answer["verdict"], "error");
    sandbox.run(&["minimize", "less.dfa", "-o", "./less.dfa"]).exits(2).complains("also an input");
    sandbox.run(&["minimize", "lib.mso", "-o", "missing/x"]).exits(2).complains("missing/x");
    let export = "var2 P; export(\"missing/x\", all1 x: x in P => x + 60 notin P);";
    sandbox.run(&["sat", "--max-memory", "64M", "-e", export]).exits(2).complains("missing/x");
    assert_eq!([sandbox.read("in.mso"), sandbox.read("less.dfa")], [main, automaton]);
    assert_eq!(sandbox.names(), ["in.mso", "less.dfa", "lib.mso", "sub"]);
}

#[test]
fn a_stored_automaton_can_be_minimized_in_place() {
    let sandbox = Sandbox::new().with("a.dfa", "2 2  0  2 0 1  1 a  0 1 a  1 0 a");
    for flags in [&["--format=text"][..], &["--json", "--classes"], &["--format=mona"]] {
        sandbox.run(&[&["minimize", "a.dfa", "-o", "a.dfa"], flags].concat()).exits(2);
    }
    let minimal = sandbox.run(&["minimize", "a.dfa", "--json"]).exits(0).stdout;
    // `--json` also wins over the extension.
    sandbox.run(&["minimize", "a.dfa", "--json", "-o", "a.dfa"]).exits(0);
    assert_eq!(sandbox.read("a.dfa"), minimal);
}

#[test]
fn labels_that_outgrow_the_memory_limit_leave_the_old_output() {
    let names = Vec::from_iter((0..12).map(|at| format!("P{at}{}", "x".repeat(50_000))));
    let same = (0..).zip(&names).map(|(at, name)| format!("(0 in {name} <=> {} in Q)", at + 1));
    let formula = format!("var2 Q, {}; {};", names.join(", "), Vec::from_iter(same).join(" & "));
    let sandbox = Sandbox::new().with("in.mso", formula).with("out", "old");
    let dfa = |format| sandbox.run(&["dfa", "in.mso", "--max-memory=96M", "-o", "out", format]);
    for format in ["--format=text", "--format=dot"] {
        dfa(format).exits(3).complains("memory limit");
        assert_eq!(sandbox.read("out"), "old");
    }
    dfa("--format=mona").exits(0);
}

#[test]
fn a_closed_pipe_keeps_the_answer_and_is_quiet() {
    for (args, input, code) in [
        (&["sat", "-"][..], "false", 1),
        (&["dfa", "--format", "mona", "-"], "true", 0),
        (&["batch"], r#"{"formula":"true"}"#, 0),
    ] {
        let sandbox = Sandbox::new().with("input", input);
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let stdin = std::fs::File::open(sandbox.path("input")).unwrap();
        let output = sandbox.command(MSO, args).stdin(stdin).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(code), Vec::new()));
    }
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    const DFA: &str = r#""$0" dfa --format mona -e 'var1 x; x = 200'"#;

    fn mode(sandbox: &Sandbox, name: &str) -> u32 {
        fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode() {
        let sandbox = Sandbox::new().with("old", "");
        fs::set_permissions(sandbox.path("old"), fs::Permissions::from_mode(0o604)).unwrap();
        sandbox.shell(&format!("umask 027 && {DFA} -o new && {DFA} -o old")).exits(0);
        assert_eq!((mode(&sandbox, "new"), mode(&sandbox, "old")), (0o640, 0o604));
        assert!(sandbox.read("old").starts_with("MONA DFA"));
    }

    #[test]
    fn a_link_is_followed_even_to_a_file_that_is_not_there_yet() {
        let sandbox = Sandbox::new().with("store/keep", "");
        symlink("store/target", sandbox.path("link")).unwrap();
        sandbox.shell(&format!("{DFA} -o link && {DFA} -o link")).exits(0);
        assert!(sandbox.path("link").is_symlink());
        assert_eq!(sandbox.read("store/target"), sandbox.shell(DFA).stdout);
    }

    #[test]
    fn streams_are_written_to_and_not_replaced() {
        let sandbox = Sandbox::new();
        let automaton = sandbox.shell(DFA).stdout;
        assert_eq!(sandbox.shell(&format!("{DFA} -o /dev/stdout")).exits(0).stdout, automaton);
        assert_eq!(sandbox.shell(&format!("{DFA} -o /dev/stderr")).exits(0).stderr, automaton);
        let through_pipe = format!("mkfifo pipe; cat pipe & {DFA} -o pipe; wait; test -p pipe");
        assert_eq!(sandbox.shell(&through_pipe).exits(0).stdout, automaton);
        symlink("/dev/stdout", sandbox.path("link")).unwrap();
        for path in ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "/dev/fd/2", "/dev/fd/3", "link"] {
            sandbox.shell(&format!("(echo a; {DFA} -o {path}; echo b) > log 2>&1 3>&1")).exits(0);
            assert_eq!(sandbox.read("log"), format!("a\n{automaton}b\n"), "{path}");
        }
        sandbox.shell(&format!("{DFA} -o /dev/fd/77")).exits(2).complains("cannot write");
    }

    #[test]
    fn the_input_is_known_through_a_link_and_on_standard_input() {
        let sandbox = Sandbox::new().with("in.mso", "true;");
        symlink("in.mso", sandbox.path("link")).unwrap();
        for words in ["in.mso -o link", "link -o in.mso", "- -o in.mso < in.mso"] {
            sandbox.shell(&format!(r#""$0" dfa {words}"#)).exits(2).complains("also an input");
        }
        assert_eq!(sandbox.read("in.mso"), "true;");
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file() {
        let sandbox = Sandbox::new().with("out", "old");
        let script = format!("trap '' XFSZ; ulimit -f 1; {DFA} -o out");
        sandbox.shell(&script).exits(2).complains("cannot write `out`");
        assert_eq!(sandbox.read("out"), "old");
        assert_eq!(sandbox.names(), ["out"]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_full_standard_output_is_an_error() {
        let run = Sandbox::new().shell(r#""$0" valid -e true > /dev/full"#);
        run.exits(2).complains("cannot write to standard output");
    }
}
