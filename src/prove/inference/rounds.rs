//! One round of the search: translates the unit with some guesses, and asks the provers briefly.

use super::screening::Reopened;
use super::{Items, prove_only};
use crate::build::thread_pool;
use crate::compile::{Generated, Output};
use crate::infer::{Clause, Form, Guesses};
use crate::prove::attempts::{Hung, MEDIUM, Runner};
use crate::prove::cache::Cache;
use crate::prove::labels::Label;
use crate::prove::portfolio::Task;
use crate::prove::sites::Sites;
use crate::prove::tools::Toolset;
use crate::prove::why3::{Error, INTRODUCE, Query, Why3};
use crate::prove::{self, Goal, Progress, Request, Tools, plan};
use crate::source_map::{Proof, SiteKind};
use crate::whyml::main_path;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The first split stops at each clause, and the second at each guess in one.
const SPLIT: [&str; 3] = ["split_goal_right", "split_goal_right", INTRODUCE];
/// Starting Why3 costs about as much as printing the tasks of this many items.
const SMALLEST_BATCH: usize = 4;
/// A likely guess that resists gets the timeout divided by this.
const PATIENCE: u32 = 5;

pub struct Attempt<'a> {
    pub item: &'a str,
    pub chosen: Vec<usize>,
    /// Whether a likely guess that resists gets more time.
    pub is_patient: bool,
}

pub enum Verdict {
    /// These guesses were not proved. There is at least one.
    Drop(Vec<usize>),
    /// All were, and this many of the item's own obligations were not.
    Inductive { open: usize },
}

pub struct Rounds<'a> {
    pub unit: &'a Reopened<'a>,
    pub guesses: &'a Guesses,
    tools: &'a Tools,
    provers: Provers<'a>,
    pool: rayon::ThreadPool,
}

/// What the threads of a round share.
struct Provers<'a> {
    runner: Runner<'a>,
    request: &'a Request<'a>,
    path: String,
    hung: Hung,
    /// A tool failed, so another run may choose otherwise.
    has_fault: AtomicBool,
}

/// A part of an item's goal, in the language of each driver.
struct Piece {
    label: Label,
    tasks: Vec<String>,
}

impl<'a> Rounds<'a> {
    pub fn new(
        request: &'a Request<'a>,
        built: &'a prove::Unit<'a>,
        tools: &'a Tools,
        toolset: &'a Toolset<'a>,
        cache: &'a Cache,
        unit: &'a Reopened<'a>,
        guesses: &'a Guesses,
    ) -> Option<Rounds<'a>> {
        let units = plan::reachable(request.units, [built]);
        let paths: Vec<String> = units.iter().map(|unit| main_path(unit.name)).collect();
        let texts =
            paths.iter().zip(&units).map(|(path, unit)| (&**path, &*unit.output.whyml.text));
        let library = request.library.iter().map(|(path, text)| (&**path, *text));
        let why3 = Why3::new(toolset, texts.chain(library), request.cancel).ok()?;
        let runner = Runner::new(why3, toolset, cache, request);
        let pool = thread_pool(request.jobs).ok()?;
        let (path, hung, has_fault) = (main_path(built.name), Hung::default(), false.into());
        Some(Rounds {
            unit,
            guesses,
            tools,
            provers: Provers { runner, request, path, hung, has_fault },
            pool,
        })
    }

    pub fn is_repeatable(&self) -> bool {
        !self.provers.runner.is_cancelled() && !self.provers.has_fault.load(Ordering::Relaxed)
    }

    /// For each attempt, whether its item is proved at once. `None` if Why3 refuses it.
    pub fn whole(&self, attempts: &[Attempt]) -> Vec<Option<bool>> {
        self.round(attempts, Form::Plain, &|provers, _, _, pieces| {
            pieces.iter().all(|piece| provers.proves(piece, false))
        })
    }

    /// For each attempt, whether a proof with the usual strategy and less time goes through.
    pub fn in_full(&self, attempts: &[Attempt]) -> Vec<bool> {
        let (request, name) = (self.provers.request, self.unit.name);
        let items: Items = attempts.iter().map(|attempt| (name, attempt.item)).collect();
        let goals = (!attempts.is_empty()).then(|| {
            let output = self.translate(attempts, Form::Plain)?;
            let brief = Request { timeout: self.provers.patience(), tester: None, ..*request };
            prove_only(self.tools, &brief, &items, &[(name, &output)]).ok()
        });
        let goals = goals.flatten().unwrap_or_default().goals;
        let is_proved = |attempt: &Attempt| {
            let mut own = goals.iter().filter(|goal| goal.item == attempt.item).peekable();
            own.peek().is_some() && own.all(Goal::is_proved)
        };
        attempts.iter().map(is_proved).collect()
    }

    fn translate(&self, attempts: &[Attempt], form: Form) -> Option<Output> {
        let chosen: Vec<usize> = attempts.iter().flat_map(|it| it.chosen.iter().copied()).collect();
        self.unit.translate(&self.guesses.insert(self.unit.core, &chosen, form))
    }

    /// `None` for an attempt that Why3 refuses.
    pub fn by_pieces(&self, attempts: &[Attempt]) -> Vec<Option<Verdict>> {
        let guesses = self.guesses;
        self.round(attempts, Form::Numbered, &|provers, attempt, sites, pieces| {
            let mut by_guess = BTreeMap::<_, Vec<_>>::new();
            for piece in pieces {
                by_guess
                    .entry(subject(&piece.label, attempt, sites, guesses))
                    .or_default()
                    .push(piece);
            }
            let own = by_guess.remove(&None).unwrap_or_default();
            let failing = |is_variant: bool| -> Vec<usize> {
                let groups =
                    by_guess.iter().filter_map(|(guess, pieces)| Some(((*guess)?, pieces)));
                let groups =
                    groups.filter(|it| (guesses.all[it.0].clause == Clause::Variant) == is_variant);
                let fails = |(at, pieces): &(usize, &Vec<&Piece>)| {
                    let is_patient = attempt.is_patient && guesses.all[*at].is_likely;
                    !pieces.iter().all(|piece| provers.proves(piece, is_patient))
                };
                groups
                    .collect::<Vec<_>>()
                    .into_par_iter()
                    .with_max_len(1)
                    .filter(fails)
                    .map(|it| it.0)
                    .collect()
            };
            // A variant that fails with more invariants than hold would fail with fewer too.
            let failed = [failing(false), failing(true)].concat();
            if !failed.is_empty() {
                return Verdict::Drop(failed);
            }
            let open =
                own.into_par_iter().with_max_len(1).filter(|piece| !provers.proves(piece, false));
            Verdict::Inductive { open: open.count() }
        })
    }

    fn round<T: Send>(&self, attempts: &[Attempt], form: Form, judge: &Judge<T>) -> Vec<Option<T>> {
        if attempts.is_empty() {
            return Vec::new();
        }
        match self.together(attempts, form, judge) {
            Some(verdicts) => verdicts.into_iter().map(Some).collect(),
            None if attempts.len() == 1 || !self.is_repeatable() => {
                attempts.iter().map(|_| None).collect()
            }
            None => attempts
                .chunks(attempts.len().div_ceil(2))
                .flat_map(|it| self.round(it, form, judge))
                .collect(),
        }
    }

    fn together<T: Send>(
        &self,
        attempts: &[Attempt],
        form: Form,
        judge: &Judge<T>,
    ) -> Option<Vec<T>> {
        let file = self.translate(attempts, form)?.whyml;
        let provers = &self.provers;
        std::fs::write(provers.runner.why3.folder().join(&provers.path), &file.text).ok()?;
        let sites = Sites::new(&file);
        let size = attempts.len().div_ceil(provers.request.jobs.max(1)).max(SMALLEST_BATCH);
        let batch = |batch: &[Attempt]| -> Option<Vec<T>> {
            let pieces = provers.print(&file, batch, form).inspect_err(|error| {
                provers
                    .has_fault
                    .fetch_or(!matches!(error, Error::Rejected { .. }), Ordering::Relaxed);
            });
            let each =
                batch.par_iter().zip(pieces.ok()?).with_max_len(1).map(|(attempt, pieces)| {
                    (provers.request.progress)(Progress {
                        done: 0,
                        total: attempts.len(),
                        item: attempt.item,
                    });
                    judge(provers, attempt, &sites, &pieces)
                });
            Some(each.collect())
        };
        let batches: Option<Vec<_>> =
            self.pool.install(|| attempts.par_chunks(size).map(batch).collect());
        Some(batches?.into_iter().flatten().collect())
    }
}

type Judge<'j, T> = dyn Fn(&Provers, &Attempt, &Sites, &[Piece]) -> T + Sync + 'j;

impl Provers<'_> {
    /// For each attempt, its goals: whole if the guesses are plain, and otherwise split.
    fn print(
        &self,
        file: &Generated,
        attempts: &[Attempt],
        form: Form,
    ) -> Result<Vec<Vec<Piece>>, Error> {
        let owner = |proof: &Proof| {
            let is_code = proof.kind.is_written() && !proof.inherited;
            attempts.iter().position(|attempt| is_code && attempt.item == proof.item)
        };
        let proofs: Vec<&Proof> = file.map.proofs.iter().filter(|it| owner(it).is_some()).collect();
        let goals: Vec<_> = proofs.iter().map(|proof| (&*proof.module, &*proof.goal)).collect();
        let transformations =
            if form == Form::Plain { Vec::new() } else { SPLIT.map(String::from).to_vec() };
        let query = Query {
            file: &self.path,
            goals: &goals,
            transformations: &transformations,
            lines: &[],
        };
        let Runner { why3, portfolio, .. } = &self.runner;
        let print = |driver: &&str| match form {
            Form::Plain => why3.tasks(query, driver),
            Form::Numbered => why3.closed_tasks(query, driver),
        };
        let needs_labels = form == Form::Numbered || !portfolio.opens_with_smt();
        let (printed, labels) = rayon::join(
            || portfolio.drivers.iter().map(print).collect::<Result<Vec<_>, _>>(),
            || needs_labels.then(|| why3.labels(query)).transpose(),
        );
        let (mut printed, labels) = (printed?, labels?);
        let confused =
            || Error::Rejected { location: None, detail: "it printed other goals".into() };
        let count = printed.first().map_or(0, Vec::len);
        if printed.iter().map(Vec::len).chain(labels.as_ref().map(Vec::len)).any(|it| it != count) {
            return Err(confused());
        }
        let mut pieces: Vec<Vec<Piece>> = attempts.iter().map(|_| Vec::new()).collect();
        for rank in 0..count {
            let tasks: Vec<String> =
                printed.iter_mut().map(|all| std::mem::take(&mut all[rank])).collect();
            let label = labels.as_ref().map(|labels| labels[rank].clone()).unwrap_or_default();
            let line = label.declaration.as_ref().map(|location| location.start.line);
            let line = line
                .or_else(|| Some(plan::Declared::of_task(&tasks[0])?.line))
                .ok_or_else(confused)?;
            let proof =
                proofs.iter().rfind(|proof| (proof.first_line..=proof.last_line).contains(&line));
            pieces[proof.and_then(|proof| owner(proof)).ok_or_else(confused)?]
                .push(Piece { label, tasks });
        }
        Ok(pieces)
    }

    fn patience(&self) -> Duration {
        let timeout = self.request.timeout;
        (timeout / PATIENCE).max(MEDIUM / 2).min(timeout)
    }

    fn proves(&self, piece: &Piece, is_patient: bool) -> bool {
        let mut target = self.runner.target(piece.tasks.iter().cloned().map(Task::new).collect());
        self.runner.try_briefly(&mut target, None, &self.hung);
        if is_patient {
            self.runner.try_for(&mut target, self.patience(), &self.hung);
        }
        let has_fault = target.answers.values().any(|(answer, _)| answer.fault().is_some());
        self.has_fault.fetch_or(has_fault && target.evidence.is_none(), Ordering::Relaxed);
        target.evidence.is_some()
    }
}

/// The guess that a piece is about, if any.
fn subject(label: &Label, attempt: &Attempt, sites: &Sites, guesses: &Guesses) -> Option<usize> {
    if let Some(number) = label.explanation.as_deref().and_then(|it| it.strip_prefix("guess ")) {
        return number.parse().ok().filter(|number| attempt.chosen.contains(number));
    }
    let origin = *sites.around(label.location.as_ref()?).first()?;
    attempt.chosen.iter().copied().find(|&at| {
        let site = &guesses.sites[guesses.all[at].site];
        guesses.all[at].clause == Clause::Variant
            && matches!(origin.kind, SiteKind::LoopVariant | SiteKind::Call(_))
            && site.steps.contains(&origin.span)
    })
}
