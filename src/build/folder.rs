//! The output folder: its lock, atomic writes, and the removal of our own files and no others.

use super::state::{State, Written};
use super::tracked::{Stamp, Tracked, hash};
use crate::project::Problem;
use rustc_hash::FxHashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use walkdir::WalkDir;

const PRIVATE: &str = ".iterproof";
/// Holds the source maps of each unit.
pub const UNITS: &str = ".iterproof/units";
/// Holds the pages of the report. WhyML may lie among them, if a folder of sources has this name.
pub const PAGES: &str = "_report";
const LOCK: &str = ".iterproof/lock";
const STATE: &str = ".iterproof/state";
/// Exists from a build's first change until its state is saved, so its presence tells of a kill.
const SCRATCH: &str = ".iterproof/scratch";

/// The output folder, which no other run can change while this value lives.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    _lock: File,
    scratch: OnceLock<io::Result<()>>,
    scratch_files: AtomicUsize,
}

impl Folder {
    /// Calls `waiting` if another run holds the folder.
    pub fn lock(path: &Path, waiting: &dyn Fn()) -> Result<Folder, Problem> {
        let lock_path = path.join(LOCK);
        let attempt = || -> io::Result<Option<File>> {
            fs::create_dir_all(path.join(PRIVATE))?;
            let file = File::options().create(true).append(true).open(&lock_path)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    waiting();
                    file.lock()?;
                }
                other => other?,
            }
            // `clean` may have removed the file that we waited for.
            Ok((lock_path.metadata()?.ino() == file.metadata()?.ino()).then_some(file))
        };
        let mut removals = 0;
        loop {
            match attempt() {
                Ok(Some(_lock)) => {
                    let (scratch, scratch_files) = Default::default();
                    return Ok(Folder { path: path.into(), _lock, scratch, scratch_files });
                }
                Ok(None) => {}
                Err(error) if error.kind() == ErrorKind::NotFound && removals < 8 => removals += 1,
                Err(error) => {
                    let help =
                        "Set `output`, under `[build]` in iterproof.toml, to another folder.";
                    return Err(Problem::io("write in", path, &error).help(help));
                }
            }
        }
    }

    pub(super) fn join(&self, relative: &str) -> PathBuf {
        self.path.join(relative)
    }

    pub(super) fn read_state(&self) -> Option<State> {
        State::decode(&fs::read(self.join(STATE)).ok()?)
    }

    pub(super) fn state_stamp(&self) -> Option<Stamp> {
        Stamp::of(&self.join(STATE))
    }

    pub(super) fn was_interrupted(&self) -> bool {
        self.join(SCRATCH).exists()
    }

    pub(super) fn has_changed(&self) -> bool {
        self.scratch.get().is_some()
    }

    /// Ends a build.
    pub(super) fn save_state(&mut self, state: &State) -> Result<(), Problem> {
        self.replace(STATE, &state.encode().unwrap_or_default())?;
        self.scratch = OnceLock::new();
        let scratch = self.join(SCRATCH);
        fs::remove_dir_all(&scratch).map_err(|error| Problem::io("remove", &scratch, &error))
    }

    /// Writes WhyML unless it is there already. `before` lists files that are ours even if
    /// someone has since edited them.
    pub(super) fn write_whyml(
        &self,
        relative: &str,
        text: &str,
        before: &[Written],
    ) -> Result<Written, Problem> {
        let bytes = [text.as_bytes(), mark(relative).as_bytes()].concat();
        let path = self.join(relative);
        let is_known = before.iter().any(|written| written.path == relative);
        match fs::read(&path) {
            Ok(old) if old == bytes => {}
            Ok(old) if is_known || is_marked(&old, relative) => self.replace(relative, &bytes)?,
            Ok(_) => return Err(not_ours(&path)),
            Err(error) if error.kind() == ErrorKind::NotFound => self.replace(relative, &bytes)?,
            Err(error) => return Err(Problem::io("write", &path, &error)),
        }
        Ok(written(relative, &bytes))
    }

    /// Writes a file under [`UNITS`]. Its hash shows a torn write, so it needs no scratch file.
    pub(super) fn write_private(&self, relative: &str, bytes: &[u8]) -> Result<Written, Problem> {
        let path = self.join(relative);
        if fs::read(&path).ok().is_none_or(|old| old != bytes) {
            let write = self.begin().and_then(|()| with_parents(&path, || fs::write(&path, bytes)));
            write.map_err(|error| Problem::io("write", &path, &error))?;
        }
        Ok(written(relative, bytes))
    }

    /// What was given to be written, if the file still holds it.
    pub(super) fn read(&self, written: &Written) -> Option<Vec<u8>> {
        let mut bytes = fs::read(self.join(&written.path)).ok()?;
        (hash(&bytes) == written.contents.hash).then_some(())?;
        if !is_private(&written.path) {
            bytes.truncate(bytes.len().saturating_sub(mark(&written.path).len()));
        }
        Some(bytes)
    }

    /// Removes a file if it is ours, then the folders that this leaves empty.
    pub(super) fn remove(&self, relative: &str) -> Result<(), Problem> {
        let path = self.join(relative);
        let is_ours = |bytes: Vec<u8>| is_private(relative) || is_marked(&bytes, relative);
        if !path.is_file() || !fs::read(&path).is_ok_and(is_ours) {
            return Ok(());
        }
        let removal = self.begin().and_then(|()| fs::remove_file(&path));
        removal.map_err(|error| Problem::io("remove", &path, &error))?;
        let mut parents = path.ancestors().skip(1).take_while(|parent| *parent != self.path);
        let _ = parents.try_for_each(fs::remove_dir);
        Ok(())
    }

    /// Removes every file of ours but `keep`, for when no state says which files those are.
    pub(super) fn sweep(&self, keep: &FxHashSet<&str>) -> Result<(), Problem> {
        let whyml = WalkDir::new(&self.path).into_iter().filter_entry(|entry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        });
        let whyml = whyml.flatten().map(|entry| entry.into_path());
        let whyml = whyml.filter(|path| path.extension().is_some_and(|ending| ending == "mlw"));
        let private = WalkDir::new(self.join(UNITS)).into_iter().flatten();
        let found: Vec<_> = whyml.chain(private.map(|entry| entry.into_path())).collect();
        let relative = found.iter().filter_map(|path| path.strip_prefix(&self.path).ok()?.to_str());
        relative.filter(|path| !keep.contains(path)).try_for_each(|path| self.remove(path))
    }

    /// Replaces the report with `pages`, by name and text, unless a user's file is in the way.
    pub fn write_pages(self, pages: Vec<(String, String)>) -> Result<(), Problem> {
        let (mut current, mut changed) = (FxHashSet::default(), Vec::new());
        for (name, text) in pages {
            let relative = format!("{PAGES}/{name}");
            let (path, text) = (self.join(&relative), text + &mark(&relative));
            match fs::read(&path) {
                Ok(old) if old == text.as_bytes() => {}
                Ok(old) if is_marked(&old, &relative) => changed.push((relative.clone(), text)),
                _ if path.symlink_metadata().is_ok() => return Err(not_ours(&path)),
                _ => changed.push((relative.clone(), text)),
            }
            current.insert(relative);
        }
        // The trace of a build that was killed must stay for the next build.
        let was_interrupted = self.was_interrupted();
        changed.iter().try_for_each(|(relative, text)| self.replace(relative, text.as_bytes()))?;
        self.remove_pages(&current)?;
        if !was_interrupted {
            let _ = fs::remove_dir(self.join(SCRATCH));
        }
        Ok(())
    }

    fn remove_pages(&self, keep: &FxHashSet<String>) -> Result<(), Problem> {
        let entries = fs::read_dir(self.join(PAGES)).into_iter().flatten().flatten();
        let found = entries.filter_map(|it| Some(format!("{PAGES}/{}", it.file_name().to_str()?)));
        let stale: Vec<_> = found.filter(|path| is_page(path) && !keep.contains(path)).collect();
        stale.iter().try_for_each(|path| self.remove(path))
    }

    /// Removes all that builds and reports wrote.
    pub fn clean(self) -> Result<(), Problem> {
        self.remove_pages(&FxHashSet::default())?;
        self.sweep(&FxHashSet::default())?;
        // The lock goes last, so that a waiting run starts in an empty folder.
        for path in [SCRATCH, STATE, LOCK].map(|relative| self.join(relative)) {
            let removal =
                if path.is_dir() { fs::remove_dir_all(&path) } else { fs::remove_file(&path) };
            if let Some(error) = removal.err().filter(|error| error.kind() != ErrorKind::NotFound) {
                return Err(Problem::io("remove", &path, &error));
            }
        }
        // These fail, as they should, when someone else's files are left.
        let folders = [self.join(UNITS), self.join(PRIVATE), self.path.clone()];
        folders.iter().for_each(|folder| drop(fs::remove_dir(folder)));
        Ok(())
    }

    fn begin(&self) -> io::Result<()> {
        match self.scratch.get_or_init(|| fs::create_dir_all(self.join(SCRATCH))) {
            Ok(()) => Ok(()),
            Err(error) => Err(error.kind().into()),
        }
    }

    fn replace(&self, relative: &str, bytes: &[u8]) -> Result<(), Problem> {
        let path = self.join(relative);
        let number = self.scratch_files.fetch_add(1, Ordering::Relaxed);
        let scratch = self.join(SCRATCH).join(number.to_string());
        self.begin()
            .and_then(|()| fs::write(&scratch, bytes))
            .and_then(|()| with_parents(&path, || fs::rename(&scratch, &path)))
            .map_err(|error| Problem::io("write", &path, &error))
    }
}

fn with_parents(path: &Path, create: impl Fn() -> io::Result<()>) -> io::Result<()> {
    match (create(), path.parent()) {
        (Err(error), Some(parent)) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(parent).and_then(|()| create())
        }
        (outcome, _) => outcome,
    }
}

fn written(relative: &str, bytes: &[u8]) -> Written {
    Written { path: relative.into(), contents: Tracked { hash: hash(bytes), stamp: None } }
}

fn is_private(relative: &str) -> bool {
    Path::new(relative).starts_with(UNITS)
}

fn is_page(relative: &str) -> bool {
    relative.ends_with(".html")
}

fn not_ours(path: &Path) -> Problem {
    Problem::new(format!("iterproof did not write {}, and will not overwrite it.", path.display()))
        .help("Move it away, or set `output` in iterproof.toml to another folder.")
}

/// The last line of a generated file. It depends on the path, so a user's copy is not ours.
fn mark(relative: &str) -> String {
    let identity = blake3::hash(relative.as_bytes()).to_hex();
    let (open, close) = if is_page(relative) { ("<!--", "-->") } else { ("(*", "*)") };
    format!("\n{open} Generated by iterproof [{}]. Edits will be lost. {close}\n", &identity[..8])
}

fn is_marked(bytes: &[u8], relative: &str) -> bool {
    String::from_utf8_lossy(bytes).contains(mark(relative).trim())
}
