//! One unit during one build: its sources, and how far work on it has come.

use super::folder::Folder;
use super::guard::guarded;
use super::state::{Built, Record, Written};
use super::threads::locked;
use super::tracked::{Hash, Tracked, hash};
use crate::compile::Interface;
use crate::project::{Problem, SourceFile, Unit};
use crate::syntax::{self, File, FileKind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub struct Slot<'a> {
    pub unit: &'a Unit,
    /// As the scan left it. Tasks only read it.
    pub record: Record,
    /// The record differs from the saved one.
    pub is_modified: bool,
    pub settled: OnceLock<Settled>,
    /// One kept from an earlier build counts only once the unit is settled as fresh.
    interface: Mutex<Option<Arc<Interface>>>,
    work: Mutex<Work>,
}

/// What dependants can know of a unit.
#[derive(Clone, Debug)]
pub enum Settled {
    /// Its record still holds, and gives this fingerprint.
    Fresh(Hash),
    Checked(Hash),
    Unreadable(Arc<str>),
}

#[derive(Default)]
pub struct Work {
    /// The `.ml` and the `.mli`, from parsing until checking.
    pub syntax: Option<[Option<File>; 2]>,
    pub problems: Vec<Problem>,
    /// Checking found a specification, maybe of another unit, that this one must meet.
    pub owes_proof: bool,
    /// The units whose failure is also this one's, or explains it.
    pub relies_on: Vec<usize>,
    /// The units whose interfaces the next wave must provide.
    pub wants: Vec<usize>,
    pub translated: Option<(Built, Vec<Written>)>,
    /// Why translation failed. It counts only if every dependency is sound.
    pub late_problem: Option<Problem>,
    /// A source changed under us, or the record proved wrong, so the build must start again.
    pub is_outdated: bool,
}

impl<'a> Slot<'a> {
    /// Keeps as much of `record` as is still true of the sources and the output.
    pub fn scan(
        unit: &'a Unit,
        mut record: Record,
        interface: Option<Arc<Interface>>,
        folder: &Folder,
    ) -> Slot<'a> {
        let is_untouched = unit.files().iter().zip(&record.sources).all(|pair| match pair {
            (Some(file), Some(tracked)) => {
                file.buffer.is_none() && tracked.is_untouched(&file.path)
            }
            (file, tracked) => file.is_none() && tracked.is_none(),
        });
        let mut is_modified = !is_untouched;
        if !is_untouched {
            let (mut annotated, mut matches_modules) = (false, false);
            let sources = unit.files().map(|file| {
                let file = file?;
                let read = match &file.buffer {
                    // The stamp of the file on disk must never vouch for an editor's text.
                    Some(text) => Ok((Tracked { hash: hash(text), stamp: None }, text.to_vec())),
                    None => Tracked::read(&file.path, || file.read()),
                };
                // Parsing reports a file that cannot be read, since it may hold contracts.
                annotated |= read.as_ref().map_or(true, |(_, text)| syntax::may_be_annotated(text));
                matches_modules |=
                    read.as_ref().is_ok_and(|(_, text)| syntax::may_match_modules(text));
                Some(read.map(|(tracked, _)| tracked).unwrap_or_default())
            });
            let hashes = |sources: &[Option<Tracked>; 2]| {
                sources.each_ref().map(|source| source.as_ref().map(|source| source.hash))
            };
            if hashes(&sources) != hashes(&record.sources) {
                record = Record {
                    annotated,
                    matches_modules,
                    written: record.written,
                    ..Record::default()
                };
            }
            record.sources = sources;
        }
        for Written { path, contents } in &mut record.written {
            let stamp = contents.stamp;
            if record.built.is_some() && !contents.verify(&folder.join(path)) {
                record.built = None;
                is_modified = true;
            }
            is_modified |= stamp != contents.stamp;
        }
        let interface = Mutex::new(interface.filter(|_| record.built.is_some()));
        let (settled, work) = Default::default();
        Slot { unit, record, is_modified, settled, interface, work }
    }

    pub fn work(&self) -> MutexGuard<'_, Work> {
        locked(&self.work)
    }

    pub fn interface(&self) -> Option<Arc<Interface>> {
        locked(&self.interface).clone()
    }

    pub fn set_interface(&self, interface: Arc<Interface>) {
        *locked(&self.interface) = Some(interface);
    }

    /// Whether it holds a specification, or must meet one of another unit.
    pub fn is_specified(&self) -> bool {
        let is_fresh = matches!(self.settled.get(), Some(Settled::Fresh(_)));
        let recorded = self.record.built.as_ref().is_some_and(|built| built.owes_proof);
        self.record.annotated || (is_fresh && recorded) || self.work().owes_proof
    }

    /// Whether it is built for its own sake. Until it is parsed, whether it may be.
    pub fn is_root(&self) -> bool {
        self.unit.selected && self.record.annotated
    }

    /// Whether dependants can be checked.
    pub fn is_loaded(&self) -> bool {
        match self.settled.get() {
            None => false,
            Some(Settled::Unreadable(_)) => true,
            Some(_) => self.interface().is_some(),
        }
    }

    pub fn fail(&self, problems: Vec<Problem>) {
        self.refuse(format!("{} has errors", self.unit.main.name));
        self.work().problems.extend(problems);
    }

    /// Gives up on the unit. One that was thought fresh gets its error from the next attempt.
    pub fn refuse(&self, reason: String) {
        let was_settled = self.settled.set(Settled::Unreadable(reason.into())).is_err();
        let mut work = self.work();
        work.is_outdated |= was_settled && matches!(self.settled.get(), Some(Settled::Fresh(_)));
        work.syntax = None;
    }

    /// Completes the record of a unit that was never parsed.
    pub fn learn_mentions(&mut self) {
        if self.record.mentions.is_some() {
            return;
        }
        self.parse();
        let work = self.work.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(files) = &work.syntax else { return };
        let files = files.iter().flatten();
        let mut mentions: Vec<_> = files.clone().flat_map(|file| file.mentions.clone()).collect();
        mentions.sort();
        mentions.dedup();
        // An error can keep the parser from seeing a specification.
        let may_hide = |file: &File| self.record.annotated && !file.errors.is_empty();
        self.record.annotated = files.clone().any(|file| file.annotated || may_hide(file));
        self.record.matches_modules = files.clone().any(|file| file.matches_modules);
        self.record.mentions = Some(mentions);
        self.is_modified = true;
    }

    pub fn parse(&self) {
        if self.work().syntax.is_some() || self.is_loaded() {
            return;
        }
        let kinds = [FileKind::Implementation, FileKind::Interface];
        let mut problems = Vec::new();
        let files = std::array::from_fn(|side| {
            let parsed = self.parse_file(self.unit.files()[side]?, kinds[side], side);
            parsed.map_err(|problem| problems.push(problem)).ok()
        });
        if problems.is_empty() { self.work().syntax = Some(files) } else { self.fail(problems) }
    }

    fn parse_file(&self, file: &SourceFile, kind: FileKind, side: usize) -> Result<File, Problem> {
        let bytes = file.read()?;
        if self.record.sources[side].as_ref().is_none_or(|source| source.hash != hash(&bytes)) {
            self.work().is_outdated = true;
        }
        let text = syntax::decode(&bytes)
            .map_err(|error| Problem::located(file, error.diagnostic(file.id())))?;
        guarded(file, || syntax::parse(file.id(), &text, kind))
    }
}
