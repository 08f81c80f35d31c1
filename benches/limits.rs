//! Whether commands end within 10% of `--timeout` and `--max-memory`, or within 50 ms and 8 MiB if
//! that is more, and without a crash under `ulimit`.
//!
//! `cargo bench --bench limits -- WORD…` runs only the cases whose command has one of the words.

mod support;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use Limit::{Data, Memory, Space, Time};
use support::{Run, is_chosen, listed, run, scatter};

#[derive(Clone, Copy)]
enum Limit {
    /// `--timeout`, in seconds.
    Time(f64),
    /// `--max-memory`, in MiB.
    Memory(u32),
    /// `ulimit -d`, in MiB.
    Data(u32),
    /// `ulimit -v`, in MiB.
    Space(u32),
}

const BRIEF: &[Limit] = &[Time(0.05), Time(0.2), Time(0.5), Memory(32), Memory(300), Data(200)];
const LONG: &[Limit] = &[Time(0.5), Time(1.5), Memory(32), Memory(100), Memory(200), Data(200)];
const ULIMITS: &[Limit] = &[Data(16), Data(64), Data(976), Space(64), Space(256), Space(976)];

/// The arguments of `mso` as a shell reads them, and the limits to try them under.
#[rustfmt::skip]
const CASES: &[(&str, &[Limit])] = &[
    ("dfa -e 'var2 P, Q; P sub Q;'", ULIMITS),
    ("check --minimizer symbolic -e 'var1 x; x = 9;'", ULIMITS),
    ("check classes.mso", BRIEF),
    ("check one-class.mso", BRIEF),
    ("check folded.mso", BRIEF),
    ("check word-list.mso", LONG),
    (r#"check -e 'm2l-str; alphabet ascii; matches("(a?){1000000}");'"#, LONG),
    (r#"check -e 'm2l-str; alphabet ascii; matches(".*a.{30}");'"#, LONG),
    (r#"check -e 'm2l-str; alphabet unicode; matches("\w{100000}");'"#, LONG),
    ("check conjuncts.mso", LONG),
    ("check - < conjuncts.mso", BRIEF),
    (r#"check -e 'include "conjuncts.mso";'"#, BRIEF),
    ("check declarations.mso", LONG),
    ("check variables.mso", LONG),
    ("check claims.mso", LONG),
    ("prove --table claims.mso", LONG),
    ("prove verifies.mso", LONG),
    ("prove --table bound.mso", LONG),
    ("sat --table trace.mso", LONG),
    ("conflict implications.mso", LONG),
    ("equiv parameters.mso parameters.mso", LONG),
    ("check --threads 2 clauses.mso", LONG),
    ("eval -e 'var2 P; all1 x, y, z: x < y & y < z & x + 50 in P => z in P;' P=19000000", LONG),
    ("dfa long-labels.mso", LONG),
    ("dfa --format svg long-labels.mso", LONG),
    ("check includes.mso lib.mso", BRIEF),
    ("check negations.mso", LONG),
    ("check brackets.mso", LONG),
    ("check alphabet.mso", LONG),
    ("check constants.mso", LONG),
    ("check predicates.mso", LONG),
    ("check binders.mso", LONG),
    ("check arity.mso", LONG),
    ("check let.mso", LONG),
    ("check universes.mso", &[Time(0.2), Memory(32), Memory(100)]),
    ("check variants.mso", LONG),
    ("check paths.mso", LONG),
    ("prove nodes.mso", LONG),
    ("dfa nodes.mso", LONG),
    ("check name.mso", BRIEF),
    ("check comment.mso", BRIEF),
    ("check comments.mso", BRIEF),
    ("check utf16.mso", BRIEF),
    ("check latin1.mso", BRIEF),
    (r#"check -e 'var2 P; import("random.dfa", P -> P);'"#, LONG),
    // Its `timeout` may come last, so a request is read to its end, however short the limit.
    ("batch < request.jsonl", &[Time(0.2), Time(0.5), Memory(32), Memory(100), Data(100)]),
    ("minimize --classes random.json", LONG),
    ("minimize --classes random.dfa", LONG),
    ("minimize --classes random.txt", LONG),
    ("minimize --classes labels.txt", LONG),
    ("minimize --classes string.json", BRIEF),
    ("minimize --classes word.txt", BRIEF),
    ("minimize --classes --minimizer symbolic random.dfa", LONG),
    ("minimize --classes --minimizer hopcroft random.dfa", LONG),
    ("minimize --classes --minimizer moore random.dfa", LONG),
    ("minimize --classes --minimizer incremental random.dfa", LONG),
    ("check --minimizer symbolic -e 'var1 x; x = 1000000;'", LONG),
    ("dfa --minimizer symbolic --format mona wide.mso", LONG),
    ("dfa --minimizer hopcroft --format mona wide.mso", LONG),
    ("check -e 'var1 x; x = 10000000;'", &[Time(0.5), Time(5.0), Time(15.0), Memory(32), Memory(300), Data(200)]),
    ("check -e 'var1 x; x = 1000000;'", LONG),
    ("dfa --format mona -e 'var2 P; ex1 x: x in P & x + 40 in P;'", LONG),
    ("dfa --format mona wide.mso", LONG),
    ("count --length 20000000 -e 'var2 P; true;'", BRIEF),
    ("count --length 100 sets.mso", LONG),
    ("count --length 9000 -e 'var2 P; ex1 x: x in P & x + 16 in P;'", LONG),
    ("sample --length 20 sets.mso", LONG),
    ("sample --length 200 -e 'var2 P; ex1 x: x in P & x + 14 in P;'", LONG),
    ("sample --length 2000000 -e 'm2l-str; var2 P; P = $;'", LONG),
    ("sample --length 3 -n 1000000000 -e 'var2 P; true;'", &[Time(0.05), Time(0.5)]),
    ("sample --length 3 -n 20000 long-names.mso", BRIEF),
    ("sat conjuncts.ltlf", LONG),
    ("sat brackets.ltlf", LONG),
    ("sat implications.ltlf", LONG),
    ("dfa --format hoa wide.mso", LONG),
    ("transducer minimize states.st", LONG),
    ("transducer minimize terms.st", LONG),
    ("transducer minimize brackets.st", LONG),
    ("transducer minimize doubling.st doubling.st doubling.st doubling.st doubling.st", LONG),
    ("transducer run doubling.st doubling.st doubling.st doubling.st < /dev/zero", &[Time(0.05), Time(0.5)]),
    ("transducer equiv counter.st short-counter.st", LONG),
];

type Input = fn(&mut dyn Write) -> io::Result<()>;

const MIB: usize = 1 << 20;
const STATES: usize = 1_000_000;

/// Each is written when a case first names it.
#[rustfmt::skip]
const INPUTS: &[(&str, Input)] = &[
    ("classes.mso", |out| pattern(out, "", 20_000, |_| r"(?i)[\w\pL]".into(), "")),
    ("one-class.mso", |out| pattern(out, "(?i)[", 100_000, |_| r"\w\pL".into(), "]")),
    ("folded.mso", |out| pattern(out, "(?i)", 9000, |i| format!(r"[\x{{{i:x}}}-\x{{10ffff}}]"), "")),
    ("word-list.mso", |out| pattern(out, "", 400_000, |i| format!("{:x}|", scatter(i, 1 << 32)), "")),
    ("conjuncts.mso", |out| filled(out, "var0 a; ", b"a & ", 255 * MIB, "a;")),
    ("declarations.mso", |out| filled(out, "var0 a; ", b"a;", 8 * MIB, "")),
    ("variables.mso", |out| listed(out, "var2 P", 2_000_000, |i| format!(", P{i}"), "; true;")),
    ("claims.mso", |out| listed(out, "var2 P", 100_000, |i| format!(", P{i}"), &";verify true".repeat(100))),
    ("verifies.mso", |out| listed(out, "var2 P;", 200_000, |i| format!("verify all1 x: x > {} => x + {} in P;", i % 200, i % 9), "")),
    ("bound.mso", |out| listed(out, "all1 x0", 30_000, |i| format!(": all1 x{}", i + 1), ": x0 < 5000;")),
    ("trace.mso", |out| listed(out, "var2 P", 20_000, |i| format!(", P{i}"), "; 100000 in P;")),
    ("implications.mso", |out| listed(out, "var0 b0; b0;", 20_000, |i| format!("var0 b{0}; b{i} => b{0};", i + 1), "~b20000;")),
    ("parameters.mso", parameters),
    ("clauses.mso", |out| listed(out, "var0 b0;", 300_000, |i| format!("var0 b{0}; b{0} | ~b{1};", i + 1, scatter(i, i as u64 + 1)), "")),
    ("long-labels.mso", long_labels),
    ("includes.mso", |out| listed(out, "", 10_000, |_| "include \"lib.mso\";".into(), "")),
    ("lib.mso", |out| filled(out, "true; #", b"-", 25_000, "")),
    ("negations.mso", |out| filled(out, "", b"~", 16 * MIB, "true;")),
    ("brackets.mso", |out| filled(out, "", b"(", 16 * MIB, "true;")),
    ("alphabet.mso", |out| listed(out, "m2l-str; alphabet {a", 2_000_000, |i| format!(", a{i}"), "}; true;")),
    ("constants.mso", |out| listed(out, "", 2_000_000, |i| format!("const c{i} = 1;"), "true;")),
    ("predicates.mso", |out| listed(out, "", 2_000_000, |i| format!("pred p{i}() = true;"), "true;")),
    ("binders.mso", |out| listed(out, "ex2 P", 2_000_000, |i| format!(", P{i}"), ": true;")),
    ("arity.mso", |out| listed(out, "pred p(var2 P", 2_000_000, |i| format!(", P{i}"), ") = true; true;")),
    ("let.mso", |out| listed(out, "let0 b = true", 2_000_000, |i| format!(", b{i} = true"), " in b;")),
    ("universes.mso", |out| listed(out, "ws2s; universe u", 2_000_000, |i| format!(", u{i}"), "; true;")),
    ("variants.mso", |out| listed(out, "ws2s; type E = v", 30_000, |i| format!(", v{i}"), "; universe u: E; tree T; root(u) in T;")),
    ("paths.mso", |out| listed(out, "ws2s; var2 P;", 200_000, |i| format!("root.{i:b} in P;"), "")),
    ("nodes.mso", |out| listed(out, "m2l-tree; var1 x0;", 3000, |i| format!("var1 x{0}; x{0} ~= x{i};", i + 1), "")),
    ("name.mso", |out| filled(out, "var0 ", b"a", 255 * MIB, "; true;")),
    ("comment.mso", |out| filled(out, "/*", "é*".as_bytes(), 255 * MIB, "*/ var1 x; x = 9999999;")),
    ("comments.mso", |out| filled(out, "", b"#\r\n", 255 * MIB, "var1 x; x = 9999999;")),
    ("utf16.mso", |out| {
        out.write_all(b"\xFF\xFE")?;
        filled(out, "0\x00=\x000\x00", b" \0", 255 * MIB, "")
    }),
    ("latin1.mso", |out| filled(out, "true; #", b"caf\xe9 ", 180 * MIB, "")),
    ("request.jsonl", |out| filled(out, r#"{"id":1,"formula":"true"#, br"    \n", 63 * MIB, "\"}\n")),
    ("random.json", random_json),
    ("random.dfa", random_mona),
    ("random.txt", |out| random_list(out, STATES, 2)),
    ("labels.txt", |out| random_list(out, 2, 2_000_000)),
    ("string.json", |out| filled(out, r#"{"variables":[{"name":""#, b"a", 200 * MIB, "\"}]}")),
    ("word.txt", |out| filled(out, "", b"0", 255 * MIB, "")),
    ("wide.mso", wide),
    ("conjuncts.ltlf", |out| listed(out, "a", 4_000_000, |i| format!(" & G(p{i} -> X F a)"), "")),
    ("brackets.ltlf", |out| filled(out, "", b"(X", 200 * MIB, "a")),
    ("implications.ltlf", |out| filled(out, "", b"a -> ", 40 * MIB, "a")),
    ("brackets.st", |out| filled(out, "input u8; output u8; start s; end s; s -> s emit ", b"(", 16 * MIB, "x;")),
    ("states.st", |out| listed(out, "input u8; output u8; start 0; end 0;", STATES, |i| format!("{i} -> {} if x < {} emit x;", (i + 1) % STATES, 1 + i % 250), "")),
    ("terms.st", |out| listed(out, "input u64; output u1; start s; end s; s -> s if x", 2_000_000, |i| format!(" + (x >> 9) * {i}"), " == 1;")),
    ("doubling.st", |out| listed(out, "input u8; output u8; start s; end s; s -> s emit x", 99, |_| ", x".into(), "")),
    ("counter.st", |out| write!(out, "input u8; output u64; register n: u64 = 0; start s; end s emit n; s -> s set n = n + 1;")),
    ("short-counter.st", |out| write!(out, "input u8; output u64; register n: u60 = 0; start s; end s emit n; s -> s set n = n + 1;")),
    ("sets.mso", |out| listed(out, "var2 P", 100_000, |i| format!(", P{i}"), "; true;")),
    ("long-names.mso", |out| listed(out, "var2 P", 20, |i| format!(", P{i:05000}"), "; true;")),
];

fn filled(
    out: &mut dyn Write,
    head: &str,
    unit: &[u8],
    bytes: usize,
    tail: &str,
) -> io::Result<()> {
    let block = unit.repeat(1000);
    out.write_all(head.as_bytes())?;
    (0..bytes / block.len()).try_for_each(|_| out.write_all(&block))?;
    out.write_all(tail.as_bytes())
}

fn pattern(
    out: &mut dyn Write,
    head: &str,
    count: usize,
    item: fn(usize) -> String,
    tail: &str,
) -> io::Result<()> {
    let head = format!("m2l-str; alphabet unicode; matches(\"{head}");
    listed(out, &head, count, item, &format!("{tail}\");"))
}

fn random_json(out: &mut dyn Write) -> io::Result<()> {
    let head = r#"{"format":"mso-automaton","version":1,"variables":[{"name":"P","kind":"set"}],
        "alphabet":null,"start":{"state":0},"states":["#;
    let comma = |i| if i == 0 { "" } else { ",\n" };
    let state = |i| {
        let status = ["accepting", "rejecting"][i % 2];
        format!(r#"{}{{"status": "{status}", "next": {{"node": {i}}}}}"#, comma(i))
    };
    let node = |i| {
        let (low, high) = ((i + 1) % STATES, scatter(i, STATES as u64));
        format!(r#"{}{{"bit":0,"low":{{"state": {low}}},"high":{{"state": {high}}}}}"#, comma(i))
    };
    listed(out, head, STATES, state, "],")?;
    listed(out, "\"nodes\":[", STATES, node, "]}")
}

fn random_mona(out: &mut dyn Write) -> io::Result<()> {
    let (states, lines) = (STATES, 2 * STATES);
    writeln!(out, "MONA DFA\nnumber of variables: 1\nvariables: P\norders: 2")?;
    writeln!(out, "states: {}\ninitial: {states}\nbdd nodes: {lines}", states + 1)?;
    listed(out, "final:", states, |i| [" 1", " -1"][i % 2].into(), " 0\n")?;
    listed(out, "behaviour:", states, |i| format!(" {}", states + i), " 0\n")?;
    listed(out, "bdd:\n", states, |i| format!("-1 {i} 0\n"), "")?;
    let node = |i| format!("0 {} {}\n", (i + 1) % states, scatter(i, states as u64));
    listed(out, "", states, node, "end\n")
}

fn random_list(out: &mut dyn Write, states: usize, labels: usize) -> io::Result<()> {
    let head = format!("{states} {} 0\n{}\n", states * labels, states / 2);
    listed(out, &head, states, |i| format!("{i} "), "\n")?;
    listed(out, &format!("{labels}\n"), labels, |i| format!("a{i} "), "\n")?;
    let edge = |i| format!("{} {} a{}\n", i / labels, scatter(i, states as u64), i % labels);
    listed(out, "", states * labels, edge, "")
}

/// Its automata have 2^k states, most pairs of which have an edge.
fn wide(out: &mut dyn Write) -> io::Result<()> {
    listed(out, "var2 P", 20, |i| format!(", P{i}"), "; true")?;
    listed(out, "", 20, |i| format!(" & ~empty(P{i})"), ";")
}

/// Prints a row, and tells whether the limit was kept.
fn measure(arguments: &str, limit: Limit, directory: &Path) -> io::Result<bool> {
    // This ends the cases that never reach their limit on memory.
    let patience = "--timeout 3";
    let (label, before, flags) = match limit {
        Time(seconds) => (format!("{seconds} s"), String::new(), format!("--timeout {seconds}")),
        Memory(mib) => {
            (format!("{mib} MiB"), String::new(), format!("--max-memory {mib}M {patience}"))
        }
        Data(mib) => {
            (format!("-d {mib} MiB"), format!("ulimit -d {};", mib << 10), patience.into())
        }
        Space(mib) => {
            (format!("-v {mib} MiB"), format!("ulimit -v {};", mib << 10), patience.into())
        }
    };
    let script = format!("ulimit -t 60; {before} exec \"$0\" {arguments} {flags}");
    let Run { code, seconds, processor_seconds, peak_mib } = run(&script, directory)?;
    let is_within = |used: f64, limit: f64, slack: f64| used <= limit + slack.max(limit / 10.0);
    let is_kept = matches!(code, Some(0..=3))
        && match limit {
            Time(limit) => is_within(seconds, limit, 0.05),
            Memory(limit) => is_within(peak_mib, limit.into(), 8.0),
            Data(_) | Space(_) => true,
        };
    let code = code.map_or("signal".to_owned(), |code| code.to_string());
    let kept = if is_kept { "yes" } else { "NO" };
    println!(
        "| {kept} | {label} | {seconds:.3} | {processor_seconds:.3} | {peak_mib:.0} | {code} | `{arguments}` |"
    );
    Ok(is_kept)
}

fn main() -> io::Result<ExitCode> {
    let (directory, mut missed) = (tempfile::tempdir()?, 0);
    println!("| kept | limit | seconds | processor seconds | peak MiB | exit | arguments |");
    println!("|---|---|---|---|---|---|---|");
    for &(arguments, limits) in CASES.iter().filter(|case| is_chosen(case.0)) {
        for (name, write) in INPUTS.iter().filter(|input| arguments.contains(input.0)) {
            if let Ok(file) = File::create_new(directory.path().join(name)) {
                let mut out = BufWriter::new(file);
                write(&mut out).and_then(|()| out.flush())?;
            }
        }
        for &limit in limits {
            missed += usize::from(!measure(arguments, limit, directory.path())?);
        }
    }
    println!("\n{missed} limits were missed");
    Ok(if missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// One predicate with very many parameters.
fn parameters(out: &mut dyn Write) -> io::Result<()> {
    const COUNT: usize = 30_000;
    listed(out, "var2 B", COUNT, |i| format!(", B{i}"), ";")?;
    listed(out, "pred p(var2 A", COUNT, |i| format!(", A{i}"), ") = true")?;
    listed(out, "", COUNT - 1, |i| format!(" & A{i} sub A{}", i + 1), ";")?;
    listed(out, "p(B", COUNT, |i| format!(", B{i}"), ");")
}

/// A few thousand states, whose edges name a hundred sets of 5,000 characters.
fn long_labels(out: &mut dyn Write) -> io::Result<()> {
    listed(out, "var2 P", 100, |i| format!(", P{i:05000}"), "; all1 x: x in P => x + 11 notin P")?;
    listed(out, "", 100, |i| format!(" | x in P{i:05000}"), ";")
}
