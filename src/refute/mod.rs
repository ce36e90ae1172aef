//! Looks for inputs that break contracts, by running the code on them.
//!
//! Every search is seeded and counts steps, not time, so it has one result on every machine.

mod builders;
mod functions;
mod generate;
mod guesses;
mod literals;
mod refutation;
mod search;
mod shrink;
mod subjects;
mod types;
mod write;

pub use refutation::{Refutation, Site, Weakness};

use crate::build::{InMemory, Obstacle, on_own_stack};
use crate::core::Integers;
use crate::project::{Listing, Problem};
use crate::run::Linker;
use crate::source::Span;
use search::Search;
use std::sync::atomic::AtomicBool;
use subjects::Access;

/// How many other units are searched for an application of a functor.
const MOST_CLIENTS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    /// The most valid inputs that one item is run on.
    pub runs: usize,
    pub integers: Integers,
}

impl Settings {
    pub const USUAL_RUNS: usize = 1_000;
}

/// Each search starts with the inputs of the shorter ones.
#[derive(Clone, Copy, Debug)]
pub enum Effort<'a> {
    /// It costs far less than the easiest proof.
    Glance,
    /// It costs far less than a proof that needs splitting.
    Brief,
    Full,
    /// As `Full`, and then it looks for clauses that are too weak.
    Diagnosis,
    /// Only inputs in which these parameters have these values.
    Model(&'a Model),
}

/// Parameters, by name.
pub type Model = Vec<(String, Suggested)>;

/// A prover's value for a parameter.
#[derive(Clone, Debug)]
pub enum Suggested {
    Bool(bool),
    Int(i128),
    List(Vec<i128>),
    Array(Vec<i128>),
    Option(Option<i128>),
}

/// A function, an iterator, a lemma or an axiom, and what its runs showed.
#[derive(Debug)]
pub struct Tested {
    pub item: String,
    /// The place of its name.
    pub span: Span,
    pub finding: Finding,
}

#[derive(Clone, Debug)]
pub enum Finding {
    /// One for each goal that was found false.
    Refuted(Vec<Refutation>),
    /// All its clauses were true in this many runs.
    Held {
        runs: usize,
        weaknesses: Vec<Weakness>,
    },
    /// No clause was false in this many runs, and each run left one undecided.
    Undecided {
        runs: usize,
    },
    NoValidInput,
    /// Why, as a clause with no capital or full stop.
    CannotRun(String),
}

impl Finding {
    pub fn is_refuted(&self) -> bool {
        matches!(self, Finding::Refuted(_))
    }

    pub fn refutations(&self) -> &[Refutation] {
        if let Finding::Refuted(all) = self { all } else { &[] }
    }

    /// Why the runs say nothing, as a clause.
    pub fn obstacle(&self) -> Option<String> {
        match self {
            Finding::Refuted(_) | Finding::Held { .. } => None,
            Finding::Undecided { .. } => Some("no run could decide all its clauses".into()),
            Finding::NoValidInput => Some("no input was found that meets its preconditions".into()),
            Finding::CannotRun(reason) => Some(reason.clone()),
        }
    }
}

pub struct Tester<'a> {
    listing: &'a Listing,
    units: InMemory<'a>,
    settings: Settings,
    cancel: &'a AtomicBool,
}

/// Chooses items by their name and its place.
pub type Choice<'a> = &'a (dyn Fn(&str, Span) -> bool + Sync);

impl<'a> Tester<'a> {
    /// Once `cancel` is set, searches end early.
    pub fn new(
        listing: &'a Listing,
        units: InMemory<'a>,
        settings: Settings,
        cancel: &'a AtomicBool,
    ) -> Tester<'a> {
        Tester { listing, units, settings, cancel }
    }

    pub fn units(&self) -> &InMemory<'a> {
        &self.units
    }

    /// Tests the chosen items of a unit, in the order of their declarations.
    pub fn test(&self, unit: &str, chosen: Choice, effort: Effort) -> Result<Vec<Tested>, Problem> {
        let Some(unit) = self.listing.position(unit) else { return Ok(Vec::new()) };
        let outcome = on_own_stack(|| self.test_unit(unit, chosen, effort));
        let outcome = outcome.ok_or_else(|| Problem::new("iterproof cannot start a thread."))?;
        outcome.map_err(|(Obstacle::Error(problem) | Obstacle::Bug(problem))| problem)
    }

    /// The names of all that [`Self::test`] could choose.
    pub fn items(&self, unit: &str) -> Vec<String> {
        let list = |_: &_, linker: &Linker| subjects::of_unit(linker, unit, &|_, _| true);
        let subjects = self.listing.position(unit).and_then(|at| self.units.link(at, list).ok());
        subjects.into_iter().flatten().map(|subject| subject.item).collect()
    }

    /// All that decides a search, beyond what a proof reads, where `trusting` are the units whose
    /// trusted functions it may call.
    pub fn circumstances<'u>(&self, trusting: impl Iterator<Item = &'u str>) -> Vec<Vec<u8>> {
        let Settings { seed, runs, .. } = self.settings;
        let units = trusting.filter_map(|unit| self.listing.position(unit));
        let texts = units.filter_map(|unit| self.text(unit));
        texts.chain([format!("{seed} {runs}").into_bytes()]).collect()
    }

    fn text(&self, unit: usize) -> Option<Vec<u8>> {
        self.listing.units[unit].implementation.as_ref()?.read().ok()
    }

    fn test_unit(
        &self,
        unit: usize,
        chosen: Choice,
        effort: Effort,
    ) -> Result<Vec<Tested>, Obstacle> {
        let name = &self.listing.units[unit].name;
        let test_through = |client: usize, chosen: &dyn Fn(&str, Span) -> bool| {
            self.units.link_for(client, unit, |_, linker| {
                let mut search = Search::new(linker, self.settings, self.cancel);
                let subjects = subjects::of_unit(linker, name, chosen).into_iter();
                let tested = subjects.map(|subject| {
                    let finding = search.test(&subject, effort);
                    (
                        !matches!(subject.access, Access::Unapplied),
                        Tested { item: subject.item, span: subject.span, finding },
                    )
                });
                tested.collect::<Vec<_>>()
            })
        };
        let mut all = test_through(unit, chosen)?;
        let mut clients = self.clients(unit);
        while all.iter().any(|(is_done, _)| !is_done)
            && let Some(client) = clients.next()
        {
            let is_left = |item: &str, span| {
                all.iter().any(|(is_done, it)| !is_done && it.item == item && it.span == span)
            };
            for (_, new) in test_through(client, &is_left).into_iter().flatten().filter(|it| it.0) {
                let old = all.iter_mut().find(|(_, it)| it.item == new.item && it.span == new.span);
                old.into_iter()
                    .for_each(|old| (old.0, old.1.finding) = (true, new.finding.clone()));
            }
        }
        Ok(all.into_iter().map(|(_, tested)| tested).collect())
    }

    /// Units that may apply the functors of `unit`, since they name it.
    fn clients(&self, unit: usize) -> impl Iterator<Item = usize> {
        let name = self.listing.units[unit].module_name();
        let names_it = move |text: Vec<u8>| {
            let mut words = text.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
            words.any(|word| word == name.as_bytes())
        };
        let others = (0..self.listing.units.len()).filter(move |other| *other != unit);
        others.filter(move |other| self.text(*other).is_some_and(&names_it)).take(MOST_CLIENTS)
    }
}
