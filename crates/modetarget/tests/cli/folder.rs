//! A scratch folder in which to run commands, and what they printed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

use crate::HEATER;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_modetarget");

/// A path in the repository.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with this problem in `p.ron`.
    pub(crate) fn with(problem: &str) -> Self {
        let folder = Self::empty();
        folder.write("p.ron", problem);
        folder
    }

    /// A folder with the heater in `p.ron`, and its controller in `p.mtc`.
    pub(crate) fn with_controller() -> Self {
        let folder = Self::with(HEATER);
        folder.run("modetarget synth p.ron").ends(0);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The names of all its files, hidden ones too, in order.
    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A shell in this folder, with `modetarget` on its path and `configs/` in `$CONFIGS`.
    pub(crate) fn shell(&self, line: &str) -> Command {
        let ours = Path::new(BINARY).parent().unwrap().to_owned();
        let others = env::var_os("PATH").unwrap();
        let path = env::join_paths([ours].into_iter().chain(env::split_paths(&others))).unwrap();
        let mut shell = Command::new("bash");
        shell.args(["-o", "pipefail", "-c", line]).current_dir(&self.0).stdin(Stdio::null());
        shell.env("PATH", path).env("CONFIGS", project("configs")).env_remove("CLICOLOR_FORCE");
        shell
    }

    pub(crate) fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.shell(line))
    }
}

/// A command that has ended.
#[derive(Debug)]
pub(crate) struct Ran {
    #[expect(dead_code, reason = "shown when an assertion fails")]
    command: String,
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            command: format!("{:?}", command.get_args().last()),
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    #[track_caller]
    pub(crate) fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Asserts that standard output has this passage.
    #[track_caller]
    pub(crate) fn says(self, passage: &str) -> Self {
        assert!(self.stdout.contains(passage), "no `{passage}` in {self:#?}");
        self
    }

    /// Asserts that standard error has this passage.
    #[track_caller]
    pub(crate) fn tells(self, passage: &str) -> Self {
        assert!(self.stderr.contains(passage), "no `{passage}` in {self:#?}");
        self
    }

    /// Asserts that the command refused its input with this passage, and gave no result.
    #[track_caller]
    pub(crate) fn refuses(self, passage: &str) -> Self {
        assert_eq!(self.stdout, "", "{self:#?}");
        self.ends(2).tells("error: ").tells(passage)
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:#?}"))
    }
}
