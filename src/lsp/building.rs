//! Builds each unit that awaits a verdict, shows its errors, and hands it on to be proved.
//!
//! A build takes one unit and what it depends on, so the rest of the project never delays it.

use super::document::Document;
use super::places::{Places, note_on};
use super::proving::Task;
use super::results::{Mark, Status, UnitResults};
use super::round::{Round, Target};
use super::{Event, surviving};
use crate::build::{Build, Builder, Folder, Interfaces, Readiness, Translation};
use crate::compile::Output;
use crate::project::{Listing, MANIFEST, Problem, Project, folder_with, graph};
use crate::prove::cache::Key;
use crate::report::{some_of, status};
use crate::source_map::Proof;
use crate::syntax;
use crate::watch::Watcher;
use lsp_types::{DiagnosticSeverity, Location, Uri};
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};

/// From the last build of each project, by its root.
pub type SharedInterfaces = Arc<Mutex<BTreeMap<PathBuf, Arc<Interfaces>>>>;

pub struct Building {
    threads: usize,
    /// Holds the output of the projects that have no manifest, so that opening a file leaves nothing.
    outputs: PathBuf,
    events: Sender<Event>,
    interfaces: SharedInterfaces,
    proofs: Sender<Task>,
    workspaces: BTreeMap<PathBuf, Workspace>,
}

struct Workspace {
    builder: Builder,
    watcher: Watcher,
}

impl Building {
    pub fn new(
        threads: usize,
        outputs: PathBuf,
        events: Sender<Event>,
        interfaces: SharedInterfaces,
        proofs: Sender<Task>,
    ) -> Building {
        Building { threads, outputs, events, interfaces, proofs, workspaces: BTreeMap::new() }
    }

    pub fn run(mut self, rounds: Receiver<Arc<Round>>) {
        for round in rounds {
            for target in round.targets.iter().take_while(|_| !round.is_cancelled()) {
                let outcome = surviving(|| self.build(&round, target));
                let outcome = outcome.unwrap_or_else(|bug| {
                    self.workspaces.values_mut().for_each(|it| it.builder.forget());
                    Err(vec![bug])
                });
                if let Err(problems) = outcome {
                    round.show(target, stopped_by(&problems, &round, &target.document));
                }
            }
        }
    }

    fn build(&mut self, round: &Arc<Round>, target: &Target) -> Result<(), Vec<Problem>> {
        match self.project(round, &target.document)? {
            Some(project) => self.build_in(project, round, target).map_err(|problem| vec![problem]),
            None => {
                round.show(
                    target,
                    UnitResults { marks: Some(Vec::new()), ..UnitResults::stopped(Vec::new()) },
                );
                Ok(())
            }
        }
    }

    fn project(
        &mut self,
        round: &Round,
        document: &Document,
    ) -> Result<Option<Project>, Vec<Problem>> {
        // The manifest is watched before it is read, and so also when it has errors.
        let root = folder_with(&document.path, MANIFEST);
        root.map(|root| self.workspace(root)).transpose().map_err(|problem| vec![problem])?;
        let mut project = document.project(&round.open)?;
        if let (Some(Project { root, manifest, .. }), None) = (&mut project, root) {
            let name = Key::of("root", [root.as_os_str().as_encoded_bytes()]).name();
            manifest.output = self.outputs.join(name);
        }
        Ok(project)
    }

    fn workspace(&mut self, root: &Path) -> Result<&mut Workspace, Problem> {
        Ok(match self.workspaces.entry(root.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let events = self.events.clone();
                let mut watcher = Watcher::new(move |paths| drop(events.send(Event::Disk(paths))))?;
                watcher.watch_only([root.into()].into())?;
                place.insert(Workspace { builder: Builder::new(self.threads, true)?, watcher })
            }
        })
    }

    fn build_in(
        &mut self,
        project: Project,
        round: &Arc<Round>,
        target: &Target,
    ) -> Result<(), Problem> {
        let Workspace { builder, watcher } = self.workspace(&project.root)?;
        watcher.ignore_output(&project);
        let folder = Folder::lock(&project.output(), &|| ());
        let listing = watcher.discover(&project)?;
        let mut folder = folder?;
        let build = builder.build(&project, listing, &mut folder)?;
        let unit = build.listing.units.iter().position(|unit| unit.selected);
        let places = Places::new(&build.listing, &round.open, &target.document);
        let mut results = outcome(&build, unit, &places, round, &target.document);
        let ready = unit.filter(|&unit| build.readiness[unit] == Readiness::Ready);
        if ready.is_none() {
            round.show(target, results.clone());
        }
        let interfaces = Arc::new(builder.interfaces());
        if let Ok(mut shared) = self.interfaces.lock() {
            shared.insert(project.root.clone(), interfaces);
        }
        let Some(unit) = ready.filter(|_| !round.is_cancelled()) else { return Ok(()) };

        let translations = build.translations(&folder)?.into_iter();
        let listed =
            |Translation { unit, output }| Some((build.listing.position(&unit.name)?, output));
        let outputs: Vec<_> = translations.filter_map(listed).collect();
        let resolved = build.resolved(&folder)?;
        let own = outputs.iter().filter(|(other, _)| *other == unit);
        let marks = own.flat_map(|(_, output)| marks(output, &places)).collect();
        (results.marks, results.is_final) = (Some(marks), false);
        round.show(target, results.clone());
        let (round, target) = (round.clone(), target.clone());
        let _ = self.proofs.send(Task {
            round,
            target,
            project,
            build,
            unit,
            outputs,
            resolved,
            results,
        });
        Ok(())
    }
}

/// What the build alone says of `unit`, the one that holds `document`.
fn outcome(
    build: &Build,
    unit: Option<usize>,
    places: &Places,
    round: &Round,
    document: &Document,
) -> UnitResults {
    let mut results =
        UnitResults::stopped(build.problems.iter().flat_map(|it| places.notes(it)).collect());
    let mut remark = |message: String| {
        results.notes.push(note_on(document, &Problem::new(message), DiagnosticSeverity::WARNING));
    };
    match unit.map(|unit| build.readiness[unit]) {
        Some(Readiness::Ready | Readiness::Failed) => {}
        Some(Readiness::Blocked) => {
            let failed = Vec::from_iter(build.units(Readiness::Failed).map(|it| &it.main.name));
            remark(format!(
                "Nothing here is proved until the errors in {} are fixed.",
                some_of(&failed)
            ));
        }
        Some(Readiness::Unused) => results.marks = Some(Vec::new()),
        None => {
            if syntax::may_be_annotated(&document.bytes) {
                remark(format!(
                    "Nothing here is proved: the project leaves this file out. See {MANIFEST}."
                ));
            }
            results.marks = Some(Vec::new());
        }
    }
    // What a unit with no specification depends on is not looked for.
    if let Some(unit) = unit.filter(|&unit| build.readiness[unit] == Readiness::Ready) {
        results.unrelated = unrelated(build, unit, round);
    }
    results
}

fn unrelated(build: &Build, unit: usize, round: &Round) -> Vec<Uri> {
    let is_used = graph::reachable(&build.dependencies, [unit]);
    let used = build.listing.units.iter().zip(is_used).filter(|(_, is_used)| *is_used);
    let files = used.flat_map(|(unit, _)| unit.files()).flatten();
    let held: Vec<_> = files.filter_map(|file| round.open.iter().find(|it| it.is(file))).collect();
    let others = round.open.iter().filter(|it| held.iter().all(|used| used.real != it.real));
    others.map(|document| document.uri.clone()).collect()
}

/// One for each place where an item has something to prove. An assumption gets none, as its goals
/// show only that it is not absurd.
fn marks(output: &Output, places: &Places) -> Vec<Mark> {
    let mark = |proof: &Proof| {
        let Location { uri, range } = places.location(proof.span)?;
        Some(Mark { uri, name: proof.item.clone(), range, status: Status::Working })
    };
    let (provable, proofs) = (status::provable(output), output.whyml.map.proofs.iter());
    proofs.filter(|it| !it.inherited && provable.contains(&*it.item)).filter_map(mark).collect()
}

/// An error elsewhere, such as in the manifest, is also told in the file that it stops.
fn stopped_by(problems: &[Problem], round: &Round, document: &Document) -> UnitResults {
    let places = Places::new(&Listing::default(), &round.open, document);
    let mut notes = Vec::from_iter(problems.iter().flat_map(|problem| places.notes(problem)));
    if let Some(place) = problems.iter().find_map(|problem| problem.place.as_ref()) {
        let message =
            format!("Nothing here is proved until the errors in {} are fixed.", place.file.name);
        notes.push(note_on(document, &Problem::new(message), DiagnosticSeverity::WARNING));
    }
    UnitResults::stopped(notes)
}
