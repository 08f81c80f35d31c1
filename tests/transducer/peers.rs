//! The examples beside the programs that they imitate, on megabytes of good and of damaged input.

use std::process::{Command, Stdio};

use fastrand::Rng;

use crate::{example, fuse, minimize, run};

const MEGABYTES: usize = 3 << 20;

/// What the command writes, and whether it succeeds.
fn peer(command: &[&str], input: &[u8]) -> (Vec<u8>, bool) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let mut peer = Command::new(command[0]);
    let done = peer
        .args(&command[1..])
        .stdin(file.reopen().unwrap())
        .stderr(Stdio::null())
        .output()
        .unwrap();
    (done.stdout, done.status.success())
}

/// On the input, on that with damage near its end, and on damaged pieces of it.
fn compare(names: &[&str], command: &[&str], input: &[u8], damage: &[u8]) {
    let (stages, mut rng) = (Vec::from_iter(names.iter().map(|it| example(it))), Rng::with_seed(1));
    let (minimal, mut refused) = ([minimize(&fuse(&stages))], 0);
    for round in 0..if damage.is_empty() { 1 } else { 120 } {
        let mut input = input[..if round < 2 { input.len() } else { rng.usize(6..30) }].to_vec();
        for _ in 0..round.min(2) {
            let at = input.len() - rng.usize(1..6);
            input[at] = *rng.choice(damage).unwrap();
        }
        let (expected, succeeds) = peer(command, &input);
        refused += usize::from(!succeeds);
        let (output, rejection) = run(&stages, &input);
        let end = String::from_utf8_lossy(&input[input.len() - 6..]);
        assert!(
            output == expected && rejection.is_none() == succeeds,
            "round {round}, ending {end:?}"
        );
        // What a reduced transducer emits before it rejects may differ.
        let (output, rejection) = run(&minimal, &input);
        assert!(
            rejection.is_none() == succeeds && (output == expected || !succeeds),
            "round {round}"
        );
    }
    assert!(damage.is_empty() || refused > 20, "{refused}");
}

fn bytes() -> Vec<u8> {
    let mut rng = Rng::with_seed(2);
    (0..MEGABYTES + 1).map(|_| rng.u8(..)).collect()
}

fn text() -> Vec<u8> {
    let mut rng = Rng::with_seed(3);
    let character = |_| {
        let last = rng.choice(['@', '\u{7f}', '\u{7ff}', '\u{ffff}', char::MAX]).unwrap();
        rng.char(..=last)
    };
    String::from_iter((0..MEGABYTES / 2).map(character)).into_bytes()
}

const NOT_UTF8: &[u8] = &[0x80, 0xbf, 0xc0, 0xe0, 0xed, 0xa0, 0xf0, 0xf4, 0x90, 0xff, b'a'];

#[test]
#[ignore = "needs GNU base64"]
fn base64() {
    compare(&["base64-encode", "wrap"], &["base64"], &bytes(), &[]);
    compare(&["base64-encode"], &["base64", "-w", "0"], &bytes()[..MEGABYTES - 1], &[]);
    compare(&["base64-decode"], &["base64", "-d"], &peer(&["base64"], &bytes()).0, b"==\n\nA* ");
}

#[test]
#[ignore = "needs iconv"]
fn iconv() {
    let names = ["utf8-decode", "utf16-encode", "little-endian"];
    compare(&names, &["iconv", "-f", "UTF-8", "-t", "UTF-16LE"], &text(), NOT_UTF8);
}

#[test]
#[ignore = "needs Python"]
fn html_escape() {
    let script = "import html, sys
data, is_whole = sys.stdin.buffer.read(), True
try: text = data.decode()
except UnicodeDecodeError as error: text, is_whole = data[:error.start].decode(), False
sys.stdout.buffer.write(html.escape(text).encode())
sys.exit(not is_whole)";
    compare(
        &["utf8-decode", "html-escape", "utf8-encode"],
        &["python3", "-c", script],
        &text(),
        NOT_UTF8,
    );
}
