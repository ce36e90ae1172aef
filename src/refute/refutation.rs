//! Turns the failures of a search into what the user is told.

use super::search::{Limits, Search, Trial, options};
use super::shrink::shrink;
use super::subjects::{self, Access, Subject};
use super::write::write;
use crate::core::{Home, Provenance};
use crate::run::{Deviated, Failure, Fidelity, GoalKind, Input, Machine, Outcome, Value};
use crate::source::Span;

/// For shrinking one input, and for all the runs that look for weak clauses.
const STEPS: usize = 1_000_000;
const DEVIATING_RUNS: usize = 400;

/// A longer value is of no help in a message.
const LONGEST_SHOWN: usize = 200;

/// Tells the goals of an item apart.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub kind: GoalKind,
    /// Where a report puts it.
    pub span: Span,
    pub is_at_start: bool,
}

/// A goal that is false, with the run that shows it.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub site: Site,
    /// The false clause, if the goal is placed elsewhere.
    pub clause: Option<Span>,
    /// The path of the function, iterator or type whose clause it is.
    pub owner: Option<String>,
    /// The consumer after which an invariant is false.
    pub consumer: Option<Span>,
    /// The exception that escapes.
    pub escaped: Option<String>,
    /// Such as `y = 1`.
    pub witnesses: Vec<String>,
    /// The values that the false comparison has.
    pub sides: Option<[String; 2]>,
    /// An OCaml expression. For a formula, the values of its variables.
    pub call: String,
    /// Such as `returns 0`. `None` for a formula.
    pub outcome: Option<String>,
    /// The goal is only a step of the proof, and this says whether the run breaks a later one.
    pub breaks_contract: Option<bool>,
    /// What a proof would rest on and is false too, such as ``the axiom `a` ``.
    pub false_assumption: Option<String>,
}

/// A goal that fails when a call or a loop does what its clauses allow, though it never does.
#[derive(Clone, Debug)]
pub struct Weakness {
    pub site: Site,
    /// `None` for a loop or an iteration.
    pub callee: Option<String>,
    /// The call, or the invariant.
    pub place: Span,
    /// The run, what it computes there, and what the clauses also allow.
    pub example: Option<[String; 3]>,
}

impl Site {
    pub fn of(failure: &Failure) -> Site {
        use GoalKind::*;
        let span = match failure.goal.kind {
            Postcondition | Raises | Checks | LoopInvariant | IterationInvariant | Lemma
            | Assertion => failure.conjunct.unwrap_or(failure.place),
            // Each recursive call would be a place of its own.
            UnlistedException => Span::default(),
            _ => failure.place,
        };
        Site { kind: failure.goal.kind, span, is_at_start: failure.is_at_start }
    }

    fn placed(failure: &Failure, subject: &Subject) -> Site {
        let site = Site::of(failure);
        if site.span == Span::default() { Site { span: subject.span, ..site } } else { site }
    }
}

impl Search<'_> {
    pub(super) fn refutations(
        &mut self,
        subject: &Subject,
        failures: Vec<(Input, Box<Failure>)>,
    ) -> Vec<Refutation> {
        let mut all: Vec<_> = failures
            .into_iter()
            .map(|(it, failure)| self.refutation(subject, it, failure))
            .collect();
        if let Some(fact) = subject.function.as_ref().and_then(|_| self.false_fact(subject)) {
            for refutation in &mut all {
                refutation.false_assumption.get_or_insert(fact.clone());
            }
        }
        all.sort_by_key(|refutation| refutation.site.span);
        all
    }

    fn refutation(
        &mut self,
        subject: &Subject,
        input: Input,
        mut failure: Box<Failure>,
    ) -> Refutation {
        let (site, end, linker) = (Site::of(&failure), self.steps() + STEPS, self.generator.linker);
        let input = shrink(input, linker, &mut |smaller| {
            self.generator.work += smaller.nodes().len();
            Some(match (self.steps() < end).then(|| self.trial(subject, smaller))? {
                Trial::Broke(other) if Site::of(&other) == site => {
                    failure = other;
                    true
                }
                _ => false,
            })
        });
        self.generator.machine.restart();
        let site = Site::placed(&failure, subject);
        let mut witnesses = Vec::new();
        if let Access::Claim(claim) = &subject.access {
            let values = claim.binders.iter().zip(&input.parts);
            witnesses.extend(
                values.map(|(it, value)| format!("{} = {}", it.name, write(value, linker))),
            );
        }
        for (variable, value) in &failure.witnesses {
            witnesses.extend(self.shown(value).map(|value| format!("{} = {value}", variable.name)));
        }
        // The user does not see the clauses of the library.
        let is_shown = failure.goal.owner.iter().all(|it| matches!(it.home, Home::Section { .. }));
        let sides: Option<Vec<_>> = failure.sides.iter().map(|side| self.shown(side)).collect();
        Refutation {
            clause: failure.conjunct.filter(|clause| *clause != site.span),
            site,
            owner: failure.goal.owner.as_ref().map(|owner| owner.path.clone()),
            escaped: failure.escaped.as_ref().map(|exception| exception.path.clone()),
            consumer: failure.consumer,
            witnesses,
            sides: sides.filter(|_| is_shown).and_then(|sides| sides.try_into().ok()),
            call: write(&input, linker),
            outcome: (!matches!(subject.access, Access::Claim(_)))
                .then(|| self.real_outcome(&input)),
            breaks_contract: self.breaks_contract(subject, &input, &failure),
            false_assumption: self.false_trusted_contract(subject, &input),
        }
    }

    fn shown(&mut self, value: &Value) -> Option<String> {
        self.generator.machine.show(value).ok().filter(|text| text.len() <= LONGEST_SHOWN)
    }

    /// What OCaml does with the call, where no clause is checked.
    fn real_outcome(&self, input: &Input) -> String {
        let mut machine = Machine::new(self.generator.linker, options(Fidelity::Unchecked));
        match machine.attempt(input) {
            Outcome::Returns(value) => {
                format!("returns {}", machine.show_as(&value, &input.ty).unwrap_or("_".into()))
            }
            Outcome::Raises(raised) => {
                let name = format!("{} _", raised.exception.reference.symbol.path);
                format!("raises {}", machine.show(&Value::Exception(raised)).unwrap_or(name))
            }
            Outcome::OutOfBudget(_) => "had not returned when it was stopped".into(),
            _ => "gets to this point".into(),
        }
    }

    /// Lets the run go past each false invariant and variant.
    fn breaks_contract(
        &mut self,
        subject: &Subject,
        input: &Input,
        first: &Failure,
    ) -> Option<bool> {
        use GoalKind::{IterationInvariant, LoopInvariant, Variant};
        let is_step =
            |it: &Failure| matches!(it.goal.kind, LoopInvariant | IterationInvariant | Variant);
        let has_contract = subject.function.as_ref()?.definition.contract.written;
        let mut failure = Box::new(first.clone());
        let answer = loop {
            let Some(clause) = failure.clause.filter(|_| has_contract && is_step(&failure)) else {
                break None;
            };
            self.generator.machine.excused.push((failure.goal, clause));
            match self.trial(subject, input) {
                Trial::Broke(next) if is_step(&next) => failure = next,
                Trial::Broke(_) => break Some(true),
                Trial::Held { is_decided: true } => break Some(false),
                _ => break None,
            }
        };
        self.generator.machine.excused.clear();
        answer
    }

    /// The trusted function that breaks its contract in the run of `input`.
    fn false_trusted_contract(&mut self, subject: &Subject, input: &Input) -> Option<String> {
        let excuses = std::mem::take(&mut self.generator.machine.excuses_trusted);
        let outcome = self.outcome(subject, input);
        self.generator.machine.excuses_trusted = excuses;
        let Outcome::Fails(failure) = outcome else { return None };
        let callee = failure.item.filter(|item| item.symbol != subject.symbol)?.symbol;
        Some(format!("the trusted contract of `{}`", callee.path))
    }

    /// A false axiom or lemma that the proof of `subject` can see.
    fn false_fact(&mut self, subject: &Subject) -> Option<String> {
        let facts = self.generator.linker.facts.iter().filter(|fact| subjects::is_stated(fact));
        let is_earlier = |span: Span| span.source != subject.span.source || span < subject.span;
        let (limits, end) = (Limits { runs: 30, steps: 20_000 }, self.steps() + STEPS);
        let fact = facts.rev().filter(|fact| is_earlier(fact.span)).find(|fact| {
            self.steps() < end
                && !self.explore(&Subject::of_fact(fact), &limits, &[]).failures.is_empty()
        })?;
        let noun = if fact.provenance == Provenance::Assumed { "axiom" } else { "lemma" };
        Some(format!("the {noun} `{}`", fact.item))
    }

    pub(super) fn weaknesses(&mut self, subject: &Subject, valid: &[Input]) -> Vec<Weakness> {
        let mut inputs: Vec<&Input> = valid.iter().collect();
        inputs.sort_by_cached_key(|input| write(input, self.generator.linker).len());
        let (mut found, end) = (Vec::<Weakness>::new(), self.steps() + STEPS);
        let tries = DEVIATING_RUNS / inputs.len().max(1);
        for input in inputs.into_iter().flat_map(|input| std::iter::repeat_n(input, tries)) {
            if self.steps() >= end {
                break;
            }
            let Trial::Broke(failure) = self.deviating_trial(subject, input) else { continue };
            let site = Site::placed(&failure, subject);
            let deviated = self.generator.machine.observations.deviated.take();
            let deviated = deviated.filter(|_| found.iter().all(|known| known.site != site));
            let Some(Deviated { callee, place, real, allowed }) = deviated else { continue };
            let call = write(input, self.generator.linker);
            let example =
                self.shown(&real).zip(self.shown(&allowed)).map(|(real, it)| [call, real, it]);
            found.push(Weakness { site, callee, place, example });
        }
        found
    }
}
