//! Builds many new units a batch at a time, so that only a few syntax trees are ever in memory,
//! and the next batch is parsed while a chain of units leaves cores idle.
//!
//! The order is a guess, since only parsing tells what a unit mentions. A unit whose real
//! dependencies are not ready in its turn is left to the ordinary schedule.

use super::schedule::Schedule;
use super::slot::Slot;
use crate::project::graph;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

const UNITS_PER_THREAD: usize = 16;

impl Schedule<'_> {
    pub(super) fn stream(&self, slots: &mut [Slot]) {
        let is_new =
            |unit: &usize| slots[*unit].is_root() && slots[*unit].record.mentions.is_none();
        let new: Vec<_> = (0..slots.len()).filter(is_new).collect();
        let size = UNITS_PER_THREAD * rayon::current_num_threads();
        if new.len() <= size {
            return;
        }
        let order = self.guess_order(slots, new);
        let parse = |slots: &[Slot], batch: &[usize]| {
            batch.par_iter().for_each(|&unit| slots[unit].parse());
        };
        parse(slots, &order[..size]);
        let mut edges = vec![Vec::new(); slots.len()];
        for (batch, next) in order.chunks(size).zip(order.chunks(size).skip(1).chain([&[][..]])) {
            let mut is_due = vec![false; slots.len()];
            for &unit in batch {
                edges[unit] = self.dependencies(unit, &mut slots[unit]);
                // Each comes after all that it waits for, so none is on a cycle.
                let is_ready = |&other: &usize| is_due[other] || slots[other].is_loaded();
                is_due[unit] = slots[unit].is_root() && edges[unit].iter().all(is_ready);
            }
            let slots = &*slots;
            rayon::join(|| self.wave(slots, &edges).run(&is_due), || parse(slots, next));
            batch.iter().for_each(|&unit| slots[unit].work().wants.clear());
        }
    }

    /// Sorts by the length of the longest chain below each, which keeps independent units together.
    fn guess_order(&self, slots: &[Slot], mut units: Vec<usize>) -> Vec<usize> {
        let guess = |(unit, slot): (usize, &Slot)| match units.binary_search(&unit) {
            Ok(_) => self.names.dependencies(unit, &capitalised_paths(slot)),
            Err(_) => Vec::new(),
        };
        let edges: Vec<_> = slots.par_iter().enumerate().map(guess).collect();
        let mut depths = vec![0; slots.len()];
        for unit in graph::dependencies_first(&edges, units.iter().copied()) {
            depths[unit] = edges[unit].iter().map(|&other| depths[other] + 1).max().unwrap_or(0);
        }
        units.sort_by_key(|&unit| depths[unit]);
        units
    }
}

/// All in the unit's text that looks like the path of a module.
fn capitalised_paths(slot: &Slot) -> Vec<Vec<String>> {
    let is_capitalised = |word: &&str| word.starts_with(char::is_uppercase);
    let is_between = |it: char| !it.is_alphanumeric() && !matches!(it, '_' | '\'' | '.');
    let mut paths = Vec::new();
    for bytes in slot.unit.files().into_iter().flatten().flat_map(|file| file.read()) {
        let text = String::from_utf8_lossy(&bytes);
        for path in text.split(is_between).filter(is_capitalised).collect::<FxHashSet<_>>() {
            paths.push(path.split('.').take_while(is_capitalised).map(String::from).collect());
        }
    }
    paths
}
