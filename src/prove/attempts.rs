//! Runs the portfolio on single tasks, and remembers what came of it.

use super::Request;
use super::cache::{Cache, Key};
use super::hints;
use super::labels::Label;
use super::portfolio::{Answer, Portfolio, Role, Solver, Task};
use super::process::{Limits, Timing};
use super::tools::{Family, Toolset};
use super::why3::Why3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub const BRIEF: Duration = Duration::from_millis(200);
pub const MEDIUM: Duration = Duration::from_secs(1);
/// A brief attempt gets as long again for each of these in its task, which it must first read.
const BYTES_PER_BRIEF: f64 = 100_000.0;

/// What every attempt of a run shares.
pub struct Runner<'a> {
    pub why3: Why3<'a>,
    pub why3_version: &'a str,
    pub portfolio: Portfolio<'a>,
    pub cache: &'a Cache,
    pub timeout: Duration,
    pub cancel: &'a AtomicBool,
    /// The tasks proved in this run. Different goals often have a piece in common.
    pub proved: Mutex<FxHashMap<Key, Evidence>>,
}

/// What came of one declaration.
pub enum Verdict {
    Proved(Evidence),
    Unproved(Box<Unproved>),
    /// A run has shown that it is false.
    Refuted,
    /// A probe found no contradiction. It is not final if a prover broke, was stopped, or ran out
    /// of wall time.
    Withstood {
        is_final: bool,
    },
}

/// Who proved a task, or all of its pieces.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Evidence {
    /// Empty when Why3 needed none.
    pub provers: BTreeSet<String>,
    pub seconds: f64,
    /// Some of it was found in this run.
    #[serde(skip)]
    pub is_new: bool,
}

pub struct Unproved {
    /// Never empty.
    pub failures: Vec<FailedPiece>,
    /// Pieces that were dropped once another part of their obligation had failed.
    pub abandoned: Vec<Label>,
    /// For the pieces that are proved.
    pub evidence: Evidence,
}

pub struct FailedPiece {
    pub label: Label,
    /// Each solver's prover and last answer, with the time that it was given.
    pub answers: Vec<(Family, Answer, Duration)>,
    pub seconds: f64,
    /// Values of the parameters that may break it, if no run can check them.
    pub candidate: Option<crate::refute::Model>,
}

/// How a declaration fared last time.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    pub failed: bool,
    /// By `Piece::path`. Pieces that the first attempt proved are left out.
    pub steps: BTreeMap<String, Step>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Step {
    Solver { name: String, milliseconds: u64 },
    Split,
    Hints,
}

/// One task, and what the attempts on it have given.
pub struct Target {
    /// One for each driver, or just the first.
    pub tasks: Vec<Task>,
    key: Option<Key>,
    pub evidence: Option<Evidence>,
    pub winner: Option<Step>,
    /// By solver: its last answer, and the time that it had.
    pub answers: BTreeMap<usize, (Answer, Duration)>,
    pub seconds: f64,
    /// Its restatements with hints, once they have been needed.
    hinted: Option<Vec<Target>>,
}

/// The provers that hung on some part of one declaration. Each would cost a timeout again.
#[derive(Default)]
pub struct Hung(Mutex<BTreeSet<Family>>);

impl Hung {
    pub fn contains(&self, family: Family) -> bool {
        self.0.lock().is_ok_and(|families| families.contains(&family))
    }
}

impl Target {
    /// `time`, lengthened up to `MEDIUM` for a long task.
    fn with_time_to_read(&self, time: Duration) -> Duration {
        let bytes = self.tasks.first().map_or(0, |task| task.text.len());
        time.mul_f64(1.0 + bytes as f64 / BYTES_PER_BRIEF).min(MEDIUM)
    }
}

impl Evidence {
    pub fn by_why3() -> Evidence {
        Evidence { is_new: true, ..Evidence::default() }
    }

    pub fn add(&mut self, other: &Evidence) {
        self.provers.extend(other.provers.iter().cloned());
        self.seconds += other.seconds;
        self.is_new |= other.is_new;
    }
}

impl<'a> Runner<'a> {
    pub fn new(
        why3: Why3<'a>,
        toolset: &'a Toolset<'a>,
        cache: &'a Cache,
        request: &Request<'a>,
    ) -> Runner<'a> {
        Runner {
            why3,
            why3_version: toolset.why3_version,
            portfolio: Portfolio::new(&toolset.provers),
            cache,
            timeout: request.timeout,
            cancel: request.cancel,
            proved: Default::default(),
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// It starts out proved if the cache holds a proof by provers that this run may use.
    pub fn target(&self, tasks: Vec<Task>) -> Target {
        let key = tasks.first().map(|task| task.key(self.why3_version));
        let is_chosen = |title: &String| {
            self.portfolio.solvers.iter().any(|solver| solver.prover.title() == *title)
        };
        let of_this_run = |key| self.proved.lock().ok()?.get(&key).cloned();
        let evidence = key.and_then(|key| of_this_run(key).or_else(|| self.cache.get(key)));
        let evidence = evidence.filter(|evidence| evidence.provers.iter().all(is_chosen));
        let answers = BTreeMap::new();
        Target { tasks, key, evidence, winner: None, answers, seconds: 0.0, hinted: None }
    }

    pub fn conclude(&self, target: &mut Target, evidence: Evidence) {
        if let Some(key) = target.key {
            if let Ok(mut proved) = self.proved.lock() {
                proved.insert(key, evidence.clone());
            }
            self.cache.put(key, &evidence);
        }
        target.evidence = Some(evidence);
    }

    /// Tries what worked last time, then the likeliest solvers briefly, one after another.
    pub fn try_briefly(&self, target: &mut Target, last_time: Option<&Step>, hung: &Hung) {
        let solvers = || self.portfolio.solvers.iter().enumerate();
        let brief = target.with_time_to_read(BRIEF);
        let remembered = match last_time {
            Some(Step::Split) => return,
            Some(Step::Solver { name, milliseconds }) => {
                let time = brief + Duration::from_millis(*milliseconds).saturating_mul(2);
                solvers().find(|(_, solver)| solver.name == name).map(|(index, _)| (index, time))
            }
            Some(Step::Hints) | None => None,
        };
        let likeliest = self.likeliest().map(|index| (index, brief));
        for (index, time) in remembered.into_iter().chain(likeliest) {
            self.race(target, &[index], time, hung);
        }
    }

    /// Runs every solver that more time may help, on as many cores as are free.
    pub fn try_for(&self, target: &mut Target, time: Duration, hung: &Hung) -> bool {
        let solvers = || self.portfolio.solvers.iter().enumerate();
        let has_given_up = |family| {
            let first = solvers().find(|(_, solver)| solver.prover.family == family);
            matches!(first.and_then(|(at, _)| target.answers.get(&at)), Some((Answer::GaveUp, _)))
        };
        let worthy = solvers().filter(|(_, solver)| match solver.role {
            Role::First => true,
            Role::Second => time <= MEDIUM || has_given_up(solver.prover.family),
            Role::Fallback => time <= MEDIUM && has_given_up(solver.prover.family),
            Role::Hinted => false,
        });
        let mut worthy: Vec<usize> = worthy.map(|(index, _)| index).collect();
        // When triggers are not quick they are usually looping, so they wait for a free core.
        worthy.sort_by_key(|index| *index == 0);
        self.race(target, &worthy, time, hung);
        target.evidence.is_some()
    }

    /// Tries each restatement of the task with hints. One solver gets `time`, and unless that
    /// is brief, two others get a brief attempt.
    pub fn try_hints(
        &self,
        target: &mut Target,
        time: Duration,
        is_lemma: bool,
        hung: &Hung,
    ) -> bool {
        if target.evidence.is_some() || !self.portfolio.opens_with_smt() {
            return target.evidence.is_some();
        }
        let hinted = target.hinted.get_or_insert_with(|| {
            let texts = target.tasks.iter().take(1);
            let texts = texts.flat_map(|task| hints::restatements(&task.text, is_lemma));
            texts.map(|text| self.target(vec![Task::new(text)])).collect()
        });
        let with_role = |role| {
            let solvers = self.portfolio.solvers.iter().enumerate();
            solvers.filter(move |(_, solver)| solver.role == role).map(|(index, _)| index)
        };
        let best = with_role(Role::Hinted).next().unwrap_or(0);
        let others = with_role(Role::Second).chain(self.likeliest().skip(1).take(1));
        let others: Vec<_> = others.filter(|_| time >= MEDIUM).collect();
        let evidence = hinted.iter_mut().find_map(|restated| {
            for (solvers, time) in [(&others[..], BRIEF), (&[best], time)] {
                self.race(restated, solvers, restated.with_time_to_read(time), hung);
            }
            target.seconds += std::mem::take(&mut restated.seconds);
            restated.evidence.clone()
        });
        let Some(evidence) = evidence else { return false };
        target.winner = Some(Step::Hints);
        self.conclude(target, evidence);
        true
    }

    /// Tries to prove `false`. Axioms are few and matter most, so every solver gets its turn.
    pub fn probe(&self, task: Task, is_of_axioms: bool) -> Verdict {
        let mut target = self.target(vec![task]);
        let solvers = self.portfolio.solvers.iter().enumerate();
        let solvers = solvers.filter(|(_, s)| s.driver == 0 && s.role != Role::Hinted);
        let solvers: Vec<_> = solvers.take(if is_of_axioms { usize::MAX } else { 2 }).collect();
        let names = solvers.iter().map(|(_, s)| format!("{} {}", s.name, s.prover.version));
        let key = Key::of("withstood", target.key.into_iter().chain([Key::of("solvers", names)]));
        if target.evidence.is_none() && self.cache.get::<()>(key).is_some() {
            return Verdict::Withstood { is_final: true };
        }
        let time = if is_of_axioms { BRIEF } else { BRIEF / 2 };
        let hung = Hung::default();
        solvers.iter().for_each(|(index, _)| self.race(&mut target, &[*index], time, &hung));
        let is_repeatable = |answer: &Answer| {
            matches!(answer, Answer::GaveUp | Answer::OutOfTime(Timing::Processor))
        };
        let is_final = !self.is_cancelled()
            && self.timeout >= time
            && target.answers.values().all(|(answer, _)| is_repeatable(answer));
        if is_final && target.evidence.is_none() {
            self.cache.put(key, &());
        }
        target.evidence.map_or(Verdict::Withstood { is_final }, Verdict::Proved)
    }

    pub fn limits(&self, time: Duration) -> Limits {
        Limits { time: time.min(self.timeout), patience: self.timeout, output_bytes: 1 << 20 }
    }

    /// Each prover's first solver, and the second solver of a prover that is alone.
    fn likeliest(&self) -> impl Iterator<Item = usize> {
        let solvers = self.portfolio.solvers.iter().enumerate();
        solvers.filter(|(index, solver)| solver.role == Role::First || *index < 2).map(|(at, _)| at)
    }

    fn race(&self, target: &mut Target, solvers: &[usize], time: Duration, hung: &Hung) {
        let limits = self.limits(time);
        let is_won = AtomicBool::new(target.evidence.is_some());
        let stop = || is_won.load(Ordering::Relaxed) || self.is_cancelled();
        let run = |index: &usize| -> Option<(usize, &Solver, Answer, f64)> {
            let solver = self.portfolio.solvers.get(*index)?;
            let task = target.tasks.get(solver.driver)?;
            let may_improve = target
                .answers
                .get(index)
                .is_none_or(|(answer, given)| answer.is_out_of_time() && *given < limits.time);
            if stop() || !may_improve {
                return None;
            } else if hung.contains(solver.prover.family) {
                return Some((*index, solver, Answer::Hung, 0.0));
            }
            let (answer, seconds) = solver.attempt(task, self.why3.folder(), limits, &stop);
            is_won.fetch_or(answer == Answer::Valid, Ordering::Relaxed);
            if answer == Answer::Hung
                && let Ok(mut families) = hung.0.lock()
            {
                families.insert(solver.prover.family);
            }
            Some((*index, solver, answer, seconds))
        };
        let results: Vec<_> = solvers.par_iter().with_max_len(1).filter_map(run).collect();
        for (index, solver, answer, seconds) in results {
            target.seconds += seconds;
            if answer == Answer::Valid && target.evidence.is_none() {
                let is_usual = index == 0 && seconds < BRIEF.as_secs_f64();
                let (name, milliseconds) = (solver.name.to_string(), (seconds * 1000.0) as u64);
                target.winner = (!is_usual).then_some(Step::Solver { name, milliseconds });
                let provers = BTreeSet::from([solver.prover.title()]);
                self.conclude(target, Evidence { provers, seconds, is_new: true });
            }
            target.answers.insert(index, (answer, limits.time));
        }
    }
}
