//! Four pipelines in the manner of figure 4 of Saarikivi and Veanes, "Minimization of Symbolic
//! Transducers": the states that reduction removes and leaves, and how fast they run.

use std::path::Path;
use std::time::Instant;

use fastrand::Rng;
use mso::Options;
use mso::transducer::Transducer;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// About the size of each input.
const BYTES: usize = 32 << 20;
/// A time is the least of so many.
const RUNS: usize = 3;
/// The text of the inputs and of Huffman's code.
const PROSE: &str = include_str!("../LICENSE-APACHE");

fn main() -> Outcome {
    // `cargo test --all-targets` runs this program too, unoptimized and without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let lines = ["utf8-decode", "utf16-encode", "count-lines", "decimal", "utf8-encode"];
    let delta = ["base64-decode", "words", "delta", "decimal", "utf8-encode"];
    let max = ["utf8-decode", "csv-column", "longest", "decimal", "utf8-encode"];
    let prose = PROSE.repeat(BYTES / PROSE.len());
    let numbers = Vec::from_iter(std::iter::repeat_with(random_bytes()).take(BYTES / 16 * 12));
    let base64 = run(&stages(&["base64-encode", "wrap"])?, &numbers)?;
    let (encoder, decoder) = Transducer::huffman(PROSE.as_bytes())?;
    let bits = run(&[encoder], PROSE.repeat(BYTES / 10 / PROSE.len()).as_bytes())?;
    let of_bytes = source("count-lines")?.replace("input u16", "input u8");
    let counter = Transducer::parse(&of_bytes, &Options::default())?;
    let huffman = [vec![decoder, counter], stages(&["decimal", "utf8-encode"])?].concat();

    println!("| pipeline | removed | left | fusion | reduction | reduced, MB/s | unfused, MB/s |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    report("UTF8-lines", &stages(&lines)?, prose.as_bytes())?;
    report(
        "UTF8-lines, on Greek and Chinese",
        &stages(&lines)?,
        in_other_scripts(&prose).as_bytes(),
    )?;
    report("Base64-delta", &stages(&delta)?, &base64)?;
    report("CSV-max", &stages(&max)?, as_csv(&prose).as_bytes())?;
    report("Huffman", &huffman, &bits)
}

fn report(name: &str, pipeline: &[Transducer], input: &[u8]) -> Outcome {
    let options = &Options::default();
    let fuse = || {
        Ok(pipeline[1..].iter().try_fold(pipeline[0].clone(), |all, it| all.then(it, options))?)
    };
    let (fused, fusion) = timed(fuse)?;
    let (reduced, reduction) = timed(|| Ok(fused.minimize(options)?))?;
    let (output, fused_time) = timed(|| run(std::slice::from_ref(&reduced), input))?;
    let (expected, unfused_time) = timed(|| run(pipeline, input))?;
    assert!(output == expected, "{name} has changed its function");
    let (left, speed) = (reduced.states(), |seconds: f64| input.len() as f64 / seconds / 1e6);
    print!("| {name} | {} | {left} | {fusion:.3} s | {reduction:.3} s ", fused.states() - left);
    println!("| {:.0} | {:.0} |", speed(fused_time), speed(unfused_time));
    Ok(())
}

/// The result, and the seconds of the fastest run.
fn timed<T>(work: impl Fn() -> Outcome<T>) -> Outcome<(T, f64)> {
    let once = || {
        let start = Instant::now();
        work().map(|result| (result, start.elapsed().as_secs_f64()))
    };
    (1..RUNS)
        .try_fold(once()?, |(_, least), _| once().map(|(result, time)| (result, time.min(least))))
}

fn run(pipeline: &[Transducer], input: &[u8]) -> Outcome<Vec<u8>> {
    let mut output = Vec::new();
    match Transducer::run(&Vec::from_iter(pipeline), input, &mut output, &Options::default())? {
        Some(rejection) => Err(rejection.to_string().into()),
        None => Ok(output),
    }
}

fn stages(names: &[&str]) -> Outcome<Vec<Transducer>> {
    names.iter().map(|name| Ok(Transducer::parse(&source(name)?, &Options::default())?)).collect()
}

fn source(name: &str) -> Outcome<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |folder| std::fs::read_to_string(root.join(folder).join(name).with_extension("st"));
    Ok(read("formulas/transducers").or_else(|_| read("benches/pipelines"))?)
}

fn random_bytes() -> impl FnMut() -> u8 {
    let mut rng = Rng::with_seed(1);
    move || rng.u8(..)
}

/// Each letter takes two bytes or three, at random.
fn in_other_scripts(text: &str) -> String {
    let mut random = random_bytes();
    let moved = |letter: char| match letter {
        'a'..='z' => char::from_u32(u32::from(letter) + [0x350, 0x4e00][usize::from(random() & 1)]),
        _ => Some(letter),
    };
    text.chars().take(BYTES / 2).filter_map(moved).collect()
}

/// A field for each word, five to a record.
fn as_csv(text: &str) -> String {
    let field = |word: &str| match word.contains([',', '"']) {
        true => format!("\"{}\"", word.replace('"', "\"\"")),
        false => word.to_owned(),
    };
    let fields = Vec::from_iter(text.split_whitespace().map(field));
    fields.chunks(5).map(|record| record.join(",") + "\n").collect()
}
