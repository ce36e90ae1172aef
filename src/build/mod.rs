//! Brings the output folder up to date with the sources, in parallel, redoing only what changed.

mod causes;
mod folder;
mod guard;
mod in_memory;
mod inspection;
mod installed;
mod schedule;
mod slot;
mod state;
mod store;
mod streaming;
mod summary;
mod threads;
mod tracked;
mod wave;
mod world;

pub use folder::{Folder, PAGES};
pub use guard::guarded;
pub use in_memory::{InMemory, LoweredCache, Obstacle};
pub use inspection::{Inspector, Interfaces};
pub use summary::{Build, Readiness, Resolved, Translation};
pub use threads::{STACK_BYTES, locked, on_own_stack, thread_pool};
pub use tracked::Stamp;

use crate::compile::{self, Interface};
use crate::project::{Doubts, Listing, Names, Problem, Project};
use installed::Installed;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use schedule::Schedule;
use slot::{Settled, Slot};
use state::{Record, State, Written};
use std::path::PathBuf;
use std::sync::Arc;

/// How often a build starts again because sources change under it.
const MAX_ATTEMPTS: usize = 8;

pub struct Builder {
    pool: rayon::ThreadPool,
    /// Keeps every interface in memory, for a quick next build.
    stays_warm: bool,
    memory: Memory,
}

#[derive(Default)]
struct Memory {
    output: PathBuf,
    /// The stamp of the saved state when we last agreed with it.
    saved: Option<Stamp>,
    state: State,
    /// Each belongs to its unit's record in `state`.
    interfaces: FxHashMap<Arc<str>, Arc<Interface>>,
}

impl Builder {
    pub fn new(threads: usize, stays_warm: bool) -> Result<Builder, Problem> {
        let pool = thread_pool(threads)?;
        Ok(Builder { pool, stays_warm, memory: Memory::default() })
    }

    /// After a build that did not end, which may have left the memory half updated.
    pub fn forget(&mut self) {
        self.memory = Memory::default();
    }

    /// Builds in `folder`, the project's output, from a listing made since it was locked.
    pub fn build(
        &mut self,
        project: &Project,
        mut listing: Listing,
        folder: &mut Folder,
    ) -> Result<Build, Problem> {
        let Builder { pool, stays_warm, memory } = self;
        for _ in 0..MAX_ATTEMPTS {
            match pool.install(|| memory.attempt(project, listing, folder, *stays_warm))? {
                Some(build) => return Ok(build),
                None => listing = Listing::discover(project),
            }
        }
        Err(Problem::new("The sources kept changing while iterproof read them.")
            .help("Run it again when they are saved."))
    }
}

impl Memory {
    fn attempt(
        &mut self,
        project: &Project,
        listing: Listing,
        folder: &mut Folder,
        loads_all: bool,
    ) -> Result<Option<Build>, Problem> {
        let (names, knows_all_files) =
            rayon::join(|| Names::new(&listing), || self.recall(project, folder));
        let (installed, observed) = (&Installed::default(), self.state.installed.clone());
        let is_reinstalled = !self.state.installed.still_hold(installed.disk());
        if is_reinstalled {
            self.state.installed = Default::default();
            self.state.units.values_mut().for_each(|record| record.built = None);
        }
        let before: Vec<String> = self.state.written().map(|file| file.path.clone()).collect();
        let known = listing.units.iter().map(|unit| {
            let record = self.state.units.remove(&unit.name).unwrap_or_default();
            (unit, record, self.interfaces.remove(&unit.name))
        });
        let known = known.collect::<Vec<_>>().into_par_iter();
        let mut slots: Vec<_> =
            known.map(|(unit, record, kept)| Slot::scan(unit, record, kept, folder)).collect();
        let integers = project.manifest.integers;
        let doubts = &Doubts::new(&listing, &names);
        let schedule = Schedule {
            listing: &listing,
            names: &names,
            doubts,
            installed,
            folder,
            integers,
            loads_all,
        };
        let dependencies = schedule.run(&mut slots);
        let summary = summary::summarize(&schedule, &slots);
        // A build of some files leaves the output of the others alone.
        let is_partial = project.is_narrowed() || dependencies.is_none();
        let mut is_modified = self.remember(project, slots, is_partial);
        self.state.installed.add(installed.disk());
        is_modified |= is_reinstalled || self.state.installed != observed;
        let has_units = self.state.units.values().any(|record| record.built.is_some());
        is_modified |= self.write_library(folder, has_units)?;

        let current: FxHashSet<_> = self.state.written().map(|file| file.path.as_str()).collect();
        let mut stale = before.iter().filter(|path| !current.contains(path.as_str()));
        stale.try_for_each(|path| folder.remove(path))?;
        if !knows_all_files {
            folder.sweep(&current)?;
        }
        if is_modified || !knows_all_files || folder.has_changed() {
            folder.save_state(&self.state)?;
        }
        self.saved = folder.state_stamp();
        Ok(dependencies.map(|dependencies| summary.into_build(listing, dependencies, &self.state)))
    }

    /// Loads the saved state if none is in memory. Returns whether it lists every file of ours.
    fn recall(&mut self, project: &Project, folder: &Folder) -> bool {
        let output = project.output();
        let is_current = if self.output == output {
            self.saved.take().is_some_and(|saved| Some(saved) == folder.state_stamp())
        } else {
            let state = folder.read_state();
            let is_readable = state.is_some();
            *self = Memory { output, state: state.unwrap_or_default(), ..Memory::default() };
            is_readable
        };
        is_current && !folder.was_interrupted()
    }

    /// Puts what the slots learnt into the state. Returns whether that changed it.
    fn remember(&mut self, project: &Project, slots: Vec<Slot>, is_partial: bool) -> bool {
        let unlisted = self.state.units.len();
        self.state.units.retain(|name, _| {
            let exists = |ending| project.root.join(format!("{name}.{ending}")).exists();
            is_partial && (exists("ml") || exists("mli"))
        });
        self.interfaces.clear();
        let mut is_modified = unlisted != self.state.units.len();
        for slot in slots {
            let (work, interface) = (std::mem::take(&mut *slot.work()), slot.interface());
            let Slot { unit, mut record, settled, .. } = slot;
            let stands = settled.get().map_or(is_partial, |it| matches!(it, Settled::Fresh(_)));
            is_modified |= slot.is_modified || work.is_outdated;
            if !stands {
                is_modified |= !record.written.is_empty() || work.translated.is_some();
                let (built, written) = work.translated.unzip();
                (record.built, record.written) = (built, written.unwrap_or_default());
            }
            if work.is_outdated {
                record = Record { written: record.written, ..Record::default() };
            }
            if let Some(interface) = interface.filter(|_| record.built.is_some()) {
                self.interfaces.insert(unit.name.clone(), interface);
            }
            self.state.units.insert(unit.name.clone(), record);
        }
        is_modified
    }

    /// Returns whether the state changed.
    fn write_library(&mut self, folder: &Folder, is_used: bool) -> Result<bool, Problem> {
        let before = &self.state.library;
        let files = if is_used { compile::library_files() } else { Vec::new() };
        let write = |(path, text): &(String, &str)| {
            let mut known = before.iter().find(|known| known.path == *path).cloned();
            let is_intact = |known: &mut Written| known.contents.verify(&folder.join(path));
            known.take_if(is_intact).map_or_else(|| folder.write_whyml(path, text, before), Ok)
        };
        let now: Vec<_> = files.iter().map(write).collect::<Result<_, _>>()?;
        Ok(std::mem::replace(&mut self.state.library, now) != self.state.library)
    }
}
