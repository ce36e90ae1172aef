//! The verdict on each item, from those on its goals.

use crate::compile::{AssumptionKind, Output};
use crate::prove::Goal;
use crate::prove::diagnosis::Cause;
use crate::source::Span;
use crate::source_map::{Proof, ProofKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ItemStatus {
    Proved,
    Unproved,
    /// A run has shown that one of its goals is false.
    Refuted,
}

/// Definitions that shadow each other share a name, and so a verdict.
pub struct ItemVerdict<'a> {
    pub unit: &'a str,
    pub item: &'a str,
    /// That of its worst goal.
    pub status: ItemStatus,
    pub goals: Vec<&'a Goal>,
}

impl ItemStatus {
    pub fn of(goal: &Goal) -> ItemStatus {
        match goal.diagnosis.cause {
            Cause::False => ItemStatus::Refuted,
            _ if goal.is_proved() => ItemStatus::Proved,
            _ => ItemStatus::Unproved,
        }
    }
}

/// In the order of their first goals. An item with no goal in this run has no verdict.
pub fn by_item(goals: &[Goal]) -> Vec<ItemVerdict<'_>> {
    let mut items = Vec::new();
    let mut positions = FxHashMap::default();
    for goal in goals {
        let (unit, item, status) = (goal.unit.as_str(), goal.item.as_str(), ItemStatus::of(goal));
        let position = *positions.entry((unit, item)).or_insert_with(|| {
            items.push(ItemVerdict { unit, item, status, goals: Vec::new() });
            items.len() - 1
        });
        let verdict = &mut items[position];
        verdict.status = verdict.status.max(status);
        verdict.goals.push(goal);
    }
    items
}

/// The items of a unit that have something to prove, each with where its name stands. That can be
/// in both files, or twice in one. Unlike a verdict, this is known before any proof.
pub fn places(output: &Output) -> Vec<(&str, Vec<Span>)> {
    let mut proofs: Vec<_> = output.whyml.map.proofs.iter().filter(|it| !it.inherited).collect();
    // The place of a specification serves only if its file does not define the item.
    proofs.sort_by_key(|proof| is_side_condition(proof));
    let mut items: Vec<(&str, Vec<Span>)> = Vec::new();
    let mut positions = FxHashMap::default();
    for proof in proofs {
        let position = *positions.entry(&proof.item).or_insert_with(|| {
            items.push((&proof.item, Vec::new()));
            items.len() - 1
        });
        let spans = &mut items[position].1;
        let covers = |it: &Span| {
            *it == proof.span || (is_side_condition(proof) && it.source == proof.span.source)
        };
        if !spans.iter().any(covers) {
            spans.push(proof.span);
        }
    }
    items
}

/// The items that have more to prove than side conditions.
pub fn substantial(output: &Output) -> FxHashSet<&str> {
    let proofs = output.whyml.map.proofs.iter();
    proofs.filter(|it| !it.inherited && !is_side_condition(it)).map(|it| &*it.item).collect()
}

/// Those of them that are proved once their goals are, since no part of them is taken on trust.
pub fn provable(output: &Output) -> FxHashSet<&str> {
    use AssumptionKind::{AssumedValue, Axiom, Trusted};
    let mut items = substantial(output);
    for assumed in &output.assumptions {
        if matches!(assumed.kind, Axiom | AssumedValue | Trusted) {
            items.remove(&*assumed.item);
        }
    }
    items
}

/// Whether it shows only that a specification can be met, and not that any code meets it.
fn is_side_condition(proof: &Proof) -> bool {
    matches!(proof.kind, ProofKind::Start | ProofKind::Progress | ProofKind::Consistency)
}
