//! The progress line, on a pseudo-terminal.

use std::fs::File;
use std::io::{BufRead, BufReader};

use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::support::{MSO, Sandbox};

/// What the terminal shows, and the device that a program writes to.
fn pseudo_terminal() -> [File; 2] {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let device = ioctl_tiocgptpeer(&screen, flags).unwrap();
    [screen, device].map(File::from)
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
