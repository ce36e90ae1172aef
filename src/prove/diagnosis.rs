//! Says what runs have shown of an unproved goal: that it is false, that a clause is too weak to
//! prove it, or nothing.

use super::GoalKind;
use crate::diagnostic::Diagnostic;
use crate::refute::{Finding, Refutation, Site, Weakness};
use crate::run::GoalKind as Broken;
use serde::Serialize;

/// Its fields are those of an unproved goal in the JSON report.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Diagnosis {
    pub cause: Cause,
    /// How many runs found every clause of the item true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub runs: Option<usize>,
    /// Whose contract is too weak.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub callee: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    False,
    WeakInvariant,
    WeakContract,
    #[default]
    Unknown,
}

#[derive(Clone, Debug, Serialize)]
pub struct Counterexample {
    confirmed: bool,
    pub call: String,
    pub outcome: String,
}

impl Diagnosis {
    /// For a goal after a loop whose invariant the user has not written.
    pub fn suspect_invariant(&mut self) {
        if self.cause == Cause::Unknown && self.runs.is_some() {
            self.cause = Cause::WeakInvariant;
        }
    }
}

/// The goal that a refutation is about, and the error for it.
pub fn refuted(refutation: &Refutation) -> (GoalKind, Diagnostic, Diagnosis) {
    let Refutation { site, witnesses, call, outcome, .. } = refutation;
    let (message, note) = describe(refutation);
    let verdict = match witnesses.is_empty() {
        true => "false".to_string(),
        false => format!("false for {}", witnesses.join(", ")),
    };
    let mut diagnostic = Diagnostic::new(site.span, message);
    diagnostic = match (note, refutation.clause) {
        (None, _) => diagnostic.label(site.span, verdict),
        (Some(note), None) => diagnostic.label(site.span, note),
        (Some(note), Some(clause)) => diagnostic.label(site.span, note).label(clause, verdict),
    };
    diagnostic.labels.extend(refutation.consumer.map(|it| (it, "after this consumer".into())));
    let mut help: Vec<_> = outcome.iter().map(|outcome| format!("`{call}` {outcome}.")).collect();
    let says_enough = site.kind == Broken::Postcondition
        && outcome.as_ref().is_some_and(|it| it != "returns ()" && !it.contains("<abstr>"));
    if let Some([left, right]) = refutation.sides.as_ref().filter(|_| !says_enough) {
        help.push(format!("The false comparison has {left} on its left and {right} on its right."));
    }
    help.extend(refutation.breaks_contract.map(|breaks| match breaks {
        true => "That call breaks the contract too, so the fault may be in the code.".into(),
        false => "That call keeps the contract, so the fault may be in this clause alone.".into(),
    }));
    let assumption = refutation.false_assumption.iter();
    help.extend(assumption.map(|it| format!("A proof could rest on {it}, which is false too.")));
    diagnostic.help = Some(help.join("\n")).filter(|help| !help.is_empty());
    let outcome = outcome.clone().unwrap_or_else(|| "makes the formula false".into());
    let counterexample = Some(Counterexample { confirmed: true, call: call.clone(), outcome });
    (
        kind(site),
        diagnostic,
        Diagnosis { cause: Cause::False, counterexample, ..Diagnosis::default() },
    )
}

/// For a goal that is refuted though it has a proof.
pub fn add_contradiction(refutation: &Refutation, diagnostic: &mut Diagnostic) {
    let reason = match refutation.false_assumption {
        Some(_) => "",
        None => {
            " Unless it rests on an unproved lemma, or on something false that `iterproof audit` \
             lists, this shows a bug in iterproof. Please report it, with the file."
        }
    };
    let sentence = format!("The provers had accepted this goal.{reason}");
    let help = diagnostic.help.take().into_iter().chain([sentence]);
    diagnostic.help = Some(help.collect::<Vec<_>>().join("\n"));
}

/// Adds to the error of a goal that is neither proved nor refuted. Gives the lines of its help.
pub fn unrefuted(
    finding: &Finding,
    goal: GoalKind,
    diagnostic: &mut Diagnostic,
) -> (Vec<String>, Diagnosis) {
    let (runs, weaknesses) = match finding {
        Finding::Held { runs, weaknesses } => (*runs, weaknesses),
        other => {
            let reason = other.obstacle().map(|it| format!("Runs say nothing about it: {it}."));
            return (reason.into_iter().collect(), Diagnosis::default());
        }
    };
    let counted = format!("{runs} run{}", if runs == 1 { "" } else { "s" });
    let diagnosis = Diagnosis { runs: Some(runs), ..Diagnosis::default() };
    let is_it = |it: &&Weakness| kind(&it.site) == goal && it.site.span == diagnostic.span;
    let Some(Weakness { callee, place, example, .. }) = weaknesses.iter().find(is_it) else {
        return (vec![format!("No counterexample was found in {counted}.")], diagnosis);
    };
    let (cause, culprit, subject) = match callee {
        Some(name) => (Cause::WeakContract, format!("the contract of `{name}`"), "that contract"),
        None => (Cause::WeakInvariant, "an invariant".into(), "the invariant"),
    };
    let mut help = vec![format!("It holds on {counted}, but {culprit} is too weak to prove it.")];
    help.extend(example.iter().map(|[call, real, allowed]| {
        format!(
            "In `{call}`, {subject} also allows {allowed} in place of {real}, and then this fails."
        )
    }));
    if *place != diagnostic.span {
        let caption =
            if callee.is_some() { "too little is known of this call" } else { "too weak" };
        diagnostic.labels.push((*place, caption.into()));
    }
    (help, Diagnosis { cause, callee: callee.clone(), ..diagnosis })
}

fn kind(site: &Site) -> GoalKind {
    use Broken::*;
    match site.kind {
        Assertion => GoalKind::Assertion,
        Match => GoalKind::Match,
        Division => GoalKind::Division,
        Overflow => GoalKind::Overflow,
        Precondition => GoalKind::Precondition,
        Postcondition => GoalKind::Postcondition,
        Checks | Raises | UnlistedException => GoalKind::Exception,
        TypeInvariant => GoalKind::TypeInvariant,
        LoopInvariant | IterationInvariant if site.is_at_start => GoalKind::InvariantStart,
        LoopInvariant | IterationInvariant => GoalKind::InvariantStep,
        Collection => GoalKind::Collection,
        Permitted | Complete | Accumulator | Index | PassThrough => GoalKind::Iterator,
        Variant => GoalKind::Variant,
        Lemma => GoalKind::Lemma,
    }
}

/// The message, and the caption of a goal that stands at code rather than at its clause.
fn describe(refutation: &Refutation) -> (String, Option<&'static str>) {
    use Broken::*;
    let Refutation { site, owner, escaped, .. } = refutation;
    let owner = owner.as_deref().map(|path| path.trim_start_matches("Stdlib."));
    let repetition = if site.kind == LoopInvariant { "loop" } else { "iteration" };
    let message = match (site.kind, owner) {
        (Postcondition, _) => "The postcondition is false.".into(),
        (Raises, _) => "This is false when the exception is raised.".into(),
        (Checks, _) => "This `checks` fails, and `Invalid_argument` is not raised.".into(),
        (Assertion, _) => "The assertion fails.".into(),
        (Lemma, _) => "The statement is false.".into(),
        (LoopInvariant | IterationInvariant, _) => match site.is_at_start {
            true => format!("The invariant is false at the start of the {repetition}."),
            false => format!("The invariant is false after a step of the {repetition}."),
        },
        (Match, _) => "This match meets a value that it has no case for.".into(),
        (Division, _) => "The divisor is zero.".into(),
        (Overflow, _) => "This operation overflows.".into(),
        (Precondition, Some("Array.get" | "Array.set" | "String.get")) => {
            "This index is out of bounds.".into()
        }
        (Precondition, Some(callee)) => {
            format!("The precondition of `{callee}` is false at this call.")
        }
        (Precondition, None) => "A precondition is false at this call.".into(),
        (UnlistedException, _) => {
            let exception = escaped.as_deref().unwrap_or_default();
            format!("`{exception}` escapes, and the contract does not list it in `raises`.")
        }
        (TypeInvariant, ty) => {
            format!("The invariant of type `{}` is broken here.", ty.unwrap_or_default())
        }
        (Variant, _) => "The variant is negative, or does not decrease.".into(),
        (Collection, _) => "The collection is not what it was, or is said to be.".into(),
        (Permitted, _) => "The consumer is given an element that is not permitted next.".into(),
        (Complete, _) => "The iterator does not stop exactly when its visit is complete.".into(),
        (Accumulator, _) => {
            "The iterator passes on something other than what was accumulated.".into()
        }
        (Index, _) => "The consumer is given the wrong index.".into(),
        (PassThrough, _) => "The consumer's exception is caught, but must pass through.".into(),
    };
    let is_at_clause = matches!(
        site.kind,
        Postcondition | Raises | Checks | Assertion | Lemma | LoopInvariant | IterationInvariant
    );
    (message, (!is_at_clause).then_some("fails here"))
}
