//! The verdict on each item, from those on its goals.

use crate::prove::Goal;
use crate::prove::diagnosis::Cause;
use rustc_hash::FxHashMap;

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
