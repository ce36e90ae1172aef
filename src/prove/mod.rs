//! Proves generated WhyML with Why3 and the provers, and explains what fails in OCaml's terms.

mod attempts;
pub mod cache;
mod candidate;
mod detection;
pub mod diagnosis;
mod explain;
mod fingerprint;
mod hints;
pub mod inference;
mod labels;
mod pieces;
mod plan;
mod portfolio;
pub mod process;
mod refuter;
mod rejection;
mod schedule;
pub mod selection;
mod sites;
mod strategy;
#[cfg(test)]
mod tests;
mod tools;
mod trial;
mod verdicts;
mod why3;

pub use selection::Part;
pub use tools::{ToolStatus, Tools};

use crate::compile::Output;
use crate::diagnostic::Diagnostic;
use crate::refute::Tester;
use crate::source::Span;
use diagnosis::Diagnosis;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Proves the selected items. No process that it starts outlives the call.
pub fn prove(tools: &Tools, request: &Request) -> Result<Outcome, Failure> {
    let toolset = tools.select(request.provers)?;
    selection::check(request)?;
    let cache = request.open_cache();
    let mut files = plan::files(request, &toolset, &cache);
    if !files.iter().all(plan::File::is_settled) {
        schedule::run(&mut files, request, &toolset, &cache)?;
    }
    Ok(verdicts::outcome(&files, request, &toolset))
}

pub struct Request<'a> {
    /// The output folder as messages name it, such as `_why`. Nothing is read from it: Why3 works
    /// on a private copy of the texts below, so a build that runs meanwhile changes no verdict.
    pub output: &'a Path,
    /// Made when first needed.
    pub cache: &'a Path,
    /// The units to prove, and every unit that they use, directly or not.
    pub units: &'a [Unit<'a>],
    /// As `compile::library_files` gives it.
    pub library: &'a [(String, &'a str)],
    /// Names such as `z3`. Empty means every prover found.
    pub provers: &'a [String],
    /// The longest single attempt.
    pub timeout: Duration,
    /// How many processes run at once.
    pub jobs: usize,
    /// Items by full name, last components or enclosing module. Empty means all.
    pub only: &'a [String],
    pub shard: Option<Shard>,
    pub part: Part<'a>,
    /// Runs each item on inputs, and what that refutes gets no prover.
    pub tester: Option<&'a Tester<'a>>,
    /// Neither reads nor writes the cache.
    pub no_cache: bool,
    /// Once it is set, `prove` kills its processes and returns `Failure::Cancelled`.
    pub cancel: &'a AtomicBool,
    /// Called from any thread, and not at all when the cache answers everything.
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

impl Request<'_> {
    fn open_cache(&self) -> cache::Cache {
        cache::Cache::new((!self.no_cache).then_some(self.cache))
    }
}

pub struct Unit<'a> {
    /// The path from the project's root with `/` and no extension, such as `lib/foo`.
    pub name: &'a str,
    pub output: &'a Output,
    /// False for a unit that is only here because another uses it.
    pub selected: bool,
}

/// The part `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').map(|(index, count)| (index.parse(), count.parse()));
        match numbers {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => {
                Ok(Shard { index, count })
            }
            _ => Err("write K/N with K from 1 to N, such as 2/4".to_string()),
        }
    }
}

/// Counts WhyML declarations, whose number is known from the start.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    pub done: usize,
    pub total: usize,
    /// The item that work last started on.
    pub item: &'a str,
}

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// In the order of the units, then of their text. Empty for an empty shard.
    pub goals: Vec<Goal>,
    /// Why3 refused these parts of the program, so their units have no goals. Exit 2.
    pub errors: Vec<Diagnostic>,
    pub inferred: Vec<inference::Inferred>,
}

/// One obligation, at its place in the OCaml source.
#[derive(Clone, Debug)]
pub struct Goal {
    pub unit: String,
    /// The module-level item, such as `Make.total`.
    pub item: String,
    pub span: Span,
    pub kind: GoalKind,
    /// Such as `CVC4 1.8`; several are joined by `, `. `Why3 1.5.1` when no prover was needed.
    /// For an unproved goal, the provers that were tried.
    pub prover: String,
    /// Prover time. Goals that were proved together share it evenly.
    pub seconds: f64,
    pub cached: bool,
    /// Why it is unproved, ready to show. `None` means that it is proved.
    pub failure: Option<Diagnostic>,
    /// Of an unproved goal.
    pub diagnosis: Diagnosis,
}

impl Goal {
    pub fn is_proved(&self) -> bool {
        self.failure.is_none()
    }
}

/// Serialised as the `kind` of the JSON report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum GoalKind {
    Postcondition,
    Precondition,
    InvariantStart,
    InvariantStep,
    Variant,
    Assertion,
    Exception,
    Match,
    Division,
    Overflow,
    TypeInvariant,
    Collection,
    /// An iterator's implementation keeps to its `permitted` and `complete`.
    Iterator,
    Start,
    Progress,
    Consistency,
    Vacuity,
    Lemma,
    /// Whatever else Why3 asks of an item, and the one goal of an item that has no other.
    Safety,
}

/// Why there are no verdicts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Cancelled,
    /// A missing or broken tool, an unknown prover or an unknown item. Exit 2.
    Error {
        message: String,
        help: Option<String>,
    },
}
