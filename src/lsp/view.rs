//! What the editor shows, and what each change withdraws from it.

use super::actions::Action;
use super::document::{Document, Documents};
use super::results::{Mark, Status, UnitResults};
use super::round::Target;
use super::transport::Client;
use lsp_types::notification::{Notification, PublishDiagnostics};
use lsp_types::{Diagnostic, PublishDiagnosticsParams, Range, Uri};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

const STATUS_METHOD: &str = "iterproof/status";

#[derive(Default)]
pub struct EditorView {
    /// For each unit that has an open file.
    units: BTreeMap<PathBuf, Entry>,
    /// What the client has been told, by URI.
    statuses: BTreeMap<String, Statuses>,
    diagnostics: BTreeMap<String, PublishDiagnosticsParams>,
}

#[derive(Default)]
struct Entry {
    results: UnitResults,
    /// The file and the offset of the last edit.
    edit: Option<(Uri, usize)>,
    failing: BTreeSet<String>,
    /// The files that were opened after the results were made, for which they have the disk's text.
    opened_since: Vec<PathBuf>,
}

#[derive(Clone, PartialEq, Serialize)]
struct Statuses {
    uri: Uri,
    version: i32,
    items: Vec<Mark>,
    /// No work is left on this version.
    done: bool,
}

impl EditorView {
    pub fn opened(&mut self, document: &Document) {
        for entry in self.units.values_mut().filter(|entry| entry.results.is_final) {
            entry.opened_since.extend([document.path.clone(), document.real.clone()]);
        }
        self.units.entry(document.unit()).or_default().withdraw();
        self.statuses.remove(document.uri.as_str());
    }

    /// `open` are the files that are left.
    pub fn closed(&mut self, document: &Document, open: &Documents) {
        self.units.retain(|unit, _| open.iter().any(|other| other.unit() == *unit));
        self.units.entry(document.unit()).and_modify(Entry::withdraw);
        self.statuses.remove(document.uri.as_str());
    }

    pub fn edited(&mut self, old: &Document, new: &Document) {
        let entry = self.units.entry(new.unit()).or_default();
        let moved = old.movement(new);
        for Mark { range, .. } in entry.results.marks().filter(|mark| mark.uri == new.uri) {
            *range = Range::new(moved(range.start), moved(range.end));
        }
        entry.edit = Some((new.uri.clone(), old.first_change(new)));
        entry.withdraw();
        // An interface can bind a unit that never names it, through a virtual library.
        let is_affected =
            |results: &UnitResults| new.is_interface() || !results.unrelated.contains(&new.uri);
        self.units.values_mut().filter(|it| is_affected(&it.results)).for_each(Entry::withdraw);
    }

    /// Whether any results may rest on what the disk held of an open file. News of a change there can
    /// come after the file was opened.
    pub fn may_have_read(&self, path: &PathBuf) -> bool {
        self.units.values().any(|entry| entry.opened_since.contains(path))
    }

    pub fn withdraw_all(&mut self) {
        self.units.values_mut().for_each(Entry::withdraw);
    }

    /// `open` ends with the file that was touched last.
    pub fn targets(&self, open: &Documents) -> Vec<Target> {
        let mut seen = BTreeSet::new();
        let firsts = open.iter().rev().filter(|document| seen.insert(document.unit()));
        let targets = firsts.filter_map(|document| {
            let entry = self.units.get(&document.unit()).filter(|it| !it.results.is_final)?;
            let edit = entry.edit.as_ref().filter(|(uri, _)| *uri == document.uri).map(|it| it.1);
            Some(Target { document: document.clone(), edit, failing: entry.failing.clone() })
        });
        targets.collect()
    }

    pub fn update(&mut self, unit: &PathBuf, mut results: UnitResults) {
        let Some(entry) = self.units.get_mut(unit) else { return };
        for Mark { name, status, .. } in results.marks() {
            match status {
                Status::Working => false,
                Status::Proved => entry.failing.remove(name),
                Status::Unproved | Status::Refuted => entry.failing.insert(name.clone()),
            };
        }
        if results.marks.is_none() {
            results.marks = entry.results.marks.take();
            results.marks().for_each(|mark| mark.status = Status::Unproved);
        }
        entry.results = results;
    }

    /// `None` for a file with nothing to prove.
    pub fn actions(&self, document: &Document) -> Option<&[Action]> {
        let results = &self.units.get(&document.unit())?.results;
        results.marks.as_ref().filter(|marks| !marks.is_empty()).map(|_| &*results.actions)
    }

    /// Tells the client what has changed. Diagnostics come first, so a status is their last word.
    pub fn publish(&mut self, client: &Client, open: &Documents) {
        let mut now = BTreeMap::new();
        let mut file = |uri: &Uri, diagnostic: Option<&Diagnostic>| {
            let version = open.iter().find(|it| it.uri == *uri).map(|it| it.version);
            let empty = || PublishDiagnosticsParams::new(uri.clone(), Vec::new(), version);
            let own = &mut now.entry(uri.as_str().to_owned()).or_insert_with(empty).diagnostics;
            own.extend(diagnostic.filter(|it| !own.contains(it)).cloned());
        };
        let marked = self.diagnostics.values().filter(|told| !told.diagnostics.is_empty());
        marked
            .map(|told| &told.uri)
            .chain(open.iter().map(|it| &it.uri))
            .for_each(|uri| file(uri, None));
        let notes = self.units.values().flat_map(|entry| &entry.results.notes);
        notes.for_each(|(uri, diagnostic)| file(uri, Some(diagnostic)));
        for (_, news) in now.iter().filter(|(uri, it)| self.diagnostics.get(*uri) != Some(it)) {
            client.notify(PublishDiagnostics::METHOD, news);
        }
        self.diagnostics = now;

        for document in open {
            let Some(Entry { results, .. }) = self.units.get(&document.unit()) else { continue };
            let Document { uri, version, .. } = &**document;
            let items = results.lines(uri);
            let now =
                Statuses { uri: uri.clone(), version: *version, items, done: results.is_final };
            if self.statuses.get(uri.as_str()) != Some(&now) {
                client.notify(STATUS_METHOD, &now);
                self.statuses.insert(uri.as_str().into(), now);
            }
        }
    }
}

impl Entry {
    fn withdraw(&mut self) {
        self.opened_since.clear();
        self.results = UnitResults { marks: self.results.marks.take(), ..UnitResults::default() };
        self.results.marks().for_each(|mark| mark.status = Status::Working);
    }
}
