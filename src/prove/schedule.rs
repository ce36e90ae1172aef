//! Spreads the work over the cores: Why3 prints goals in batches, and each goal goes its own way.

use super::attempts::{Evidence, History, Runner, Verdict};
use super::cache::{Cache, Key};
use super::plan::{self, Declared, File, Job};
use super::portfolio::Task;
use super::refuter::{self, Refuter};
use super::tools::Toolset;
use super::why3::{Error, Query, Why3};
use super::{Failure, Progress, Request, strategy};
use crate::build::thread_pool;
use crate::source_map::ProofKind;
use crate::whyml::main_path;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Starting Why3 costs about as much as printing this many goals.
const SMALLEST_BATCH: usize = 8;
/// Keeps the provers from waiting long, and the command line short.
const LARGEST_BATCH: usize = 48;

struct Scheduler<'a> {
    runner: Runner<'a>,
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
    let paths: Vec<String> = units.iter().map(|unit| main_path(unit.name)).collect();
    let texts = (paths.iter().zip(&units).map(|(path, unit)| (path, &*unit.output.whyml.text)))
        .chain(open.iter().filter(|file| file.holds_probes).map(|f| (&f.path, &*f.generated.text)))
        .chain(request.library.iter().map(|(path, text)| (path, *text)));
    let why3 = Why3::new(toolset, texts.map(|(path, text)| (&**path, text)), request.cancel)
        .map_err(|error| failure(format!("A temporary folder could not be written: {error}.")))?;
    let pool = thread_pool(request.jobs).map_err(|problem| failure(problem.message))?;
    let scheduler = Scheduler {
        runner: Runner::new(why3, toolset, cache, request),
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
        self.glance(file)?;
        if file.is_settled() {
            return Ok(());
        }
        let (path, unit) = (file.path.clone(), file.unit.name);
        let everything = Query { file: &path, goals: &[], transformations: &[], lines: &[] };
        let mut all_tasks = self.list(file, everything)?;
        let listing = file.listing.as_deref().unwrap_or_default();
        let (mut failed, mut others) = (Vec::new(), Vec::new());
        for job in file.jobs.iter_mut().filter(|job| job.verdict.is_none()) {
            let history = self.history(&path, job);
            if job.is_stray() && all_tasks.is_none() {
                all_tasks = Some(self.print(everything, listing.iter())?);
            }
            match job.listed {
                None if file.holds_probes => {
                    self.finish(job, Verdict::Withstood { is_final: true })
                }
                None => self.finish(job, Verdict::Proved(Evidence::by_why3())),
                Some(index) if history.failed => failed.push((index, job, history)),
                Some(index) => others.push((index, job, history)),
            }
        }
        let lines: Vec<&str> = file.generated.text.lines().collect();
        let size = self.batch_size(others.len());
        let batches: Vec<_> = failed.chunks_mut(size).chain(others.chunks_mut(size)).collect();
        batches.into_par_iter().with_max_len(1).try_for_each(|batch| {
            batch.sort_by_key(|(index, ..)| *index);
            let indices = batch.iter().map(|(index, ..)| *index);
            let tasks = match &all_tasks {
                Some(all) => indices.map(|at| all.get(at).cloned()).collect::<Option<_>>(),
                None => {
                    let proofs = batch.iter().map(|(_, job, _)| &job.proof);
                    let goals: Vec<_> = proofs.map(|p| (&*p.module, &*p.goal)).collect();
                    let expected = indices.filter_map(|at| listing.get(at));
                    Some(self.print(Query { goals: &goals, ..everything }, expected)?)
                }
            };
            let jobs = batch.par_iter_mut().zip(tasks.unwrap_or_default()).with_max_len(1);
            jobs.try_for_each(|((_, job, history), task)| {
                self.report(job, 0);
                let verdict = self.job(unit, everything, &lines, job, history, Task::new(task))?;
                self.finish(job, verdict);
                Ok(())
            })
        })
    }

    /// Runs what has not been run, and settles what that refutes.
    fn glance(&self, file: &mut File) -> Result<(), Error> {
        let mut jobs: Vec<_> = file.jobs.iter_mut().filter(|job| job.awaits_runs).collect();
        let Some(tester) = self.request.tester.filter(|_| !jobs.is_empty()) else { return Ok(()) };
        refuter::glance(self.request, tester, file.unit, &mut jobs);
        if self.runner.is_cancelled() {
            return Err(Error::Cancelled);
        }
        for job in jobs {
            job.awaits_runs = false;
            if job.verdict.is_none() && job.is_refuted() {
                self.finish(job, Verdict::Refuted);
            } else if let Some(record) = job.record() {
                self.runner.cache.put(job.key, &record);
            }
        }
        Ok(())
    }

    /// Learns the file's goals. When most of them are wanted, and in one batch, their tasks
    /// serve as the listing and are returned.
    fn list(&self, file: &mut File, everything: Query) -> Result<Option<Vec<String>>, Error> {
        let mut open = file.jobs.iter().filter(|job| job.verdict.is_none());
        let count = open.clone().count();
        open.next().into_iter().for_each(|job| self.report(job, 0));
        if file.listing.is_some() {
            return Ok(None);
        }
        let is_worth_printing = self.runner.portfolio.opens_with_smt()
            && (1..=self.batch_size(count)).contains(&count)
            && file.generated.map.proofs.len() <= count + SMALLEST_BATCH / 2;
        let print = || self.runner.why3.tasks(everything, self.driver());
        let tasks = is_worth_printing.then(print).transpose()?;
        let commented =
            tasks.as_ref().and_then(|all| all.iter().map(|t| Declared::of_task(t)).collect());
        let (listing, tasks): (Vec<Declared>, _) = match commented {
            Some(listing) => (listing, tasks),
            None => {
                let listing =
                    self.runner.why3.labels(everything)?.into_iter().map(|label| Declared {
                        line: label.declaration.map_or(0, |location| location.start.line),
                        name: label.name,
                    });
                (listing.collect(), None)
            }
        };
        self.runner.cache.put(file.key, &listing);
        file.take_listing(listing, self.request, self.runner.cache);
        Ok(tasks)
    }

    /// The tasks of the `expected` goals, which `query` selects.
    fn print<'a>(
        &self,
        query: Query,
        expected: impl Iterator<Item = &'a Declared>,
    ) -> Result<Vec<String>, Error> {
        let tasks = self.runner.why3.tasks(query, self.driver())?;
        let lines: Vec<u32> = expected.map(|goal| goal.line).collect();
        let is_at =
            |(task, line): (&String, &u32)| Declared::of_task(task).is_none_or(|d| d.line == *line);
        if tasks.len() != lines.len() || !tasks.iter().zip(&lines).all(is_at) {
            let detail = "it printed other goals than it had listed".to_string();
            return Err(Error::Rejected { location: None, detail });
        }
        Ok(tasks)
    }

    /// Whole goals are printed for the first solver's language only: the rest wait for a split.
    fn driver(&self) -> &str {
        self.runner.portfolio.drivers.first().copied().unwrap_or_default()
    }

    fn batch_size(&self, jobs: usize) -> usize {
        jobs.div_ceil(self.batches_wanted).clamp(SMALLEST_BATCH, LARGEST_BATCH)
    }

    fn job(
        &self,
        unit: &str,
        file: Query,
        lines: &[&str],
        job: &mut Job,
        history: &History,
        task: Task,
    ) -> Result<Verdict, Error> {
        let proof = &*job.proof;
        if plan::is_probe(proof) {
            return Ok(self.runner.probe(task, proof.kind == ProofKind::VacuousAxioms));
        }
        let goals = [(&*proof.module, &*proof.goal)];
        let query = (!job.is_stray()).then_some(Query { goals: &goals, ..file });
        // The parameters of an iterator's or a type's goals are not the user's.
        let is_written = proof.kind.is_written();
        let own = (proof.first_line as usize).saturating_sub(1)..proof.last_line as usize;
        let declaration = lines.get(own).filter(|_| is_written).unwrap_or_default().join("\n");
        let refuter = Refuter::new(self.request.tester, unit, job);
        let (verdict, learnt) =
            strategy::prove(&self.runner, query, task, history, &declaration, &refuter)?;
        if let Some(learnt) = learnt.filter(|learnt| learnt != history) {
            self.runner.cache.put(history_key(file.file, job), &learnt);
        }
        job.finding = refuter.into_finding();
        Ok(verdict)
    }

    fn finish(&self, job: &mut Job, verdict: Verdict) {
        job.verdict = Some(verdict);
        job.record().into_iter().for_each(|record| self.runner.cache.put(job.key, &record));
        self.report(job, usize::from(!job.is_stray()));
    }

    fn report(&self, job: &Job, finished: usize) {
        let done = self.done.fetch_add(finished, Ordering::Relaxed) + finished;
        let total = self.total;
        (self.request.progress)(Progress { done: done.min(total), total, item: &job.proof.item });
    }

    fn history(&self, path: &str, job: &Job) -> History {
        self.runner.cache.get(history_key(path, job)).unwrap_or_default()
    }
}

/// By name alone, so that it outlives edits. It only ever decides the order of attempts.
fn history_key(path: &str, job: &Job) -> Key {
    Key::of("history", [path, &job.proof.module, &job.proof.goal])
}
