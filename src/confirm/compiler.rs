//! Runs OCaml's compiler, and our reader of its typed trees, in a private folder.

use super::CompiledCache;
use crate::build::Stamp;
use crate::prove::cache::Key;
use crate::prove::process::{self, Ending, Limits, Timing};
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub const READER: &str = include_str!("../../templates/compiler/read_names.ml");
/// No warning or alert, whatever the project asks for.
const QUIET: [&str; 6] = ["-w", "-a", "-alert", "-all", "-color", "never"];
/// A few lines can make types grow exponentially, so each run gets this much processor time, and
/// one second more for each [`BYTES_PER_SECOND`] of the sources.
const SECONDS: u64 = 5;
const BYTES_PER_SECOND: u64 = 5_000;

/// Why the names of a unit are not confirmed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Obstacle {
    /// A clause with no capital or full stop.
    pub reason: String,
    pub compiler_error: Option<String>,
    /// It will be the same as long as the sources and the compiler are.
    pub is_lasting: bool,
}

impl Obstacle {
    pub fn transient(reason: String) -> Obstacle {
        Obstacle { reason, compiler_error: None, is_lasting: false }
    }

    pub fn rejection(reason: String, error: &str) -> Obstacle {
        let is_lasting = !error.contains("I/O error");
        Obstacle { reason, compiler_error: Some(error.trim().into()), is_lasting }
    }
}

pub struct Compiler {
    path: PathBuf,
}

impl Compiler {
    pub fn find() -> Option<Compiler> {
        Some(Compiler { path: std::path::absolute(which::which("ocamlc").ok()?).ok()? })
    }

    fn beside(&self, name: &str) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone()).with_file_name(name)
    }

    /// Where its standard library most likely is. Asking would take a process.
    fn library(&self) -> PathBuf {
        let chosen = ["OCAMLLIB", "CAMLLIB"].into_iter().find_map(std::env::var_os);
        chosen.map_or_else(|| self.beside("../lib/ocaml"), PathBuf::from)
    }

    /// Changes when another compiler or standard library is installed or chosen.
    pub fn identity(&self) -> String {
        let library = self.library();
        let paths = [self.path.clone(), library.join("stdlib.cmi"), library.join("compiler-libs")];
        format!("{:?}", paths.map(|path| (Stamp::of(&path), path)))
    }

    /// The folders where an installed library may be, as `-I` takes them.
    pub fn folders_of(library: &str) -> Vec<OsString> {
        let roots = std::env::var_os("OCAMLPATH").unwrap_or_default();
        let roots: Vec<_> = std::env::split_paths(&roots).filter(|it| it.is_absolute()).collect();
        let names = [library.replace('.', "/"), library.split('.').next().unwrap_or("").into()];
        let folders = names.iter().flat_map(|name| {
            let chosen = roots.iter().map(move |root| root.join(name).into_os_string());
            chosen.chain([format!("+{name}").into(), format!("+../{name}").into()])
        });
        folders.collect()
    }

    /// Changes when `library` is installed, removed or replaced.
    pub fn identity_of(&self, library: &str) -> String {
        let stamp = |folder: &OsString| match folder.to_str().and_then(|it| it.strip_prefix('+')) {
            Some(inside) => Stamp::of(&self.library().join(inside)),
            None => Stamp::of(folder.as_ref()),
        };
        format!("{library} {:?}", Vec::from_iter(Compiler::folders_of(library).iter().map(stamp)))
    }
}

/// A typed tree for the reader.
#[derive(Clone)]
pub struct Tree {
    /// Where the compiler ran.
    pub folder: PathBuf,
    pub path: PathBuf,
    pub source: PathBuf,
    /// If not, only its flags and imports are read.
    pub wants_names: bool,
}

/// A temporary folder, with the reader once it is needed.
pub struct Scratch<'a> {
    compiler: &'a Compiler,
    folder: tempfile::TempDir,
    cancel: &'a AtomicBool,
    pub kept: Option<&'a CompiledCache>,
    reader: OnceCell<Result<(), Obstacle>>,
}

impl<'a> Scratch<'a> {
    pub fn new(
        compiler: &'a Compiler,
        cancel: &'a AtomicBool,
        kept: Option<&'a CompiledCache>,
    ) -> Result<Scratch<'a>, Obstacle> {
        let folder = tempfile::Builder::new().prefix("iterproof-").tempdir().map_err(unwritable)?;
        Ok(Scratch { compiler, folder, cancel, kept, reader: OnceCell::new() })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), Obstacle> {
        let path = self.path().join(relative);
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        folder.and_then(|()| std::fs::write(&path, bytes)).map_err(unwritable)
    }

    /// Runs the compiler on `sources`. The inner error is what it says if it rejects them.
    pub fn compile(
        &self,
        flags: impl IntoIterator<Item: AsRef<OsStr>>,
        sources: &[&str],
    ) -> Result<Result<(), String>, Obstacle> {
        let mut command = Command::new(&self.compiler.path);
        command.args(QUIET).args(flags).args(sources);
        Ok(self.run(&mut command, sources.iter().map(Path::new))?.map(drop))
    }

    fn run<'p>(
        &self,
        command: &mut Command,
        sources: impl Iterator<Item = &'p Path>,
    ) -> Result<Result<String, String>, Obstacle> {
        // These can name a preprocessor, or change what the compiler writes.
        for variable in ["OCAMLPARAM", "OCAMLRUNPARAM", "BUILD_PATH_PREFIX_MAP"] {
            command.env_remove(variable);
        }
        command.current_dir(self.path());
        let program = Path::new(command.get_program()).display().to_string();
        let sizes = sources.filter_map(|file| self.path().join(file).metadata().ok());
        let seconds = SECONDS + sizes.map(|it| it.len()).sum::<u64>() / BYTES_PER_SECOND;
        let time = Duration::from_secs(seconds);
        let limits = Limits { time, patience: time, output_bytes: 1 << 30 };
        let finished = process::run(command, limits, &|| self.cancel.load(Ordering::Relaxed))
            .map_err(|error| Obstacle::transient(format!("{program} cannot be run: {error}")))?;
        match finished.ending {
            Ending::Exited(0) => Ok(Ok(finished.stdout)),
            Ending::Exited(_) => Ok(Err(finished.stderr)),
            Ending::OutOfTime(Timing::Processor) => {
                Ok(Err(format!("It did not finish in {seconds} s.")))
            }
            _ => Err(Obstacle::transient(format!("{program} did not finish"))),
        }
    }

    fn build_reader(&self) -> Result<(), Obstacle> {
        let (slot, key) =
            (Key::of("reader", [""]), Key::of("compiler", [self.compiler.identity()]));
        let program = self.path().join("reader/run");
        if self.kept.and_then(|kept| kept.restore(slot, key, &program)).is_some() {
            return Ok(());
        }
        let source = "reader/read_names.ml";
        self.write(source, READER.as_bytes())?;
        let flags = ["-o", "reader/run", "-I", "+compiler-libs", "ocamlcommon.cma"];
        let reason = "this compiler cannot show its choices: that takes OCaml 4.13 or later, \
                      with its compiler-libs";
        self.compile(flags, &[source])?.map_err(|it| Obstacle::rejection(reason.into(), &it))?;
        self.kept.and_then(|kept| kept.keep(slot, key, &program));
        Ok(())
    }

    /// What the reader prints of each tree, or why it cannot read that one.
    pub fn read(&self, trees: &[Tree]) -> Result<Vec<Result<String, String>>, Obstacle> {
        if trees.is_empty() {
            return Ok(Vec::new());
        }
        self.reader.get_or_init(|| self.build_reader()).clone()?;
        let fields = trees.iter().flat_map(|tree| {
            let wanted = OsStr::new(if tree.wants_names { "names" } else { "imports" });
            [tree.folder.as_os_str(), tree.path.as_os_str(), tree.source.as_os_str(), wanted]
        });
        let fields: Vec<_> = fields.map(OsStr::as_encoded_bytes).collect();
        self.write("reader/trees", &fields.join(&0))?;
        // The temporary folder may not allow its files to be run.
        let (reader, runtime) = (self.path().join("reader/run"), self.compiler.beside("ocamlrun"));
        let mut command = Command::new(if runtime.is_file() { &runtime } else { &reader });
        command.args(runtime.is_file().then_some(&reader)).arg("reader/trees");
        let failed = |error: &str| Obstacle {
            is_lasting: false,
            ..Obstacle::rejection("the compiler's typed trees cannot be read".into(), error)
        };
        let output = self
            .run(&mut command, trees.iter().map(|tree| &*tree.source))?
            .map_err(|error| failed(&error))?;
        let texts = output.split_terminator("\nend\n").map(|text| {
            match text.lines().next_back().and_then(|last| last.strip_prefix("failed\t")) {
                Some(error) => Err(error.to_owned()),
                None => Ok(text.to_owned()),
            }
        });
        let texts: Vec<_> = texts.collect();
        if texts.len() == trees.len() { Ok(texts) } else { Err(failed("Its output is cut short.")) }
    }
}

fn unwritable(error: std::io::Error) -> Obstacle {
    Obstacle::transient(format!("iterproof cannot write in a temporary folder: {error}"))
}
