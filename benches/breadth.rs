//! How the processor time and peak memory of each command and Python call grow, from an ordinary
//! input to one ten times as large.
//!
//! `cargo bench --bench breadth -- WORD…` runs only the cases that have one of the words.

mod support;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use support::{Run, is_chosen, listed, run, scatter};

/// A time is the least of so many runs, unless one takes a second.
const RUNS: usize = 3;
/// The processor seconds after which a run is killed.
const PATIENCE: u32 = 10;
/// A row is marked if its time or memory grows more.
const STEEP: f64 = 25.0;

/// The ordinary size, and the arguments of `mso` as a shell reads them, with that size in `$N`.
#[rustfmt::skip]
const COMMANDS: &[(usize, &str)] = &[
    (300, "check roles.mso"),
    (300, "check schedule.mso"),
    (100, "check keywords.mso"),
    (100, "check folders.mso"),
    (300, "sat roles.mso"),
    (100, "sat service.ltlf"),
    (300, "sat stages.ltlf"),
    (300, "valid roles.mso"),
    (1000, "prove lemmas.mso"),
    (300, "prove guesses.mso"),
    (100, "prove assumed.mso"),
    (300, "conflict clash.mso"),
    (100, "conflict cycle.mso"),
    (100, "implies roles.mso outcome.mso"),
    (100, "equiv roles.mso roles.mso"),
    (2000, "eval log.mso --word $(cat log.txt)"),
    (300, "batch < requests.jsonl"),
    (3000, "dfa period.mso"),
    (3000, "dfa --format json period.mso"),
    (3000, "dfa --format dot period.mso"),
    (3000, "dfa --format hoa period.mso"),
    (10, "dfa --format svg period.mso"),
    (100, "dfa keywords.mso"),
    (100, "dfa folders.mso"),
    (1000, "count --length $N log.mso"),
    (300, "sample --length $N log.mso"),
    (2000, "sample --length 20 -n $N log.mso"),
    (10_000, "minimize machine.txt --classes"),
    (3000, "mona -w period.mso"),
    (10_000, "gen chain $N"),
    (3, "scale chain --to $N"),
    (1_000_000, "transducer run escape.st < prose.txt"),
    (300, "transducer minimize columns.st"),
    (300, "transducer equiv columns.st columns.st"),
    (300, "transducer check columns.st --output plain.mso"),
    (1_000_000, "transducer huffman --encoder prose.txt"),
];

/// The ordinary size `N`, a value `it` that is not timed, and the call. `read` gives an input's text.
#[rustfmt::skip]
const CALLS: &[(usize, &str, &str)] = &[
    (1000, "", "mso.parse(read('roles.mso')).variables"),
    (1000, "", "mso.load('lemmas.mso').queries"),
    (300, "", "mso.check(read('roles.mso'))"),
    (100, "", "mso.sat(read('service.ltlf'), logic='ltlf').trace"),
    (300, "", "mso.valid(read('roles.mso'))"),
    (1000, "", "mso.prove(read('lemmas.mso'))"),
    (300, "", "mso.conflict(read('clash.mso'))"),
    (100, "", "mso.implies(read('roles.mso'), read('outcome.mso'))"),
    (100, "", "mso.equiv(read('roles.mso'), read('roles.mso'))"),
    (100, "mso.load('guesses.mso')", "[query.counterexample() for query in it.queries[1:]]"),
    (30, "mso.load('guesses.mso')", "[query.prove() for query in it.queries[1:]]"),
    (10_000, "mso.load('log.mso').main", "it.evaluate({}, word=read('log.txt'))"),
    (30, "mso.load('folders.mso').main.example()", "it.draw('svg')"),
    (3000, "mso.load('period.mso').main", "it.automaton().two_valued()"),
    (100, "mso.load('folders.mso').main", "mso.TreeAutomaton.parse(it.tree_automaton().write('json'))"),
    (3000, PERIOD, "mso.Automaton.parse(it.write('json'))"),
    (3000, PERIOD, "[list(it.cubes(edge.source, edge.target)) for edge in it.edges()]"),
    (3000, PERIOD, "[it.status(it.step(state, ['P'])) for state in range(it.states)]"),
    (10_000, PERIOD, "it.accepts(['P'] for _ in range(N))"),
    (1000, "mso.load('log.mso').main.automaton()", "it.count(N)"),
    (2000, "mso.load('log.mso').main.automaton()", "it.sample(20, N)"),
    (1_000_000, "mso.Transducer.load('escape.st')", "it.run(read('prose.txt'))"),
    (300, COLUMNS, "mso.Transducer.parse(it.write())"),
    (300, COLUMNS, "it.then(mso.Transducer.load('escape.st')).minimize()"),
    (300, COLUMNS, "it.equiv(it)"),
    (300, COLUMNS, "it.check(read('plain.mso'))"),
    (1_000_000, "read('prose.txt').encode()", "mso.Transducer.huffman(it)"),
];
const PERIOD: &str = "mso.load('period.mso').main.automaton()";
const COLUMNS: &str = "mso.Transducer.load('columns.st')";

type Input = fn(&mut dyn Write, usize) -> io::Result<()>;

#[rustfmt::skip]
const INPUTS: &[(&str, Input)] = &[
    ("roles.mso", roles),
    ("outcome.mso", |out, n| write!(out, "var2 R0, R{n}; R{n} sub R0;")),
    ("clash.mso", |out, n| roles(out, n).and_then(|()| write!(out, "3 notin R0;"))),
    ("cycle.mso", |out, n| listed(out, "var0 on0; on0;", n, |i| format!("var0 on{0}; on{i} => on{0};", i + 1), &format!("~on{n};"))),
    ("schedule.mso", |out, n| listed(out, "var2 Busy;", n, |i| format!("ex1 t: t > {} & t < {} & t in Busy;", i % 40, i % 40 + 2 + i / 40), "")),
    ("keywords.mso", |out, n| listed(out, "m2l-str; alphabet ascii; matches(\"(if", n, |i| format!("|{:x}", scatter(i, 1 << 24)), ") .*\");")),
    ("folders.mso", |out, n| listed(out, "ws2s; var2 Shared;", n, |i| format!("root.{:b} in Shared;", i + 1), "")),
    ("service.ltlf", |out, n| listed(out, "F ask0", n, |i| format!(" & G(ask{i} -> X F reply{i})"), "")),
    ("stages.ltlf", |out, n| listed(out, "", n, |i| format!("F(stage{i} & "), &format!("done{}", ")".repeat(n)))),
    ("lemmas.mso", |out, n| listed(out, "m2l-str; var2 S0;", n, |i| format!("var2 S{0}; verify S{i} sub S{0} => all1 x: x notin S{0} => x notin S{i};", i + 1), "")),
    ("guesses.mso", |out, n| listed(out, "var1 x; var2 P;", n, |i| format!("verify x + {} in P => x + {} in P | x > {};", i % 5, i / 5 % 5 + 5, i / 25), "")),
    ("assumed.mso", |out, n| listed(out, "", n, |i| format!("var2 A{i}, B{i}; assert A{i} sub B{i}; verify A{i} inter B{i} = A{i};"), "")),
    ("log.mso", |out, _| write!(out, r#"m2l-str; alphabet ascii; matches("[a-c]*") & ~matches(".*aa.*");"#)),
    ("log.txt", |out, n| listed(out, "", n, |i| ["ab", "cb", "bc"][scatter(i, 3) as usize].into(), "")),
    ("requests.jsonl", |out, n| listed(out, "", n, |i| format!("{{\"formula\":\"var1 x; var2 P; x > {} & x in P;\"}}\n", i % 50), "")),
    ("period.mso", |out, n| write!(out, "var2 P; {n} in P & {} notin P;", n / 2)),
    ("machine.txt", machine),
    ("prose.txt", |out, n| out.write_all(&Vec::from_iter(include_bytes!("../LICENSE-APACHE").iter().copied().cycle().take(n)))),
    ("escape.st", |out, _| write!(out, r#"input char; output char; start s; end s; s -> s if x == '<' emit "&lt;"; s -> s if x != '<' emit x;"#)),
    ("columns.st", |out, n| listed(out, "input char; output char; start c0;", n, |i| format!("end c{i}; c{i} -> c{} if x != '<' emit x; c{i} -> c0 if x == '<' emit \"{i}\";", (i + 1) % n), "")),
    ("plain.mso", |out, _| write!(out, r#"m2l-str; alphabet unicode; ~matches("(?s).*<.*");"#)),
];

/// A hierarchy: each role's days are among those of an earlier one.
fn roles(out: &mut dyn Write, n: usize) -> io::Result<()> {
    let role = |i: usize| format!("var2 R{0}; R{0} sub R{1};\n", i + 1, i / 3);
    listed(out, "var2 R0;", n, role, &format!("3 in R{n};"))
}

/// A plain list with two letters.
fn machine(out: &mut dyn Write, n: usize) -> io::Result<()> {
    write!(out, "{n} {} 0\n{}\n", 2 * n, n / 2)?;
    listed(out, "", n, |i| format!("{i} "), "\n2\na b\n")?;
    let edges = |i| format!("{i} {} a\n{i} {} b\n", (i + 1) % n, scatter(i, n as u64));
    listed(out, "", n, edges, "")
}

/// The processor seconds and peak MiB of a script, or `None` if it fails. It may leave the seconds
/// that count in a file.
fn measure(case: &str, script: &str, size: usize) -> io::Result<Option<[f64; 2]>> {
    let directory = tempfile::tempdir()?;
    for (name, write) in INPUTS.iter().filter(|input| case.contains(input.0)) {
        let mut out = BufWriter::new(File::create(directory.path().join(name))?);
        write(&mut out, size).and_then(|()| out.flush())?;
    }
    let script = format!("ulimit -t {PATIENCE}; export N={size}; {script}");
    let mut best = [f64::INFINITY; 2];
    for _ in 0..RUNS {
        let Run { code, seconds, processor_seconds, peak_mib } = run(&script, directory.path())?;
        let own = fs::read_to_string(directory.path().join("seconds")).ok();
        let time = own.and_then(|it| it.parse().ok()).unwrap_or(processor_seconds);
        // 1 is the answer no.
        if !matches!(code, Some(0 | 1)) {
            return Ok(None);
        }
        best = [best[0].min(time), best[1].min(peak_mib)];
        if seconds > 1.0 {
            break;
        }
    }
    Ok(Some(best))
}

/// Prints a row. `case` has the names of the inputs.
fn report(label: &str, case: &str, script: &str, size: usize) -> io::Result<()> {
    print!("| `{label}` | {size} ");
    match (measure(case, script, size)?, measure(case, script, 10 * size)?) {
        (Some([time, memory]), Some([more_time, more_memory])) => {
            let [slower, larger] = [more_time / time, more_memory / memory];
            let mark = if slower.max(larger) > STEEP { "steep" } else { "" };
            print!("| {:.1} | {:.1} | {slower:.1} ", time * 1e3, more_time * 1e3);
            println!("| {memory:.0} | {more_memory:.0} | {larger:.1} | {mark} |");
        }
        (Some([time, memory]), None) => {
            println!("| {:.1} | | | {memory:.0} | | | no answer |", time * 1e3);
        }
        (None, _) => println!("| | | | | | | no answer |"),
    }
    Ok(())
}

fn in_python(prepared: &str, call: &str) -> String {
    format!(
        r#"python3 - <<'END' || exit 2
import os, pathlib, resource, mso
N = int(os.environ['N'])
read = lambda name: pathlib.Path(name).read_text()
clock = lambda: sum(resource.getrusage(resource.RUSAGE_SELF)[:2])
mso.check('true;')
it = ({prepared})
began = clock()
{call}
pathlib.Path('seconds').write_text(str(clock() - began))
END"#
    )
}

fn main() -> io::Result<()> {
    // `cargo test --all-targets` runs this program too, unoptimized and without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    println!("| case | size | ms | at 10× | growth | MiB | at 10× | growth | |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|---|");
    for &(size, arguments) in COMMANDS.iter().filter(|case| is_chosen(case.1)) {
        report(arguments, arguments, &format!("exec \"$0\" {arguments}"), size)?;
    }
    if run("python3 -c 'from mso import check'", Path::new("/"))?.code != Some(0) {
        println!("\nThe Python calls are skipped: `python3` cannot import `mso`.");
        return Ok(());
    }
    for &(size, prepared, call) in CALLS {
        let case = format!("python {prepared} {call}");
        if is_chosen(&case) {
            report(call, &case, &in_python(prepared, call), size)?;
        }
    }
    Ok(())
}
