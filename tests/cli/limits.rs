//! Time, memory, and the limits on a program's text.

use crate::support::{EXPLOSIVE, MSO, Sandbox, mso};

fn explosive() -> Sandbox {
    Sandbox::new().with("big.mso", EXPLOSIVE)
}

#[test]
fn a_timeout_points_at_the_subformula() {
    let args = ["dfa", "--format", "mona", "--timeout", "1", "big.mso"];
    let run = explosive().run(&args).exits(3).complains("unknown: the time limit");
    assert_eq!(run.complains("big.mso:2:").complains(" states").stdout, "");
}

#[test]
fn every_query_is_unknown_after_its_timeout() {
    let sandbox = explosive();
    for command in [
        &["check", "big.mso"][..],
        &["sat", "big.mso"],
        &["valid", "big.mso"],
        &["implies", "big.mso", "-e", "false"],
        &["equiv", "big.mso", "-e", "true"],
        &["eval", "big.mso", "P={}"],
    ] {
        let args = [command, &["--no-rewrite", "--timeout", "0.2", "--json"]].concat();
        let answer = sandbox.run(&args).exits(3).json();
        assert!(answer["verdict"] == "unknown" && answer["reason"] == "timeout", "{answer}");
    }
}

#[test]
fn each_file_has_its_own_time() {
    let sandbox = explosive().with("small.mso", "true;");
    let args = ["check", "--no-rewrite", "--timeout", "1", "big.mso", "small.mso", "missing.mso"];
    let run = sandbox.run(&args).exits(3);
    assert!(run.stdout.starts_with("big.mso: unknown\nsmall.mso: valid\n"), "{run:?}");
}

#[test]
fn a_memory_limit_points_at_the_subformula_and_spares_the_next_file() {
    let args = ["check", "--no-rewrite", "--max-memory", "32M", "--json", "big.mso", "-e", "true"];
    let answers = explosive().run(&args).exits(3).answers();
    assert_eq!(answers[0]["reason"], "memory");
    assert_eq!(answers[0]["limit"]["line"], 2);
    assert!(answers[0]["limit"]["help"].as_str().unwrap().contains(" states"));
    assert_eq!(answers[1]["verdict"], "valid");
}

#[test]
fn generous_limits_change_nothing() {
    for size in ["512M", "1.5g", "8GiB", "99999999999T"] {
        mso(&["valid", "-e", "true", "--max-memory", size, "--timeout", "1e300"]).exits(0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_address_space_or_data_is_no_crash() {
    let sandbox = explosive().with("deep.mso", "(".repeat(4 << 20));
    for (limit, file) in [("-v 120000", "big"), ("-d 50000", "big"), ("-d 50000", "deep")] {
        let script = format!(
            r#"ulimit {limit} && exec "$0" check --no-rewrite --threads 1 --json {file}.mso"#
        );
        assert_eq!(sandbox.shell(&script).exits(3).json()["reason"], "memory");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_bdd_store_fits_under_a_limit_on_data() {
    for (limit, command) in [(1_000_000, "dfa"), (50_000, "check --minimizer symbolic")] {
        let command = format!(r#""$0" {command} -e 'var2 P, Q; P sub Q;'"#);
        let limited = Sandbox::new().shell(&format!("ulimit -d {limit} && {command}")).exits(0);
        assert_eq!(limited.stdout, Sandbox::new().shell(&command).stdout);
    }
}

#[test]
fn a_text_that_is_larger_than_the_memory_limit_is_not_read() {
    let blank = " ".repeat(48 << 20);
    let utf16 = [&b"\xFF\xFE"[..], &b" \0".repeat(40 << 20)].concat();
    let sandbox = Sandbox::new().with("blank", &blank).with("utf16", utf16);
    for (command, input) in [
        (&["check", "blank"][..], ""),
        (&["check", "utf16"], ""),
        (&["check", "-"], &blank),
        (&["check", "-e", r#"include "blank";"#], ""),
        (&["check", "-e", r#"var2 P; import("blank", P -> P);"#], ""),
        (&["minimize", "blank"], ""),
        (&["minimize", "-"], &blank),
    ] {
        let args = [command, &["--max-memory", "32M", "--json"]].concat();
        assert_eq!(sandbox.feed(&args, input.as_bytes()).exits(3).json()["reason"], "memory");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn only_the_wait_for_standard_input_is_not_timed() {
    let sandbox = Sandbox::new();
    sandbox.shell(r#"mkfifo pipe && "$0" check pipe --timeout 0.05"#).exits(3);
    sandbox.shell(r#"echo true > pipe & "$0" valid pipe"#).exits(0);
    let late = r#"(sleep 1.5; echo 'var1 x; x < 300;') | "$0" sat - --timeout 1"#;
    sandbox.shell(late).exits(0);
}

#[test]
fn a_huge_pattern_stops_at_either_limit() {
    let classes = (0..20_000).map(|code| format!(r"[\w\pL\x{{{code:x}}}-\x{{10ffff}}]"));
    let classes = String::from_iter(classes);
    for test in [format!(r#"matches("(?i){classes}")"#), format!(r#"letter(0, "(?i)[{classes}]")"#)]
    {
        let sandbox = Sandbox::new().with("a.mso", format!("m2l-str; alphabet unicode; {test};"));
        for (flag, value, reason) in
            [("--timeout", "0.3", "timeout"), ("--max-memory", "32M", "memory")]
        {
            let answer = sandbox.run(&["check", "a.mso", "--json", flag, value]).exits(3).json();
            assert_eq!(answer["reason"], reason);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_process_and_leaves_no_file() {
    use std::os::unix::process::ExitStatusExt;

    let sandbox = explosive();
    let args = ["dfa", "--format", "mona", "--timeout", "5", "-o", "out.dfa", "big.mso"];
    let child = sandbox.command(MSO, &args).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(200));
    // SIGINT is ignored if the tests themselves run in the background.
    sandbox.shell(&format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(15));
    assert_eq!(sandbox.names(), ["big.mso"]);
}

#[cfg(unix)]
#[test]
fn a_limit_on_the_size_of_files_is_an_error_and_spares_the_old_file() {
    const LARGE: &str = "var1 x; x = 500;";
    let old = mso(&["dfa", "--format", "mona", "-e", "true;"]).stdout;
    let sandbox = Sandbox::new().with("old.dfa", &old).with("stdout", "");
    for (arguments, complaint) in [
        (format!("dfa -e '{LARGE}' -o old.dfa"), "cannot write `old.dfa`"),
        (format!("dfa -e '{LARGE}' -o new.dfa"), "cannot write `new.dfa`"),
        (format!(r#"check -e '{LARGE} execute export("old.dfa", x = 500);'"#), "old.dfa"),
        (format!("dfa -e '{LARGE}' > stdout"), "cannot write to standard output"),
    ] {
        let run = sandbox.shell(&format!(r#"ulimit -f 1 && exec "$0" {arguments}"#));
        run.exits(2).complains(complaint).complains("too large");
        assert_eq!(sandbox.read("old.dfa"), old);
        assert_eq!(sandbox.names(), ["old.dfa", "stdout"]);
    }
}

#[test]
fn an_oversized_file_or_number_is_refused() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge.mso")).unwrap().set_len(257 << 20).unwrap();
    sandbox.run(&["check", "huge.mso"]).exits(2).complains("limit of 256 MiB");
    sandbox.run(&["check", "-e", "var1 x; x = 99999999999;"]).exits(2).complains("2147483647");
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let text = format!("var0 a, b; {}a{};", "~(b | ".repeat(10_000), ")".repeat(10_000));
    Sandbox::new().feed(&["sat", "-"], text.as_bytes()).exits(0);
}

#[test]
fn includes_may_not_nest_without_end() {
    let chain = (0..100).fold(Sandbox::new(), |sandbox, at| {
        sandbox.with(&format!("{at}.mso"), format!("include \"{}.mso\";", at + 1))
    });
    chain.run(&["check", "0.mso"]).exits(2).complains("64");
}

#[test]
fn too_many_positions_on_trees_are_not_blamed_on_the_memory() {
    let names = Vec::from_iter((0..=300).map(|at| format!("x{at}")));
    let chain = Vec::from_iter(names.windows(2).map(|pair| pair.join(" < "))).join(" & ");
    let text = format!("ws2s; var1 {}; {chain};", names.join(", "));
    let reason = |flags: &[&str]| {
        mso(&[&["sat", "--json", "-e", &text], flags].concat()).exits(3).answers()[0]["reason"]
            .clone()
    };
    assert_eq!(reason(&["--without", "pin", "--without", "fallback"]), "positions");
    // Pinning would get there.
    assert_eq!(reason(&["--timeout", "1"]), "timeout");
}
