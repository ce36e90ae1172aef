//! Runs declarations on inputs: a little before the provers start, and more as they fail.

use super::Unit;
use super::attempts::{Runner, Target};
use super::cache::Key;
use super::plan::{self, Job};
use super::portfolio::Answer;
use super::{Request, candidate};
use crate::build::locked;
use crate::compile::AssumptionKind;
use crate::refute::{Effort, Finding, Model, Tester};
use crate::source_map::Proof;
use std::sync::{Mutex, MutexGuard, Once};

/// The runs of one declaration that the provers are working on.
pub struct Refuter<'a> {
    tester: Option<&'a Tester<'a>>,
    unit: &'a str,
    proof: &'a Proof,
    finding: Mutex<Option<Finding>>,
    diagnosed: Once,
}

/// All that the runs of `unit` depend on and its proofs do not. `None` if nothing is run.
pub fn runs_key(request: &Request, unit: &Unit, with_trusted: &[&str]) -> Option<String> {
    let seen =
        if with_trusted.is_empty() { Vec::new() } else { plan::reachable(request.units, [unit]) };
    let seen = seen.iter().map(|unit| unit.name).filter(|name| with_trusted.contains(name));
    Some(Key::of("runs", request.tester?.circumstances(seen)).name())
}

/// The units that have trusted functions, whose bodies only runs see.
pub fn units_with_trusted<'a>(units: &[Unit<'a>]) -> Vec<&'a str> {
    let trusts =
        |unit: &&Unit| unit.output.assumptions.iter().any(|it| it.kind == AssumptionKind::Trusted);
    units.iter().filter(trusts).map(|unit| unit.name).collect()
}

/// Gives each of `jobs` the finding of its first runs, if it can be run.
pub fn glance(request: &Request, tester: &Tester, unit: &Unit, jobs: &mut [&mut Job]) {
    // A false assumption makes proofs easy, so these runs are all that could show it.
    let seen = plan::reachable(request.units, [unit]);
    let mut assumptions = seen.iter().flat_map(|unit| &unit.output.assumptions);
    let assumes =
        assumptions.any(|it| matches!(it.kind, AssumptionKind::Trusted | AssumptionKind::Axiom));
    let effort = if assumes { Effort::Brief } else { Effort::Glance };
    let is_it = |job: &Job, item: &str, span| job.proof.span == span && job.proof.item == item;
    let chosen = |item: &str, span| jobs.iter().any(|job| is_it(job, item, span));
    // What keeps a unit from running is no reason to leave it unproved.
    for tested in tester.test(unit.name, &chosen, effort).unwrap_or_default() {
        let own = jobs.iter_mut().filter(|job| is_it(job, &tested.item, tested.span));
        for job in own.filter(|job| !job.is_refuted()) {
            job.finding = Some(tested.finding.clone());
        }
    }
}

/// Whether `item` is false, so that no clause that is inferred for it could help.
pub fn refutes_early(request: &Request, unit: &str, item: &str) -> bool {
    let test = |tester: &Tester| tester.test(unit, &|own, _| own == item, Effort::Brief).ok();
    let tested = request.tester.and_then(test).unwrap_or_default();
    !tested.is_empty() && tested.iter().all(|tested| tested.finding.is_refuted())
}

impl<'a> Refuter<'a> {
    pub fn new(tester: Option<&'a Tester<'a>>, unit: &'a str, job: &'a Job) -> Refuter<'a> {
        let tester = tester.filter(|_| job.finding.is_some());
        let finding = Mutex::new(job.finding.clone());
        Refuter { tester, unit, proof: &job.proof, finding, diagnosed: Once::new() }
    }

    pub fn into_finding(self) -> Option<Finding> {
        self.finding().take()
    }

    pub fn has_refuted(&self) -> bool {
        self.finding().as_ref().is_some_and(Finding::is_refuted)
    }

    /// Whether a run could check a prover's model.
    pub fn can_run(&self) -> bool {
        !matches!(*self.finding(), None | Some(Finding::CannotRun(_)))
    }

    /// Once the `whole` goal has withstood brief attempts. A prover that gave up by itself
    /// has a model at hand.
    pub fn refutes_briefly(&self, runner: &Runner, whole: &Target, declaration: &str) -> bool {
        self.search(Effort::Brief);
        if self.can_run() && matches!(whole.answers.get(&0), Some((Answer::GaveUp, _))) {
            self.try_model(|| {
                let task = whole.tasks.first()?;
                let is_worth = candidate::is_worth_seeking(runner, whole, declaration);
                is_worth.then(|| candidate::find(runner, task, declaration, candidate::QUICK))?
            });
        }
        self.has_refuted()
    }

    /// Before a piece gets its longest attempt. `model` asks a prover about that piece.
    pub fn refutes_at_last(&self, model: impl FnOnce() -> Option<Model>) -> bool {
        self.diagnosed.call_once(|| self.search(Effort::Diagnosis));
        if self.can_run() {
            self.try_model(model);
        }
        self.has_refuted()
    }

    fn try_model(&self, model: impl FnOnce() -> Option<Model>) {
        if let Some(model) = (!self.has_refuted()).then(model).flatten() {
            self.search(Effort::Model(&model));
        }
    }

    fn search(&self, effort: Effort) {
        let Some(tester) = self.tester.filter(|_| !self.has_refuted()) else { return };
        let chosen = |item: &str, span| self.proof.span == span && self.proof.item == item;
        for tested in tester.test(self.unit, &chosen, effort).unwrap_or_default() {
            let is_news = tested.finding.is_refuted() || !matches!(effort, Effort::Model(_));
            if is_news && !self.has_refuted() {
                *self.finding() = Some(tested.finding);
            }
        }
    }

    fn finding(&self) -> MutexGuard<'_, Option<Finding>> {
        locked(&self.finding)
    }
}
