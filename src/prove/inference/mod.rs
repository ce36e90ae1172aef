//! Proves the items that lack invariants or variants, with clauses that are chosen among guesses.
//!
//! The choice only decides what is tried. Each verdict comes from an ordinary proof of the item,
//! either with the chosen clauses or as it is written.

mod choice;
mod rounds;
mod screening;
mod search;

use super::diagnosis::Cause;
use super::selection::Part;
use super::{Failure, Goal, GoalKind, Outcome, Request, Tools, Unit};
use crate::compile::{Integers, Output};
use crate::diagnostic::Diagnostic;
use crate::project::Listing;
use crate::source::Span;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// The clauses that were inferred for one loop, iteration or local function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inferred {
    pub unit: String,
    pub item: String,
    pub span: Span,
    /// As it would be written in the source.
    pub comment: String,
}

/// A unit with the clauses that were chosen for some of its items.
#[derive(Default, Serialize, Deserialize)]
struct Completed {
    output: Output,
    inferred: Vec<Inferred>,
    /// The units and items that this run has worked on. Their proofs are new, though the search
    /// has put them in the cache.
    #[serde(skip)]
    searched: Vec<(String, String)>,
}

/// Units and items.
type Items<'a> = FxHashSet<(&'a str, &'a str)>;

/// As [`super::prove`]. `listing` holds the sources of the request's units.
pub fn prove(
    tools: &Tools,
    request: &Request,
    listing: &Listing,
    integers: Integers,
) -> Result<Outcome, Failure> {
    if request.units.iter().all(|unit| !unit.selected || unit.output.open.is_empty()) {
        return super::prove(tools, request);
    }
    let toolset = tools.select(request.provers)?;
    super::selection::check(request)?;
    let cache = request.open_cache();
    let completed = choice::complete(request, tools, &toolset, &cache, listing, integers)?;
    let mut inferred: Vec<Inferred> =
        completed.iter().flat_map(|it| &it.inferred).cloned().collect();
    let all = inferred.clone();
    let mut items: Items = all.iter().map(|it| (&*it.unit, &*it.item)).collect();
    let mut outcome = super::prove(tools, &Request { part: Part::Except(&items), ..*request })?;
    let versions =
        completed.iter().filter_map(|it| Some((&*it.inferred.first()?.unit, &it.output)));
    let aided = prove_only(tools, request, &items, &versions.collect::<Vec<_>>())?;
    let mut goals = if aided.errors.is_empty() { aided.goals } else { Vec::new() };

    // Further hypotheses can lead a prover astray, and a guess is never the user's failure.
    let is_of = |goal: &Goal, item: &(&str, &str)| (&*goal.unit, &*goal.item) == *item;
    let is_withdrawn = |item: &(&str, &str)| {
        let mut own = goals.iter().filter(|goal| is_of(goal, item)).peekable();
        own.peek().is_none() || own.any(|goal| blames_guess(goal, &all))
    };
    let withdrawn: Items = items.iter().copied().filter(is_withdrawn).collect();
    items.retain(|item| {
        let fails = goals.iter().any(|goal| is_of(goal, item) && !goal.is_proved());
        withdrawn.contains(item) || (fails && unmeasured(request, item.0, item.1).is_empty())
    });
    let plain = prove_only(tools, request, &items, &[])?;
    for item in &items {
        let own: Vec<&Goal> = plain.goals.iter().filter(|goal| is_of(goal, item)).collect();
        if withdrawn.contains(item) || own.iter().all(|goal| goal.is_proved()) {
            goals.retain(|goal| !is_of(goal, item));
            goals.extend(own.into_iter().cloned());
            inferred.retain(|it| (&*it.unit, &*it.item) != *item);
        }
    }
    let is_new = |error: &Diagnostic| !outcome.errors.contains(error);
    let errors: Vec<_> = plain.errors.into_iter().filter(is_new).collect();
    outcome.errors.extend(errors);
    if !goals.is_empty() {
        outcome.goals.append(&mut goals);
        sort(&mut outcome.goals, request);
    }
    let searched = completed.iter().flat_map(|it| &it.searched);
    let searched: Items = searched.map(|(unit, item)| (&**unit, &**item)).collect();
    for goal in &mut outcome.goals {
        goal.cached &= !searched.contains(&(&*goal.unit, &*goal.item));
        advise(goal, request, &inferred);
    }
    Ok(Outcome { inferred, ..outcome })
}

/// Proves `items` alone, with `versions` in the place of the units that they name.
fn prove_only(
    tools: &Tools,
    request: &Request,
    items: &Items,
    versions: &[(&str, &Output)],
) -> Result<Outcome, Failure> {
    if items.is_empty() {
        return Ok(Outcome::default());
    }
    let units = request.units.iter().map(|&Unit { name, output, .. }| {
        let own = versions.iter().find(|(unit, _)| *unit == name);
        let selected = items.iter().any(|(unit, _)| *unit == name);
        Unit { name, output: own.map_or(output, |it| it.1), selected }
    });
    let (units, part) = (&units.collect::<Vec<_>>(), Part::Only(items));
    super::prove(tools, &Request { units, part, only: &[], shard: None, ..*request })
}

fn blames_guess(goal: &Goal, inferred: &[Inferred]) -> bool {
    use GoalKind::*;
    let Some(failure) = &goal.failure else { return false };
    let is_guessed = |span: Span| inferred.iter().any(|it| it.span == span);
    match goal.kind {
        InvariantStart | InvariantStep | Postcondition => is_guessed(goal.span),
        Precondition => {
            failure.labels.iter().any(|(span, text)| is_guessed(*span) && text == "required here")
        }
        _ => false,
    }
}

fn unmeasured<'a>(request: &Request<'a>, unit: &str, item: &str) -> &'a [Span] {
    let units = request.units.iter().filter(|it| it.name == unit);
    let mut open = units.flat_map(|unit| &unit.output.open);
    open.find(|open| open.item == item).map_or(&[], |open| &open.unmeasured)
}

/// Into the order of one run: by unit, then as in its text, and its probes last.
fn sort(goals: &mut [Goal], request: &Request) {
    goals.sort_by_cached_key(|goal| {
        let unit = request.units.iter().position(|unit| unit.name == goal.unit);
        let proofs = unit.map_or(&[][..], |unit| &request.units[unit].output.whyml.map.proofs);
        (unit, goal.kind == GoalKind::Vacuity, proofs.iter().position(|it| it.item == goal.item))
    });
}

/// Says what is left to write.
fn advise(goal: &mut Goal, request: &Request, inferred: &[Inferred]) {
    let is_open = goal.diagnosis.cause != Cause::False;
    let Some(failure) = goal.failure.as_mut().filter(|_| is_open) else { return };
    let is_unmeasured = unmeasured(request, &goal.unit, &goal.item).contains(&goal.span);
    if goal.kind == GoalKind::Variant && is_unmeasured {
        let (what, place) = match failure.message.contains("loop") {
            true => ("loop", "`(*@ variant … *)` after `do`"),
            false => ("recursion", "a `variant` in the local function's contract"),
        };
        *failure = Diagnostic::new(goal.span, format!("Nothing shows that this {what} stops.")).help(format!(
            "No variant could be inferred. Write {place}, with an integer that decreases, or add \
             `diverges` to the function's contract."
        ));
        return;
    }
    let is_at_exit = matches!(goal.kind, GoalKind::Postcondition | GoalKind::Exception);
    let own = inferred.iter().filter(|it| it.unit == goal.unit && it.item == goal.item);
    for Inferred { span, comment, .. } in
        own.filter(|it| is_at_exit || it.span.start <= goal.span.start)
    {
        goal.diagnosis.suspect_invariant();
        failure.labels.push((*span, "the clauses for this are inferred".into()));
        let advice =
            format!("What was inferred may be too weak. Write it out, and add to it: {comment}");
        failure.help =
            Some([advice].into_iter().chain(failure.help.take()).collect::<Vec<_>>().join("\n"));
    }
}
