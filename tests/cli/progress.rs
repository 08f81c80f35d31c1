//! The progress line, on a pseudo-terminal.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::os::fd::FromRawFd;
use std::ptr::null_mut;

use crate::support::{MSO, Sandbox};

#[expect(unsafe_code)]
fn pseudo_terminal() -> [File; 2] {
    let [mut screen, mut device] = [0; 2];
    // SAFETY: the two pointers are to live integers, and the others may be null.
    let code =
        unsafe { libc::openpty(&mut screen, &mut device, null_mut(), null_mut(), null_mut()) };
    assert_eq!(code, 0);
    // SAFETY: both descriptors were just opened, and have no other owner.
    [screen, device].map(|descriptor| unsafe { File::from_raw_fd(descriptor) })
}

#[test]
fn it_names_the_work_at_hand() {
    let (sandbox, endless) = (Sandbox::new(), "--length 20000000 -e var2\tP;true");
    let cases = [
        (format!("count {endless}"), "counting the examples of length 20000000: <text>"),
        (format!("sample {endless}"), "counting the examples of length 20000000: <text>"),
        ("minimize /dev/stdin".to_owned(), "reading the automaton: /dev/stdin"),
    ];
    for (arguments, expected) in cases {
        let [screen, device] = pseudo_terminal();
        let arguments = Vec::from_iter(arguments.split(' ').chain(["--timeout", "30"]));
        let mut command = sandbox.command(MSO, &arguments);
        let mut child = command.env("TERM", "xterm").stderr(device).spawn().unwrap();
        drop(command);
        let mut lines = BufReader::new(screen).split(b'\r').map_while(Result::ok);
        let is_shown = lines.any(|line| String::from_utf8_lossy(&line).contains(expected));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(is_shown, "{expected}");
    }
}
