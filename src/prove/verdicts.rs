//! Turns each declaration's verdict into the goals of the report.

use super::attempts::{Evidence, FailedPiece, Unproved, Verdict};
use super::diagnosis::{self, Cause, Diagnosis};
use super::explain::{self, Explained};
use super::labels::Label;
use super::plan::{self, File, Job};
use super::sites::Sites;
use super::tools::{Family, Toolset};
use super::{Goal, GoalKind, Outcome, Request, candidate, rejection, why3};
use crate::diagnostic::Diagnostic;
use crate::refute::Finding;
use crate::source::Span;
use crate::source_map::{Proof, ProofKind, SiteKind};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

pub fn outcome(files: &[File], request: &Request, toolset: &Toolset) -> Outcome {
    let mut outcome = Outcome::default();
    let mut refused = FxHashSet::default();
    for file in files {
        if let Some(why3::Error::Rejected { location, detail }) = &file.error {
            let error = rejection::diagnose(file, location.as_ref(), detail, request);
            if refused.insert(file.unit.name) && !outcome.errors.contains(&error) {
                outcome.errors.push(error);
            }
        }
    }
    let guarded = guarded_functions(request);
    for file in files.iter().filter(|file| !refused.contains(file.unit.name)) {
        let sites = Sites::new(file.generated);
        let reporter = Reporter { file, sites, guarded: &guarded, request, toolset };
        for job in &file.jobs {
            outcome.goals.extend(match &job.verdict {
                _ if job.is_refuted() => reporter.refuted(job),
                Some(Verdict::Withstood { .. }) => Vec::new(),
                Some(Verdict::Proved(evidence)) if file.holds_probes => {
                    let is_news = !has_other_cause(file, &job.proof, files, request);
                    reporter.vacuous(&job.proof, evidence).filter(|_| is_news).into_iter().collect()
                }
                Some(Verdict::Proved(evidence)) => reporter.proved(&job.proof, evidence),
                Some(Verdict::Unproved(unproved)) => reporter.unproved(job, unproved),
                Some(Verdict::Refuted) | None => vec![reporter.undecided(&job.proof)],
            });
        }
    }
    outcome
}

/// The functions that have preconditions. A call of any other is no goal.
fn guarded_functions<'a>(request: &Request<'a>) -> FxHashSet<&'a str> {
    let texts = request.units.iter().map(|unit| unit.output.whyml.text.as_str());
    let attributes = texts.flat_map(|text| text.split("[@expl:").skip(1));
    attributes.filter_map(|rest| explain::required_by(rest.split_once(']')?.0)).collect()
}

/// Whether a probe fired because of a fault that is reported elsewhere: a false lemma, or
/// contradictory axioms, make every probe that sees them fire.
fn has_other_cause(file: &File, probe: &Proof, files: &[File], request: &Request) -> bool {
    let seen: FxHashSet<&str> =
        plan::reachable(request.units, [file.unit]).iter().map(|unit| unit.name).collect();
    let modules = modules_seen_from(&probe.module, &file.unit.output.whyml.text);
    let files = files.iter().filter(|other| seen.contains(other.unit.name));
    let mut jobs = files.flat_map(|other| other.jobs.iter().map(move |job| (other, job)));
    jobs.any(|(other, job)| match (job.proof.kind, &job.verdict) {
        (
            ProofKind::Fact | ProofKind::Inhabitant | ProofKind::Initialiser,
            Some(Verdict::Unproved(_) | Verdict::Refuted),
        ) => true,
        (ProofKind::VacuousAxioms, Some(Verdict::Proved(_))) => {
            let module = job.proof.module.as_str();
            let is_same = module == probe.module && probe.kind == ProofKind::VacuousAxioms;
            other.unit.name != file.unit.name || (modules.contains(module) && !is_same)
        }
        _ => false,
    })
}

/// `module`, and the modules of the same file that it uses, directly or not.
fn modules_seen_from<'a>(module: &'a str, text: &'a str) -> FxHashSet<&'a str> {
    let mut seen = FxHashSet::from_iter([module]);
    // A module uses only earlier ones.
    for section in text.rsplit("\nmodule ") {
        if section.split_whitespace().next().is_some_and(|name| seen.contains(name)) {
            let uses = section.lines().filter_map(|line| line.trim_start().strip_prefix("use "));
            seen.extend(uses.filter_map(|rest| rest.split(' ').next()));
        }
    }
    seen
}

struct Reporter<'a> {
    file: &'a File<'a>,
    sites: Sites<'a>,
    guarded: &'a FxHashSet<&'a str>,
    request: &'a Request<'a>,
    toolset: &'a Toolset<'a>,
}

impl Reporter<'_> {
    fn proved(&self, proof: &Proof, evidence: &Evidence) -> Vec<Goal> {
        let mut obligations = self.obligations(proof);
        if obligations.is_empty() {
            obligations.insert((proof.span, explain::plain_kind(proof)));
        }
        self.share(proof, &obligations, evidence)
    }

    fn vacuous(&self, proof: &Proof, evidence: &Evidence) -> Option<Goal> {
        let Explained { kind, diagnostic, .. } = explain::whole(proof)?;
        Some(Goal { failure: Some(diagnostic), ..self.goal(proof, proof.span, kind, evidence) })
    }

    /// A job that nothing decided is never taken for proved.
    fn undecided(&self, proof: &Proof) -> Goal {
        let Explained { kind, diagnostic, .. } = explain::piece(proof, &Label::default(), &[]);
        let goal = self.goal(proof, proof.span, kind, &Evidence::by_why3());
        Goal { failure: Some(diagnostic), ..goal }
    }

    /// Its other goals are not listed, since the provers were not asked about them.
    fn refuted(&self, job: &Job) -> Vec<Goal> {
        let refutations = job.finding.iter().flat_map(Finding::refutations);
        let goals = refutations.map(|refutation| {
            let (kind, mut diagnostic, diagnosis) = diagnosis::refuted(refutation);
            if matches!(job.verdict, Some(Verdict::Proved(_))) {
                diagnosis::add_contradiction(refutation, &mut diagnostic);
            }
            let goal = self.goal(&job.proof, diagnostic.span, kind, &Evidence::by_why3());
            Goal { prover: "iterproof".into(), failure: Some(diagnostic), diagnosis, ..goal }
        });
        goals.collect()
    }

    fn unproved(&self, job: &Job, unproved: &Unproved) -> Vec<Goal> {
        let proof = &*job.proof;
        let mut failures: Vec<(Explained, &FailedPiece)> = Vec::new();
        let place = |found: &Explained| (found.diagnostic.span, found.kind);
        for piece in &unproved.failures {
            let found = self.explain(proof, &piece.label);
            if failures.iter().all(|(other, _)| other.diagnostic != found.diagnostic) {
                failures.push((found, piece));
            }
        }
        let abandoned: Vec<_> = unproved.abandoned.iter().map(|l| self.explain(proof, l)).collect();
        let open = || failures.iter().map(|(found, _)| found).chain(&abandoned);
        let mut obligations = self.obligations(proof);
        obligations.retain(|goal| open().all(|found| found.is_pinpointed && place(found) != *goal));
        let is_invariant =
            |kind| matches!(kind, GoalKind::InvariantStart | GoalKind::InvariantStep);
        let invariants_hold = obligations.iter().any(|(_, kind)| is_invariant(*kind))
            && !open().any(|found| is_invariant(found.kind));
        let mut goals = self.share(proof, &obligations, &unproved.evidence);
        goals.extend(failures.into_iter().map(|(found, piece)| {
            let tried =
                self.toolset.provers.iter().filter(|prover| {
                    piece.answers.iter().any(|(family, ..)| *family == prover.family)
                });
            let provers = tried.map(|prover| prover.title()).collect();
            let evidence = Evidence { provers, seconds: piece.seconds, is_new: true };
            let goal = self.goal(proof, found.diagnostic.span, found.kind, &evidence);
            let (failure, diagnosis) = self.advise(job, found, piece, invariants_hold);
            Goal { failure: Some(failure), diagnosis, ..goal }
        }));
        if goals.iter().all(Goal::is_proved) {
            goals.push(self.undecided(proof));
        }
        goals.sort_by_key(|goal| (goal.span, goal.kind));
        goals
    }

    fn explain(&self, proof: &Proof, label: &Label) -> Explained {
        let location = label.location.as_ref().filter(|location| location.file == self.file.path);
        let around = location.map(|location| self.sites.around(location)).unwrap_or_default();
        explain::piece(proof, label, &around)
    }

    /// Adds what may be the cause, a candidate, and what the provers said.
    fn advise(
        &self,
        Job { proof, finding, .. }: &Job,
        Explained { kind, mut diagnostic, .. }: Explained,
        piece: &FailedPiece,
        invariants_hold: bool,
    ) -> (Diagnostic, Diagnosis) {
        let of_runs = finding.as_ref().map(|it| diagnosis::unrefuted(it, kind, &mut diagnostic));
        let (mut help, mut diagnosis) = of_runs.unwrap_or_default();
        help.extend(diagnostic.help.take());
        let span = diagnostic.span;
        let is_at_exit = matches!(kind, GoalKind::Postcondition | GoalKind::Exception);
        let is_earlier =
            |call: &Span| is_at_exit || call.source != span.source || call.end <= span.start;
        let bare: Vec<_> =
            proof.bare_iterations.iter().filter(|(call, _)| is_earlier(call)).collect();
        for (call, clause) in &bare {
            diagnosis.suspect_invariant();
            diagnostic = diagnostic.label(*call, "this iteration has no invariant");
            help.push(format!(
                "An iteration has no invariant, so nothing is known of what it computes. \
                 Fill this in after the call: {clause}"
            ));
        }
        let blames_callee = diagnosis.cause == Cause::WeakContract;
        if kind == GoalKind::Postcondition && invariants_hold && bare.is_empty() && !blames_callee {
            diagnostic.message =
                "The postcondition may not hold: the invariants do, but may be too weak to imply it."
                    .to_string();
        }
        if let Some(clause) = self.required_clause(&piece.label).filter(|clause| *clause != span) {
            diagnostic = diagnostic.label(clause, "required here");
        }
        // With no invariant, any values at all seem to break the goal.
        if let Some(model) = piece.candidate.as_ref().filter(|_| bare.is_empty()) {
            let values = candidate::show(model);
            help.push(format!("Candidate counterexample, not checked: {values}."));
        }
        let path = self.request.output.join(&self.file.path);
        help.push(format!("{}The goal is in {}.", self.answers(piece), path.display()));
        (diagnostic.help(help.join("\n")), diagnosis)
    }

    /// The `requires` that a call fails to meet, when it is in the project.
    fn required_clause(&self, label: &Label) -> Option<Span> {
        let explanation = label.explanation.as_deref()?;
        explain::required_by(explanation)?;
        let attribute = format!("[@expl:{explanation}]");
        let units = plan::reachable(self.request.units, [self.file.unit]);
        let mut files = units.iter().map(|unit| &unit.output.whyml);
        let file = files.find(|file| file.text.contains(&attribute))?;
        Some(Sites::new(file).with_attribute(&attribute)?.span)
    }

    /// Such as "CVC4 and Z3 gave up after 5 s. "
    fn answers(&self, piece: &FailedPiece) -> String {
        let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
        for family in piece.answers.iter().map(|answer| answer.0).collect::<BTreeSet<Family>>() {
            let own = || piece.answers.iter().filter(|answer| answer.0 == family);
            let fault = own().find_map(|(_, answer, _)| answer.fault());
            let longest = own().filter(|answer| answer.1.is_out_of_time()).map(|a| a.2).max();
            let said = fault.unwrap_or_else(|| match longest {
                Some(time) => format!("gave up after {} s", time.as_secs_f64()),
                None => "found no proof".to_string(),
            });
            match groups.iter_mut().find(|(known, _)| *known == said) {
                Some((_, names)) => names.push(family.name()),
                None => groups.push((said, vec![family.name()])),
            }
        }
        let sentence = |(said, names): &(String, Vec<&str>)| match names.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last} {said}. ", others.join(", ")),
            _ => format!("{} {said}. ", names.concat()),
        };
        groups.iter().map(sentence).collect()
    }

    /// The obligations that the source map marks, which do not depend on how they were proved.
    fn obligations(&self, proof: &Proof) -> BTreeSet<(Span, GoalKind)> {
        let origins = self.sites.inside(proof).filter(|origin| match &origin.kind {
            _ if !proof.kind.is_written() => false,
            SiteKind::Call(callee) => self.guarded.contains(callee.as_str()),
            _ => true,
        });
        origins
            .flat_map(|origin| explain::obligations(&origin.kind).iter().map(|k| (origin.span, *k)))
            .collect()
    }

    fn share(
        &self,
        proof: &Proof,
        obligations: &BTreeSet<(Span, GoalKind)>,
        evidence: &Evidence,
    ) -> Vec<Goal> {
        let seconds = evidence.seconds / obligations.len().max(1) as f64;
        let share = Evidence { seconds, ..evidence.clone() };
        obligations.iter().map(|(span, kind)| self.goal(proof, *span, *kind, &share)).collect()
    }

    fn goal(&self, proof: &Proof, span: Span, kind: GoalKind, evidence: &Evidence) -> Goal {
        let provers: Vec<&str> = evidence.provers.iter().map(String::as_str).collect();
        Goal {
            unit: self.file.unit.name.to_string(),
            item: proof.item.clone(),
            span,
            kind,
            prover: match provers[..] {
                [] => format!("Why3 {}", self.toolset.why3_version),
                _ => provers.join(", "),
            },
            seconds: (evidence.seconds * 1e4).round() / 1e4,
            cached: !evidence.is_new,
            failure: None,
            diagnosis: Diagnosis::default(),
        }
    }
}
