//! The summary of a proof run: each item's verdict, and what the verdicts rest on.

use super::audit::{Entry, Kind};
use super::status::{ItemStatus, ItemVerdict, by_item};
use super::{Console, Sources, Tone, count, some_of};
use crate::compile::{AssumptionKind, Integers};
use crate::project::{Listing, Problem};
use crate::prove::inference::Inferred;
use crate::prove::{Goal, GoalKind};

/// Explains each unproved goal, then gives a line to each item.
pub fn show_goals(console: &Console, sources: &Sources, listing: &Listing, goals: &[Goal]) {
    let main_file = |unit: &str| Some(&listing.units[listing.position(unit)?].main);
    for goal in goals {
        if let Some((mut failure, file)) = goal.failure.clone().zip(main_file(&goal.unit)) {
            // A label of its own at the same place comes first, and so wins.
            if goal.kind != GoalKind::Vacuity {
                failure.labels.push((failure.span, "not proved".into()));
            }
            console.problem(sources, &Problem::located(file, failure));
        }
    }
    for ItemVerdict { unit, item, status, goals } in by_item(goals) {
        let unproved = goals.iter().filter(|goal| !goal.is_proved()).count();
        let name = format!("{}: {item}", main_file(unit).map_or("", |file| &file.name));
        let total = count(goals.len(), "goal");
        if status == ItemStatus::Refuted {
            console.status(Tone::Bad, "Unproved", &format!("{name} (refuted)"));
        } else if status == ItemStatus::Unproved {
            console.status(Tone::Bad, "Unproved", &format!("{name} ({unproved} of {total})"));
        } else if console.is_verbose {
            let cost = match goals.iter().all(|goal| goal.cached) {
                true => "cached".into(),
                false => format!("{:.2} s", goals.iter().map(|goal| goal.seconds).sum::<f64>()),
            };
            console.status(Tone::Good, "Proved", &format!("{name} ({total}, {cost})"));
        }
    }
}

/// With `-v`, gives each inferred comment below its place.
pub fn show_inferred(console: &Console, sources: &Sources, listing: &Listing, all: &[Inferred]) {
    for Inferred { unit, item, span, comment } in all.iter().filter(|_| console.is_verbose) {
        let Some(unit) = listing.position(unit) else { continue };
        let place = sources.locate(*span, &listing.units[unit].main);
        console.status(Tone::Good, "Inferred", &format!("{}:{}: {item}", place.file, place.line));
        comment.lines().for_each(|line| console.status(Tone::Good, "", line));
    }
}

/// Such as "12 goals in 3 items: 11 proved, 1 unproved, 4 cached".
pub fn totals(goals: &[Goal]) -> String {
    let proved = goals.iter().filter(|goal| goal.is_proved()).count();
    let items: rustc_hash::FxHashSet<_> = goals.iter().map(|at| (&at.unit, &at.item)).collect();
    let cached = match goals.iter().filter(|goal| goal.cached).count() {
        0 => String::new(),
        cached => format!(", {cached} cached"),
    };
    let verdict = match goals.len() - proved {
        0 => "all proved".into(),
        unproved => format!("{proved} proved, {unproved} unproved"),
    };
    let (goals, items) = (count(goals.len(), "goal"), count(items.len(), "item"));
    format!("{goals} in {items}: {verdict}{cached}")
}

pub fn show_assumptions(console: &Console, entries: &[Entry], integers: Integers) {
    let names = |kind| {
        let entries = entries.iter().filter(|entry| entry.kind == Kind::Source(kind));
        entries.map(|entry| entry.item.as_str()).collect::<Vec<_>>()
    };
    let own = [
        (AssumptionKind::Axiom, "axiom"),
        (AssumptionKind::AssumedValue, "assumed value"),
        (AssumptionKind::Trusted, "trusted function"),
        (AssumptionKind::Diverges, "diverging function"),
        (AssumptionKind::IntegerInstance, "integer-only function"),
    ];
    let own = own.map(|(kind, noun)| (names(kind), noun)).into_iter();
    let own = own.filter(|(names, _)| !names.is_empty());
    let mut parts: Vec<_> = own
        .map(|(names, noun)| format!("{} ({})", count(names.len(), noun), some_of(&names)))
        .collect();
    for (kind, noun) in [
        (Kind::AssumedInterface, "believed interface"),
        (Kind::BuildSetting, "harmless dune setting"),
    ] {
        let items = entries.iter().filter(|entry| entry.kind == kind);
        let items: Vec<_> = items.map(|entry| entry.item.as_str()).collect();
        if !items.is_empty() {
            parts.push(format!("{} ({})", count(items.len(), noun), some_of(&items)));
        }
    }
    let standard = names(AssumptionKind::StandardLibrary).len();
    if standard > 0 {
        parts.push(count(standard, "standard-library contract"));
    }
    if integers == Integers::Unbounded {
        parts.push("unbounded integers, so no overflow".into());
    }
    if !parts.is_empty() {
        let line = format!("{}. See `iterproof audit`.", parts.join("; "));
        console.status(Tone::Warning, "Assuming", &line);
    }
}
