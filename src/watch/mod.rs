//! Waits for the changes that can matter to a build.

mod links;

use crate::project::{Listing, MANIFEST, Problem, Project, is_relevant};
use notify::event::{AccessKind, AccessMode, ModifyKind, RemoveKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A save is over when nothing has changed for this long.
const QUIET: Duration = Duration::from_millis(12);
/// A burst that never ends must still be built.
const LONGEST_BURST: Duration = Duration::from_millis(500);

/// Watches folders one by one, so that `_build`, `.git` and our own output cost nothing.
pub struct Watcher {
    notifier: RecommendedWatcher,
    interests: Arc<Mutex<Interests>>,
}

/// The changes that a watcher has seen, for a loop that waits for them.
pub struct Changes {
    changes: Receiver<()>,
    cancel: Arc<AtomicBool>,
}

#[derive(Default)]
struct Interests {
    folders: BTreeSet<PathBuf>,
    /// What the dune reader looked at: files of any name, and folders in which any name matters.
    inputs: BTreeSet<PathBuf>,
    /// The names of symbolic links and of their targets. A folder can be watched under two paths.
    linked: BTreeSet<OsString>,
    /// Watched folders that were removed or moved, which ends their watch.
    lost: BTreeSet<PathBuf>,
    /// Where we make folders ourselves.
    own: Vec<PathBuf>,
}

impl Watcher {
    /// Gives `changed` the paths of each change, from another thread. With none, anything may have
    /// changed.
    pub fn new(changed: impl Fn(Vec<PathBuf>) + Send + 'static) -> Result<Watcher, Problem> {
        let interests = Arc::<Mutex<Interests>>::default();
        let shared = interests.clone();
        let notifier = notify::recommended_watcher(move |event: notify::Result<Event>| {
            match event {
                Ok(event) if !lock(&shared).matters(&event) => {}
                Ok(event) if !event.need_rescan() => changed(event.paths),
                // Changes may have been lost.
                _ => changed(Vec::new()),
            }
        });
        Ok(Watcher { notifier: notifier.map_err(failure)?, interests })
    }

    /// Lists the project, having watched each folder since before it was last read.
    pub fn discover(&mut self, project: &Project) -> Result<Listing, Problem> {
        loop {
            let listing = Listing::discover(project);
            let mut folders: BTreeSet<_> = listing.folders.iter().cloned().collect();
            folders.insert(project.root.clone());
            let (inputs, manifest) = (&listing.dune.files.inputs, project.root.join(MANIFEST));
            let read = listing.links.iter().chain(&folders).chain(inputs).chain([&manifest]);
            let trails = Vec::from_iter(read.flat_map(|path| links::trail(path)));
            folders.extend(trails.iter().filter_map(|step| step.parent()?.canonicalize().ok()));
            let linked: BTreeSet<_> =
                trails.iter().filter_map(|step| Some(step.file_name()?.into())).collect();
            let were_linked = std::mem::replace(&mut lock(&self.interests).linked, linked.clone());
            let holder = |input: &PathBuf| match input.is_dir() {
                true => Some(input.clone()),
                false => input.ancestors().find(|above| above.is_dir()).map(Path::to_owned),
            };
            folders.extend(inputs.iter().filter_map(holder));
            let known = std::mem::replace(&mut lock(&self.interests).inputs, inputs.clone());
            if !self.watch_only(folders)?
                && inputs.is_subset(&known)
                && linked.is_subset(&were_linked)
            {
                return Ok(listing);
            }
        }
    }

    /// Ignores the folders that builds and proofs make.
    pub fn ignore_output(&self, project: &Project) {
        lock(&self.interests).own = vec![project.output(), project.cache()];
    }

    /// Returns whether a folder is newly watched.
    pub fn watch_only(&mut self, folders: BTreeSet<PathBuf>) -> Result<bool, Problem> {
        let mut interests = lock(&self.interests);
        let mut watched = std::mem::replace(&mut interests.folders, folders.clone());
        let lost = std::mem::take(&mut interests.lost);
        // The notifier's thread takes this lock, and `watch` waits for that thread.
        drop(interests);
        watched.retain(|folder| {
            let stays = folders.contains(folder) && !lost.iter().any(|it| folder.starts_with(it));
            if !stays {
                let _ = self.notifier.unwatch(folder);
            }
            stays
        });
        let mut has_grown = false;
        for folder in folders.difference(&watched) {
            match self.notifier.watch(folder, RecursiveMode::NonRecursive) {
                Ok(()) => has_grown = true,
                Err(error) if matches!(error.kind, notify::ErrorKind::MaxFilesWatch) => {
                    return Err(failure(error));
                }
                // It is gone or unreadable. The build says so, and its parent tells of a change.
                Err(_) => drop(lock(&self.interests).folders.remove(folder)),
            }
        }
        Ok(has_grown)
    }
}

impl Changes {
    /// Each change sets `cancel`, until the next call of [`Changes::wait`] returns.
    pub fn watched(cancel: Arc<AtomicBool>) -> Result<(Watcher, Changes), Problem> {
        let (sender, changes) = mpsc::channel();
        let flag = cancel.clone();
        let watcher = Watcher::new(move |_| {
            flag.store(true, Ordering::SeqCst);
            let _ = sender.send(());
        });
        Ok((watcher?, Changes { changes, cancel }))
    }

    /// Blocks until something has changed and the burst is over.
    pub fn wait(&self) -> Result<(), Problem> {
        self.changes.recv().map_err(|_| Problem::new("The file watcher has stopped."))?;
        let began = Instant::now();
        while began.elapsed() < LONGEST_BURST && self.changes.recv_timeout(QUIET).is_ok() {}
        // The flag is set before its message is sent, so no cancelled round lacks a successor.
        self.changes.try_iter().for_each(drop);
        self.cancel.store(false, Ordering::SeqCst);
        Ok(())
    }
}

impl Interests {
    fn matters(&mut self, event: &Event) -> bool {
        let is_write = event.kind == EventKind::Access(AccessKind::Close(AccessMode::Write));
        if event.kind.is_access() && !is_write {
            return false;
        }
        let may_be_gone = matches!(
            event.kind,
            EventKind::Remove(RemoveKind::Folder | RemoveKind::File | RemoveKind::Any)
                | EventKind::Modify(ModifyKind::Name(_))
        );
        let is_linked =
            |path: &PathBuf| path.file_name().is_some_and(|it| self.linked.contains(it));
        let mut matters = event.need_rescan() || event.paths.iter().any(is_linked);
        // A path through a link may now lead to another folder than the one that is watched.
        if matters {
            self.lost.clone_from(&self.folders);
        }
        for path in &event.paths {
            let is_watched = self.folders.contains(path);
            if is_watched && may_be_gone {
                self.lost.insert(path.clone());
            }
            let is_input = path.ancestors().take(2).any(|it| self.inputs.contains(it));
            matters |= is_input && !self.own.iter().any(|own| path.starts_with(own));
            matters |= is_watched || path.file_name().is_some_and(is_relevant) || self.is_new(path);
        }
        matters
    }

    fn is_new(&self, path: &Path) -> bool {
        let is_own =
            self.own.iter().any(|own| path.starts_with(own) && !self.folders.contains(own));
        !is_own
            && path.file_name().is_some_and(|name| !crate::project::is_skipped(name))
            && path.is_dir()
    }
}

fn lock(interests: &Mutex<Interests>) -> MutexGuard<'_, Interests> {
    interests.lock().unwrap_or_else(PoisonError::into_inner)
}

fn failure(error: notify::Error) -> Problem {
    Problem::new(format!("iterproof cannot watch the project: {error}."))
        .help("Narrow `sources` in iterproof.toml, or raise the system's limit on watches.")
}
