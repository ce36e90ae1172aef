//! Temporary projects, and runs of the real binary in them. Use it with `mod support;`.
#![allow(dead_code, reason = "each test file uses a part")]

pub mod editor;
pub mod edits;
pub mod toplevel;
pub mod variants;

use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_iterproof");

pub struct Project {
    folder: tempfile::TempDir,
}

impl Project {
    /// A project of `(path, text)` pairs, with an empty manifest unless they hold one.
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project::without_manifest(&[("iterproof.toml", "")]);
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    pub fn without_manifest(files: &[(&str, &str)]) -> Project {
        let project = Project { folder: tempfile::tempdir().unwrap() };
        files.iter().for_each(|(path, text)| project.write(path, text));
        project
    }

    /// A copy of the repository's examples, under `examples/`.
    pub fn of_examples() -> Project {
        let (project, repository) = (Project::new(&[]), Path::new(env!("CARGO_MANIFEST_DIR")));
        let entries = walkdir::WalkDir::new(repository.join("examples")).into_iter();
        for entry in entries.filter_entry(|entry| entry.file_name() != "_build") {
            let path = entry.unwrap().into_path();
            if path.is_file() {
                project.write(path.strip_prefix(repository).unwrap(), fs::read(&path).unwrap());
            }
        }
        project
    }

    /// Checks that Why3 accepts every file that was generated from the sources.
    #[track_caller]
    pub fn why3_type_checks(&self) {
        let generated = self.whyml().into_keys().filter(|name| !name.starts_with("_iterproof/"));
        let files: Vec<String> = generated.map(|name| format!("_why/{name}")).collect();
        if !files.is_empty() {
            let mut why3 = Command::new("why3");
            why3.args(["prove", "--type-only", "-L", "_why"]).args(files).current_dir(self.root());
            Run::of(&mut why3).exits(0);
        }
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root().join(relative)
    }

    pub fn write(&self, relative: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).expect(relative)
    }

    /// Replaces the first `old` in a file, which must hold it.
    #[track_caller]
    pub fn edit(&self, relative: &str, old: &str, new: &str) {
        let text = self.read(relative);
        assert!(text.contains(old), "{relative} does not hold `{old}`");
        self.write(relative, text.replacen(old, new, 1));
    }

    pub fn remove(&self, relative: &str) {
        let path = self.path(relative);
        if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }.unwrap();
    }

    pub fn exists(&self, relative: &str) -> bool {
        self.path(relative).exists()
    }

    /// The text of every `.mlw` file under `_why`, by its path from there.
    pub fn whyml(&self) -> BTreeMap<String, String> {
        let output = self.path("_why");
        let paths = walkdir::WalkDir::new(&output).into_iter().flatten().map(|it| it.into_path());
        let whyml = paths.filter(|path| path.extension().is_some_and(|ending| ending == "mlw"));
        let name = |path: &Path| path.strip_prefix(&output).unwrap().display().to_string();
        // A watcher may remove a file meanwhile.
        whyml.filter_map(|path| Some((name(&path), fs::read_to_string(path).ok()?))).collect()
    }

    /// The command `iterproof ARGUMENTS` in the project's root, for a test to adjust.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.root()).env_remove("RUST_BACKTRACE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// A new project with the same files and no output.
    pub fn copy_of_sources(&self) -> Project {
        let copy = Project::without_manifest(&[]);
        let entries = walkdir::WalkDir::new(self.root()).into_iter();
        for entry in entries.filter_entry(|entry| entry.file_name() != "_why") {
            let path = entry.unwrap().into_path();
            if path.is_file() {
                copy.write(path.strip_prefix(self.root()).unwrap(), fs::read(&path).unwrap());
            }
        }
        copy
    }

    pub fn build(&self) -> Run {
        self.run(&["build"])
    }

    /// Runs `iterproof prove --json --runs 0 ARGUMENTS`. Only the provers judge, so no
    /// counterexample can hide a false proof.
    pub fn prove(&self, arguments: &[&str]) -> Run {
        self.run(&[&["prove", "--json", "--runs", "0"], arguments].concat())
    }

    /// Runs `iterproof prove --json ARGUMENTS`, which looks for counterexamples too.
    pub fn prove_with_runs(&self, arguments: &[&str]) -> Run {
        self.run(&[&["prove", "--json"], arguments].concat())
    }

    /// Runs `iterproof test --json ARGUMENTS`.
    pub fn test(&self, arguments: &[&str]) -> Run {
        self.run(&[&["test", "--json"], arguments].concat())
    }
}

#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        command.output().expect("the program must be installed").into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stderr, self.stdout);
        self
    }

    /// Checks that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        assert!(self.stderr.contains(text), "`{text}` is not in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Run {
        assert!(!self.stderr.contains(text), "`{text}` is in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect(&self.stderr)
    }

    #[track_caller]
    pub fn goals(&self) -> Vec<Value> {
        self.json()["goals"].as_array().unwrap().clone()
    }

    /// The items that have a goal for which `test` holds, sorted.
    #[track_caller]
    pub fn items(&self, test: impl Fn(&Value) -> bool) -> Vec<String> {
        let goals = self.goals().into_iter().filter(test);
        let items: BTreeSet<_> = goals.map(|goal| goal["item"].as_str().unwrap().into()).collect();
        items.into_iter().collect()
    }

    /// The items of a report of `test`.
    #[track_caller]
    pub fn tested(&self) -> Vec<Value> {
        self.json()["items"].as_array().unwrap().clone()
    }

    #[track_caller]
    pub fn unproved(&self) -> Vec<String> {
        self.items(|goal| goal["status"] != "proved")
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// How long a test waits before it calls something hung.
const PATIENCE: Duration = Duration::from_secs(120);

/// A command that runs on while the test acts. It is stopped when dropped.
pub struct Background {
    child: Child,
    lines: mpsc::Receiver<String>,
}

impl Background {
    pub fn start(command: &mut Command) -> Background {
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let errors = BufReader::new(child.stderr.take().unwrap());
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            errors.lines().map_while(Result::ok).all(|it| sender.send(it).is_ok())
        });
        Background { child, lines }
    }

    /// Reads standard error up to a line that holds `text`, and gives all that it read.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        let mut read = String::new();
        let deadline = Instant::now() + PATIENCE;
        while let Ok(line) = self.lines.recv_timeout(deadline - Instant::now()) {
            read = format!("{read}{line}\n");
            if line.contains(text) {
                return read;
            }
        }
        panic!("`{text}` never came after:\n{read}");
    }

    pub fn stop(&mut self, signal: i32) -> ExitStatus {
        if self.child.try_wait().unwrap().is_none() {
            // SAFETY: the child is not reaped, so the number is still its own.
            unsafe { libc::kill(self.child.id() as i32, signal) };
        }
        self.child.wait().unwrap()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.stop(libc::SIGTERM);
    }
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "this never came true: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Runs a command with a pseudo-terminal as its standard error, and gives what it showed there.
pub fn on_terminal(command: &mut Command) -> String {
    use std::os::fd::FromRawFd;
    use std::ptr::null_mut;
    let (mut screen, mut device) = (0, 0);
    // SAFETY: the pointers are valid or null, and the two new descriptors get one owner each.
    let (mut screen, device) = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut device, null_mut(), null_mut(), null_mut()), 0);
        for descriptor in [screen, device] {
            libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        }
        (fs::File::from_raw_fd(screen), fs::File::from_raw_fd(device))
    };
    let mut child = command.env("TERM", "xterm").stderr(device).spawn().unwrap();
    // Reading ends only when no copy of the device is left, and the command holds one.
    command.stderr(Stdio::null());
    let mut shown = Vec::new();
    let _ = screen.read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8_lossy(&shown).into_owned()
}
