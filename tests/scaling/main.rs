//! `mso gen` and `mso scale`, through the real binary.

mod families;
#[cfg(unix)]
mod record;
#[cfg(unix)]
mod series;

use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A folder to work in, whose `bin` is the whole `PATH`.
struct Lab(TempDir);

struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Lab {
    fn new() -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(lab.path("bin")).unwrap();
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `words` is split at spaces, and `more` is not.
    fn command(&self, words: &str, more: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mso"));
        command.args(words.split(' ')).args(more);
        command.current_dir(&self.0).env("PATH", self.path("bin"));
        command
    }

    fn run_with(&self, words: &str, more: &[&str]) -> Run {
        let output = self.command(words, more).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    fn run(&self, words: &str) -> Run {
        self.run_with(words, &[])
    }
}

#[cfg(unix)]
impl Lab {
    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A shell writes the script: were it open in this process, another test's child could
    /// inherit it, and make it too busy to execute.
    fn mock_mona(&self, body: &str) {
        let install = r#"printf '#!/bin/sh\nPATH=/usr/bin:/bin\n%s\n' "$1" > "$0"; chmod +x "$0""#;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", install]).arg(self.path("bin/mona")).arg(body);
        assert!(shell.status().unwrap().success());
    }

    /// These columns of each row of `out.csv`, joined by spaces.
    fn rows(&self, columns: &[&str]) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path("out.csv")).unwrap();
        let rows = reader.deserialize::<std::collections::HashMap<String, String>>();
        rows.map(Result::unwrap)
            .map(|row| Vec::from_iter(columns.iter().map(|&name| &*row[name])).join(" "))
            .collect()
    }
}

impl Run {
    #[track_caller]
    fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    fn fails(self, code: i32, message: &str) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(message), "{}", self.stderr);
        self
    }
}
