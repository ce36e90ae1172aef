//! Spreads the work over the cores: Why3 prints goals in batches, and each goal goes its own way.

use super::attempts::{Bench, Evidence, History, Verdict};
use super::cache::{Cache, Key};
use super::plan::{self, Declared, File, Job, Record};
use super::portfolio::{Portfolio, Task};
use super::tools::Toolset;
use super::why3::{Error, Query, Why3};
use super::{Failure, Progress, Request, strategy};
use crate::source_map::ProofKind;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Starting Why3 costs about as much as printing this many goals.
const SMALLEST_BATCH: usize = 8;
/// Keeps the provers from waiting long, and the command line short.
const LARGEST_BATCH: usize = 48;

struct Scheduler<'a> {
    bench: Bench<'a>,
    request: &'a Request<'a>,
    /// How many batches of one file it takes to keep the cores busy.
    batches_wanted: usize,
    done: AtomicUsize,
    total: usize,
}

/// Gives a verdict to every job, or an error to its file.
pub fn run<'a>(
    files: &mut [File<'a>],
    request: &Request<'a>,
    toolset: &Toolset,
    cache: &Cache,
) -> Result<(), Failure> {
    let failure = |message: String| Failure::Error { message, help: None };
    let mut open: Vec<&mut File> = files.iter_mut().filter(|file| !file.is_settled()).collect();
    let units = plan::reachable(request.units, open.iter().map(|file| file.unit));
    let paths: Vec<String> = units.iter().map(|unit| plan::main_path(unit.name)).collect();
    let texts = (paths.iter().zip(&units).map(|(path, unit)| (path, &*unit.output.whyml.text)))
        .chain(open.iter().filter(|file| file.holds_probes).map(|f| (&f.path, &*f.generated.text)))
        .chain(request.library.iter().map(|(path, text)| (path, *text)));
    let why3 = Why3::new(toolset.why3, texts.map(|(path, text)| (&**path, text)), request.cancel)
        .map_err(|error| {
        failure(format!("A temporary folder could not be written: {error}."))
    })?;
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(request.jobs.max(1)).stack_size(32 << 20);
    let pool =
        pool.build().map_err(|error| failure(format!("Threads could not start: {error}.")))?;
    let scheduler = Scheduler {
        bench: Bench {
            why3,
            why3_version: toolset.why3_version,
            portfolio: Portfolio::new(&toolset.provers),
            cache,
            timeout: request.timeout,
            cancel: request.cancel,
        },
        request,
        batches_wanted: request.jobs.div_ceil(open.len().max(1)).max(1),
        done: AtomicUsize::new(0),
        total: open.iter().flat_map(|file| &file.jobs).filter(|job| job.verdict.is_none()).count(),
    };
    open.sort_by_cached_key(|file| {
        let mut jobs = file.jobs.iter().filter(|job| job.verdict.is_none());
        (!jobs.any(|job| scheduler.history(&file.path, job).failed), file.holds_probes)
    });
    pool.install(|| {
        open.into_iter().par_bridge().for_each(|file| file.error = scheduler.file(file).err());
    });
    if request.cancel.load(Ordering::Relaxed) {
        return Err(Failure::Cancelled);
    }
    files.iter().try_for_each(|file| match &file.error {
        Some(Error::Broken(reason)) => Err(Failure::Error {
            message: format!("Why3 {reason}."),
            help: Some("`iterproof doctor` shows which Why3 is used.".into()),
        }),
        _ => Ok(()),
    })
}

impl Scheduler<'_> {
    fn file(&self, file: &mut File) -> Result<(), Error> {
        let everything =
            Query { file: &file.path.clone(), goals: &[], transformations: &[], lines: &[] };
        if file.listing.is_none() {
            let labels = self.bench.why3.labels(everything)?.into_iter();
            let listing: Vec<_> = labels
                .map(|label| Declared {
                    line: label.declaration.map_or(0, |location| location.start.line),
                    name: label.name,
                })
                .collect();
            self.bench.cache.put(file.key, &listing);
            file.take_listing(listing, self.request, self.bench.cache);
        }
        let listing = file.listing.as_deref().unwrap_or_default();
        let (mut failed, mut others, mut strays) = (Vec::new(), Vec::new(), Vec::new());
        for job in file.jobs.iter_mut().filter(|job| job.verdict.is_none()) {
            let history = self.history(everything.file, job);
            if job.listed.is_none() && plan::is_probe(&job.proof) {
                self.finish(job, Verdict::Withstood { is_final: true });
            } else if job.listed.is_none() {
                self.finish(job, Verdict::Proved(Evidence::by_why3()));
            } else if job.is_stray() {
                strays.push((job, history));
            } else if history.failed {
                failed.push((job, history));
            } else {
                others.push((job, history));
            }
        }
        let size = others.len().div_ceil(self.batches_wanted).clamp(SMALLEST_BATCH, LARGEST_BATCH);
        let batches = failed.chunks_mut(size).chain(others.chunks_mut(size));
        let batches: Vec<_> = batches.chain(strays.chunks_mut(usize::MAX)).collect();
        let lines: Vec<&str> = file.generated.text.lines().collect();
        let batches = batches.into_par_iter().with_max_len(1);
        batches.try_for_each(|batch| self.batch(everything, &lines, listing, batch))
    }

    fn batch(
        &self,
        everything: Query,
        lines: &[&str],
        listing: &[Declared],
        batch: &mut [(&mut Job, History)],
    ) -> Result<(), Error> {
        batch.sort_by_key(|(job, _)| job.listed);
        let indices: Vec<usize> = batch.iter().filter_map(|(job, _)| job.listed).collect();
        let named = batch.iter().map(|(job, _)| job).filter(|job| !job.is_stray());
        let goals: Vec<_> = named.map(|job| (&*job.proof.module, &*job.proof.goal)).collect();
        let printed = if goals.is_empty() { (0..listing.len()).collect() } else { indices.clone() };
        batch.iter().take(1).for_each(|(job, _)| self.report(job, 0));
        let driver = self.bench.portfolio.drivers.first().copied().unwrap_or_default();
        let tasks = self.bench.why3.tasks(Query { goals: &goals, ..everything }, driver)?;
        let is_expected = |(task, index): (&String, &usize)| {
            declared_line(task)
                .is_none_or(|line| listing.get(*index).is_some_and(|d| d.line == line))
        };
        if tasks.len() != printed.len() || !tasks.iter().zip(&printed).all(is_expected) {
            let detail = "it printed other goals than it had listed".to_string();
            return Err(Error::Rejected { location: None, detail });
        }
        let tasks = tasks.into_iter().zip(printed).filter(|(_, index)| indices.contains(index));
        let tasks: Vec<Task> = tasks.map(|(text, _)| Task::new(text)).collect();
        batch.par_iter_mut().zip(tasks).with_max_len(1).try_for_each(|((job, history), task)| {
            self.report(job, 0);
            let verdict = self.job(everything, lines, job, history, task)?;
            self.finish(job, verdict);
            Ok(())
        })
    }

    fn job(
        &self,
        file: Query,
        lines: &[&str],
        job: &Job,
        history: &History,
        task: Task,
    ) -> Result<Verdict, Error> {
        let proof = &*job.proof;
        if plan::is_probe(proof) {
            return Ok(self.bench.probe(task, proof.kind == ProofKind::VacuousAxioms));
        }
        let goals = [(&*proof.module, &*proof.goal)];
        let query = (!job.is_stray()).then_some(Query { goals: &goals, ..file });
        // The parameters of an iterator's or a type's goals are not the user's.
        let is_written = matches!(proof.kind, ProofKind::Function | ProofKind::Fact);
        let own = (proof.first_line as usize).saturating_sub(1)..proof.last_line as usize;
        let declaration = lines.get(own).filter(|_| is_written).unwrap_or_default().join("\n");
        let (verdict, learnt) = strategy::prove(&self.bench, query, task, history, &declaration)?;
        if let Some(learnt) = learnt.filter(|learnt| learnt != history) {
            self.bench.cache.put(history_key(file.file, job), &learnt);
        }
        Ok(verdict)
    }

    fn finish(&self, job: &mut Job, verdict: Verdict) {
        match &verdict {
            Verdict::Proved(proof) => self.bench.cache.put(job.key, &Record::Proved(proof.clone())),
            Verdict::Withstood { is_final: true } => {
                self.bench.cache.put(job.key, &Record::Withstood)
            }
            Verdict::Withstood { is_final: false } | Verdict::Unproved(_) => {}
        }
        job.verdict = Some(verdict);
        self.report(job, usize::from(!job.is_stray()));
    }

    fn report(&self, job: &Job, finished: usize) {
        let done = self.done.fetch_add(finished, Ordering::Relaxed) + finished;
        let total = self.total;
        (self.request.progress)(Progress { done: done.min(total), total, item: &job.proof.item });
    }

    fn history(&self, path: &str, job: &Job) -> History {
        self.bench.cache.get(history_key(path, job)).unwrap_or_default()
    }
}

/// By name alone, so that it outlives edits. It only ever decides the order of attempts.
fn history_key(path: &str, job: &Job) -> Key {
    Key::of("history", [path, &job.proof.module, &job.proof.goal])
}

/// The line of the goal's declaration, which SMT-LIB tasks give in a comment.
fn declared_line(task: &str) -> Option<u32> {
    let comment = task.rsplit_once("\n;; Goal ")?.1.lines().nth(1)?.strip_prefix(";; ")?;
    Some(super::labels::Location::of_error(comment)?.0.start.line)
}
