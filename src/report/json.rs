//! The documents of `--json`. Fields may be added; none is removed or renamed.

use super::audit::Entry;
use super::sources::Location;
use super::{Findings, NamesReport, Sources};
use crate::compile::Integers;
use crate::project::{Listing, Problem};
use crate::prove::diagnosis::Diagnosis;
use crate::prove::{Goal, GoalKind};
use serde::Serialize;

#[derive(Default, Serialize)]
pub struct ProofReport {
    pub goals: Vec<GoalReport>,
    pub errors: Vec<ErrorReport>,
    pub assumptions: Vec<Entry>,
    /// Files that the proved ones rest on, and that this run was not asked to prove.
    pub unproved_dependencies: Vec<String>,
    pub integers: Option<Integers>,
    pub names: NamesReport,
}

#[derive(Default, Serialize)]
pub struct AuditReport {
    pub assumptions: Vec<Entry>,
    pub errors: Vec<ErrorReport>,
    pub integers: Option<Integers>,
    pub names: NamesReport,
}

#[derive(Serialize)]
pub struct GoalReport {
    #[serde(flatten)]
    location: Option<Location>,
    item: String,
    kind: GoalKind,
    status: &'static str,
    prover: String,
    seconds: f64,
    cached: bool,
    #[serde(flatten)]
    failure: Option<ErrorReport>,
    #[serde(flatten)]
    diagnosis: Option<Diagnosis>,
}

#[derive(Serialize)]
pub struct ErrorReport {
    #[serde(flatten)]
    location: Option<Location>,
    message: String,
    help: Option<String>,
    /// The other places that have the same cause.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    others: Vec<Location>,
}

impl ProofReport {
    pub fn new(listing: &Listing, findings: Findings) -> ProofReport {
        let Findings { sources, goals, errors, assumptions, integers, names, .. } = findings;
        ProofReport {
            goals: goals.iter().map(|it| GoalReport::new(sources, listing, it)).collect(),
            errors: errors.iter().map(|it| ErrorReport::new(sources, it)).collect(),
            assumptions: assumptions.into_iter().map(|it| it.located(sources)).collect(),
            unproved_dependencies: findings.unproved_dependencies,
            integers: Some(integers),
            names,
        }
    }
}

impl GoalReport {
    pub fn new(sources: &Sources, listing: &Listing, goal: &Goal) -> GoalReport {
        let unit = listing.position(&goal.unit).map(|at| &listing.units[at]);
        GoalReport {
            location: unit.map(|unit| sources.locate(goal.span, &unit.main)),
            item: goal.item.clone(),
            kind: goal.kind,
            status: if goal.is_proved() { "proved" } else { "unproved" },
            prover: goal.prover.clone(),
            seconds: (goal.seconds * 1000.0).round() / 1000.0,
            cached: goal.cached,
            failure: goal.failure.as_ref().map(|failure| ErrorReport {
                location: None,
                message: failure.message.clone(),
                help: failure.help.clone(),
                others: Vec::new(),
            }),
            diagnosis: (!goal.is_proved()).then(|| goal.diagnosis.clone()),
        }
    }
}

impl ErrorReport {
    pub fn new(sources: &Sources, problem: &Problem) -> ErrorReport {
        let location = problem.place.as_ref().map(|place| sources.locate(place.span, &place.file));
        let others = problem.place.iter().flat_map(|place| &place.others);
        let others = others.map(|(file, span)| sources.locate(*span, file)).collect();
        ErrorReport {
            location,
            message: problem.message.clone(),
            help: problem.help.clone(),
            others,
        }
    }
}

pub fn write(document: &impl Serialize) -> Result<(), Problem> {
    let text = serde_json::to_string_pretty(document)
        .map_err(|error| Problem::new(format!("iterproof cannot write its report: {error}.")))?;
    super::write_output(&(text + "\n"))
}
