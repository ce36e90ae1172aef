//! Proves one built unit as `iterproof prove FILE` does, and shows the verdicts batch by batch.

use super::places::{Note, Places, note_on};
use super::results::{Status, UnitResults};
use super::round::{Round, Target};
use super::{actions, batches, surviving};
use crate::build::{Build, InMemory, LoweredCache, Resolved, STACK_BYTES};
use crate::compile::{self, Output};
use crate::confirm::{self, Confirmation, Obstacle};
use crate::project::{Problem, Project};
use crate::prove::{self, Failure, Goal, Outcome, Request, Tools};
use crate::refute::{Settings, Tester};
use crate::report::status::{self, ItemStatus};
use lsp_types::{DiagnosticSeverity, NumberOrString};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::Scope;
use std::time::Duration;

/// How long a batch has the provers to itself, before the next one starts beside it.
const HEAD_START: Duration = Duration::from_secs(1);

pub struct Task {
    pub round: Arc<Round>,
    pub target: Target,
    pub project: Project,
    pub build: Build,
    /// Units are known by their positions in the build's listing.
    pub unit: usize,
    /// Of that unit and of those that it uses.
    pub outputs: Vec<(usize, Output)>,
    pub resolved: Vec<Resolved>,
    /// With every item working.
    pub results: UnitResults,
}

pub struct Proving {
    jobs: usize,
    busy: Arc<Mutex<()>>,
    compiled: confirm::CompiledCache,
    /// By the project's root.
    typed: BTreeMap<PathBuf, LoweredCache>,
}

/// What the batches of one task share.
struct Run<'a> {
    task: &'a Task,
    tools: Tools,
    request: Request<'a>,
    compiled: &'a confirm::CompiledCache,
    confirmation: OnceLock<Confirmation>,
    results: Mutex<UnitResults>,
}

impl Proving {
    /// The compiler's files are kept in `folder`.
    pub fn new(jobs: usize, busy: Arc<Mutex<()>>, folder: PathBuf) -> Proving {
        Proving {
            jobs,
            busy,
            compiled: confirm::CompiledCache::new(folder),
            typed: BTreeMap::new(),
        }
    }

    pub fn run(mut self, tasks: Receiver<Task>) {
        let busy = self.busy.clone();
        for task in tasks {
            let _running = busy.lock();
            if !task.round.is_cancelled() {
                let results = surviving(|| self.prove(&task)).unwrap_or_else(|bug| {
                    UnitResults::stopped(vec![note_on(
                        &task.target.document,
                        &bug,
                        DiagnosticSeverity::ERROR,
                    )])
                });
                task.round.show(&task.target, results);
            }
        }
    }

    fn prove(&mut self, task: &Task) -> UnitResults {
        let Task { round, project, build, outputs, resolved, .. } = task;
        let (cache, manifest) = (project.cache(), &project.manifest);
        let units = outputs.iter().map(|(unit, output)| prove::Unit {
            name: &build.listing.units[*unit].name,
            output,
            selected: *unit == task.unit,
        });
        let kept = self.typed.entry(project.root.clone()).or_default();
        let typed = InMemory::after(build).keeping(kept, resolved);
        let settings =
            Settings { seed: 0, runs: Settings::USUAL_RUNS, integers: manifest.integers };
        let tester = Tester::new(&build.listing, typed, settings, &round.cancel);
        let request = Request {
            output: &manifest.output,
            cache: &cache,
            units: &units.collect::<Vec<_>>(),
            library: &compile::library_files(),
            provers: &manifest.provers,
            timeout: manifest.timeout,
            jobs: self.jobs,
            only: &[],
            shard: None,
            part: prove::Part::All,
            tester: Some(&tester),
            no_cache: false,
            cancel: &round.cancel,
            progress: &|_| (),
        };
        let (tools, results) = (Tools::detect(Some(&cache)), Mutex::new(task.results.clone()));
        Run {
            task,
            tools,
            request,
            compiled: &self.compiled,
            confirmation: OnceLock::new(),
            results,
        }
        .all()
    }
}

impl Task {
    pub fn output(&self) -> impl Iterator<Item = &Output> {
        self.outputs.iter().filter(|(unit, _)| *unit == self.unit).map(|(_, output)| output)
    }
}

impl Run<'_> {
    fn all(self) -> UnitResults {
        let batches = batches::of(self.task);
        std::thread::scope(|scope| {
            // The compiler works while the provers do.
            start(scope, || _ = self.confirmation());
            for batch in &batches {
                let _ = start(scope, || self.batch(batch)).recv_timeout(HEAD_START);
            }
        });
        // Naming items leaves out any goal of Why3's that belongs to none. The rest is cached.
        let is_all_proved = self.results().marks().all(|mark| mark.status == Status::Proved);
        if is_all_proved && batches.len() > 1 {
            self.batch(&[]);
        }
        let mut results = self.results().clone();
        let undecided = results.marks().filter(|mark| mark.status == Status::Working);
        undecided.for_each(|mark| mark.status = Status::Unproved);
        UnitResults { is_final: true, ..results }
    }

    /// With no pattern, it takes every item.
    fn batch(&self, only: &[String]) {
        let Task { round, target, project, build, .. } = self.task;
        let request = Request { only, ..self.request };
        let outcome = prove::inference::prove(
            &self.tools,
            &request,
            &build.listing,
            project.manifest.integers,
        );
        let confirmation = self.confirmation();
        let places = Places::new(&build.listing, &round.open, &target.document);
        let mut results = self.results();
        let mut notes = match outcome {
            _ if round.is_cancelled() => return,
            Ok(outcome) => self.record(outcome, confirmation, &places, &mut results),
            Err(Failure::Error { message, help }) => {
                places.notes(&Problem { message, help, place: None })
            }
            Err(Failure::Cancelled) => return,
        };
        let disagreements = confirmation.disagreements.iter().cloned();
        notes.extend(disagreements.flat_map(|error| places.notes(&places.sources.problem(error))));
        let unconfirmed = self.unconfirmed(confirmation);
        notes.extend(
            unconfirmed.map(|it| note_on(&target.document, &it, DiagnosticSeverity::WARNING)),
        );
        notes.retain(|note| !results.notes.contains(note));
        results.notes.extend(notes);
        round.show(target, results.clone());
    }

    /// Gives the diagnostics, and puts the rest on `results`.
    fn record(
        &self,
        Outcome { mut goals, errors, inferred }: Outcome,
        confirmation: &Confirmation,
        places: &Places,
        results: &mut UnitResults,
    ) -> Vec<Note> {
        let withheld = goals.extract_if(.., |goal| confirmation.withholds(goal));
        let withheld: Vec<String> = withheld.map(|goal| goal.item).collect();
        for verdict in status::by_item(&goals) {
            let is_whole = !withheld.iter().any(|item| item == verdict.item);
            let status = verdict.status.max(if is_whole {
                ItemStatus::Proved
            } else {
                ItemStatus::Unproved
            });
            let own = results.marks().filter(|mark| mark.name == verdict.item);
            own.for_each(|mark| mark.status = mark.status.max(status.into()));
            results.actions.extend(actions::of(self.task, &verdict, &inferred, places));
        }
        // A unit that Why3 refuses has no verdict, whatever another batch says.
        results
            .marks()
            .filter(|_| !errors.is_empty())
            .for_each(|mark| mark.status = Status::Unproved);
        let main = &self.task.build.listing.units[self.task.unit].main;
        let of_goal = |goal: &Goal| {
            let mut notes = places.notes(&Problem::located(main, goal.failure.clone()?));
            let code =
                if ItemStatus::of(goal) == ItemStatus::Refuted { "refuted" } else { "unproved" };
            notes
                .iter_mut()
                .for_each(|(_, it)| it.code = Some(NumberOrString::String(code.into())));
            Some(notes)
        };
        let errors = errors.into_iter().map(|error| places.notes(&places.sources.problem(error)));
        errors.chain(goals.iter().filter_map(of_goal)).flatten().collect()
    }

    fn confirmation(&self) -> &Confirmation {
        let Task { round, build, resolved: units, .. } = self.task;
        let (cache, cancel, kept) = (Some(self.request.cache), &round.cancel, Some(self.compiled));
        self.confirmation.get_or_init(|| {
            confirm::confirm(&confirm::Request { build, units, cache, cancel, kept })
        })
    }

    fn unconfirmed(&self, confirmation: &Confirmation) -> Option<Problem> {
        let Obstacle { reason, compiler_error, .. } =
            confirmation.units.values().find_map(|it| it.as_ref().err())?;
        let message = format!("The verdicts here rest on names that are unconfirmed: {reason}.");
        Some(Problem { message, help: compiler_error.clone(), place: None })
    }

    fn results(&self) -> MutexGuard<'_, UnitResults> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The channel closes when `work` is over. If no thread starts, its items stay without a verdict.
fn start<'s>(scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> Receiver<()> {
    let (running, over) = mpsc::channel();
    let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
        work();
        drop(running);
    });
    over
}
