//! `iterproof prove` and `report`, and the second half of a round of `watch --prove`.

use super::arguments::{ProofOptions, ProofRun};
use super::build::{self, NOTHING_TO_VERIFY};
use super::signals::Signals;
use super::{Context, Result, Status};
use crate::build::{Build, InMemory, LoweredCache, PAGES, Resolved, STACK_BYTES, Translation};
use crate::compile;
use crate::confirm::{self, Confirmation};
use crate::project::{Problem, Project};
use crate::prove::{self, Failure, Outcome, Request, Tools};
use crate::refute::Tester;
use crate::report::json::{self, ProofReport};
use crate::report::pages::{self, Snapshot};
use crate::report::{
    Console, Findings, NamesReport, ProgressBar, Sources, Tone, audit, count, some_of, verdicts,
};
use std::sync::atomic::Ordering;
use std::time::Instant;

pub fn run(context: &Context, run: &ProofRun, writes_pages: bool) -> Result<Status> {
    let mut report = run.json.then(ProofReport::default);
    let outcome = build_and_prove(context, run, writes_pages, report.as_mut());
    if let Some(mut report) = report {
        if let Err(stop) = &outcome {
            report.errors.extend(stop.reports());
        }
        json::write(&report)?;
    }
    outcome
}

fn build_and_prove(
    context: &Context,
    ProofRun { selection, options, .. }: &ProofRun,
    writes_pages: bool,
    report: Option<&mut ProofReport>,
) -> Result<Status> {
    let began = Instant::now();
    let console = &context.console;
    let signals = Signals::install()?;
    let project = context.project(&selection.paths)?;
    let (build, folder) = build::build(console, context.builder(selection)?, &project)?;
    let translations = build.translations(&folder)?;
    let resolved = &build.resolved(&folder)?;
    drop(folder);
    let snapshot =
        writes_pages.then(|| Snapshot::take(&build, &translations, resolved)).transpose()?;
    let jobs = selection.jobs();
    let proving = Proving {
        console,
        project: &project,
        build: &build,
        translations,
        resolved,
        kept: None,
        options,
        jobs,
    };
    let mut pages = None;
    let outcome = proving.run(&signals, |findings| {
        let name = project.root.file_name().unwrap_or_default().to_string_lossy();
        pages =
            snapshot.map(|it| pages::render(&name, &build, &proving.translations, &it, &findings));
        if let Some(report) = report {
            *report = ProofReport::new(&build.listing, findings);
        }
    });
    let Some((status, line)) = outcome else { return Ok(Status::Error) };
    if let Some(pages) = pages.transpose()? {
        build::lock(console, &project)?.write_pages(pages)?;
        let index = project.output().join(PAGES).join(pages::INDEX);
        let index = index.strip_prefix(&context.start).unwrap_or(&index);
        console.status(Tone::Good, "Wrote", &index.display().to_string());
    }
    build::show_conclusion(console, status, &line, began);
    Ok(status)
}

pub struct Proving<'a> {
    pub console: &'a Console,
    pub project: &'a Project,
    pub build: &'a Build,
    pub translations: Vec<Translation<'a>>,
    pub resolved: &'a [Resolved],
    /// From round to round of a watch.
    pub kept: Option<&'a LoweredCache>,
    pub options: &'a ProofOptions,
    pub jobs: usize,
}

impl Proving<'_> {
    /// Proves, shows the verdicts and hands them to `take`. Gives a line that sums them up, or
    /// `None` if cancelled.
    pub fn run(&self, signals: &Signals, take: impl FnOnce(Findings)) -> Option<(Status, String)> {
        let Proving { console, build, .. } = *self;
        let sources = Sources::new(&build.listing);
        let mut problems = Vec::new();
        let (outcome, mut confirmation) = signals.deferred(|| self.prove_and_confirm(signals));
        let Outcome { mut goals, errors, inferred, .. } = match outcome {
            Ok(outcome) => outcome,
            Err(Failure::Cancelled) => return None,
            Err(Failure::Error { message, help }) => {
                problems.push(Problem { message, help, place: None });
                Outcome::default()
            }
        };
        goals.retain(|goal| !confirmation.withholds(goal));
        let errors = confirmation.disagreements.drain(..).chain(errors);
        problems.extend(errors.map(|error| sources.problem(error)));
        let names = NamesReport::new(&build.listing, &confirmation);
        if self.options.require_compiler {
            problems.extend(names.problems());
        }
        let has_goals = |it: &Translation| it.output.whyml.map.proofs.iter().any(|p| !p.inherited);
        let (selected, others): (Vec<_>, Vec<_>) =
            self.translations.iter().filter(|it| has_goals(it)).partition(|it| it.unit.selected);
        let is_empty_shard = self.options.shard.is_some() && !selected.is_empty();
        if goals.is_empty() && problems.is_empty() && build.problems.is_empty() && !is_empty_shard {
            problems.push(self.nothing_to_verify());
        }
        problems.iter().for_each(|problem| console.problem(&sources, problem));
        verdicts::show_goals(console, &sources, &build.listing, &goals);
        verdicts::show_inferred(console, &sources, &build.listing, &inferred);

        let integers = self.project.manifest.integers;
        let assumptions = audit::entries(build, &self.translations, &confirmation);
        let left_out: Vec<_> = others.iter().map(|it| it.unit.main.name.to_string()).collect();
        let limits = self.limits(&left_out);
        if !goals.is_empty() {
            verdicts::show_assumptions(console, &assumptions, integers);
            limits.iter().for_each(|line| console.status(Tone::Warning, "Partial", line));
            if !self.options.require_compiler {
                names.show(console);
            }
        }
        let errors: Vec<_> = build.problems.iter().chain(&problems).collect();
        let error_count = errors.len();
        take(Findings {
            sources: &sources,
            goals: &goals,
            inferred: &inferred,
            errors,
            assumptions,
            integers,
            names,
            unproved_dependencies: left_out,
            limits,
        });
        let totals = verdicts::totals(&goals);
        Some(match error_count {
            0 if goals.iter().all(prove::Goal::is_proved) => (Status::Success, totals),
            0 => (Status::Unproved, totals),
            errors if goals.is_empty() => (Status::Error, count(errors, "error")),
            errors => (Status::Error, format!("{}; elsewhere, {totals}", count(errors, "error"))),
        })
    }

    /// The compiler works while the provers do, so that it seldom delays a verdict.
    fn prove_and_confirm(
        &self,
        signals: &Signals,
    ) -> (std::result::Result<Outcome, Failure>, Confirmation) {
        let cache = self.project.cache();
        let cache = Some(cache.as_path()).filter(|_| !self.options.no_cache);
        let (build, units, cancel) = (self.build, self.resolved, &*signals.cancel);
        let confirm =
            || confirm::confirm(&confirm::Request { build, units, cache, cancel, kept: None });
        let (outcome, confirmation) = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            let thread = (self.jobs > 1).then(|| thread.spawn_scoped(scope, confirm).ok());
            let outcome = self.prove(signals);
            let joined = thread.flatten().and_then(|thread| thread.join().ok());
            (outcome, joined.unwrap_or_else(confirm))
        });
        let is_cancelled = cancel.load(Ordering::Relaxed);
        (if is_cancelled { Err(Failure::Cancelled) } else { outcome }, confirmation)
    }

    fn prove(&self, signals: &Signals) -> std::result::Result<Outcome, Failure> {
        let Proving { project, options, .. } = *self;
        // The item of `--only` may be in a file that has errors, which say more than its absence.
        let may_miss_item = !options.only.is_empty() && !self.build.problems.is_empty();
        if may_miss_item || !self.translations.iter().any(|it| it.unit.selected) {
            return Ok(Outcome::default());
        }
        let cache = project.cache();
        let tools = Tools::detect(Some(cache.as_path()).filter(|_| !options.no_cache));
        let units = self.translations.iter().map(|Translation { unit, output }| prove::Unit {
            name: &unit.name,
            output,
            selected: unit.selected,
        });
        let is_chosen = !options.provers.is_empty();
        let bar = ProgressBar::new(self.console);
        let settings = options.run.settings(project.manifest.integers);
        let typed = match self.kept {
            Some(kept) => InMemory::after(self.build).keeping(kept, self.resolved),
            None => InMemory::after(self.build),
        };
        let tester = Tester::new(&self.build.listing, typed, settings, &signals.cancel);
        let request = Request {
            output: &project.manifest.output,
            cache: &cache,
            units: &units.collect::<Vec<_>>(),
            library: &compile::library_files(),
            provers: if is_chosen { &options.provers } else { &project.manifest.provers },
            timeout: options.timeout.unwrap_or(project.manifest.timeout),
            jobs: self.jobs,
            only: &options.only,
            shard: options.shard,
            part: prove::Part::All,
            tester: (settings.runs > 0).then_some(&tester),
            no_cache: options.no_cache,
            cancel: &signals.cancel,
            progress: &|progress| bar.show(progress),
        };
        prove::inference::prove(&tools, &request, &self.build.listing, project.manifest.integers)
    }

    fn nothing_to_verify(&self) -> Problem {
        if self.translations.is_empty() {
            let message = format!("{NOTHING_TO_VERIFY}: {}.", build::why_nothing(self.build));
            return Problem::new(message)
                .help("Write a contract, `(*@ r = f x ensures ... *)`, after a function.");
        }
        Problem::new(format!("{NOTHING_TO_VERIFY}: these specifications give no goal."))
            .help("A contract with no code behind it is assumed; `iterproof audit` lists those.")
    }

    /// Says what a partial run leaves unproved.
    fn limits(&self, left_out: &[String]) -> Vec<String> {
        let mut lines = Vec::new();
        if !left_out.is_empty() {
            lines
                .push(format!("this run relies on {}, which it does not prove", some_of(left_out)));
        }
        if !self.options.only.is_empty() {
            lines.push("the contracts of items outside `--only` are relied on, not proved".into());
        }
        if let Some(prove::Shard { index, count }) = self.options.shard.filter(|it| it.count > 1) {
            lines.push(format!("this is shard {index} of {count}, and every shard must pass"));
        }
        lines
    }
}
