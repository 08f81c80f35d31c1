//! Running `mso` in a scratch directory.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const MSO: &str = env!("CARGO_BIN_EXE_mso");

/// Every automaton for its second line, in either direction, has 2^60 states.
pub const EXPLOSIVE: &str = "var2 P;\nall1 x: x < 60 => (x in P <=> x + 60 in P);\n";

pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    /// With the files of `tests/faults`, on which an earlier release went wrong.
    pub fn with_faults() -> Self {
        let files =
            std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults")).unwrap();
        files.map(Result::unwrap).fold(Self::new(), |sandbox, file| {
            sandbox.with(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap())
        })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// With all three streams piped.
    pub fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.feed(args, b"")
    }

    pub fn feed(&self, args: &[&str], input: &[u8]) -> Run {
        let mut child = self.command(MSO, args).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }

    /// Runs a script in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        self.command("sh", &["-c", script, MSO]).output().unwrap().into()
    }
}

pub fn mso(args: &[&str]) -> Run {
    Sandbox::new().run(args)
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let stderr = text(output.stderr);
        let code = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
        Self { code, stdout: text(output.stdout), stderr }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// The answer on each line, without its time.
    pub fn answers(&self) -> Vec<Value> {
        self.stdout.lines().map(answer).collect()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        let mut answers = self.answers();
        assert_eq!(answers.len(), 1, "{self:#?}");
        answers.remove(0)
    }
}

pub fn answer(line: &str) -> Value {
    let mut answer: Value = serde_json::from_str(line).unwrap();
    assert!(answer.as_object_mut().unwrap().remove("seconds").unwrap().is_number());
    answer
}
