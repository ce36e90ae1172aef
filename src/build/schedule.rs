//! Decides which units a build needs, and runs waves of work until all of them are settled.
//!
//! One wave is enough unless a unit turns out to need an interface that is not in memory.

use super::folder::Folder;
use super::installed::Installed;
use super::slot::Slot;
use super::wave::Wave;
use crate::compile::Integers;
use crate::project::{Doubts, Listing, Names, Problem, Unit, graph};
use crate::syntax;
use rayon::prelude::*;

pub struct Schedule<'a> {
    pub listing: &'a Listing,
    pub names: &'a Names,
    pub doubts: &'a Doubts<'a>,
    pub installed: &'a Installed,
    pub folder: &'a Folder,
    pub integers: Integers,
    /// Checks even fresh units, so that their interfaces are at hand for a later build.
    pub loads_all: bool,
}

impl Schedule<'_> {
    /// Returns the units that each one mentions, or `None` if the build must start again.
    pub fn run(&self, slots: &mut [Slot]) -> Option<Vec<Vec<usize>>> {
        self.stream(slots);
        let all = 0..slots.len();
        let mut edges = vec![Vec::new(); slots.len()];
        let mut is_needed = vec![false; slots.len()];
        slots.par_iter_mut().filter(|slot| slot.is_root()).for_each(Slot::learn_mentions);
        let mut wanted: Vec<_> = all.clone().filter(|&unit| slots[unit].is_root()).collect();
        wanted.extend(self.may_owe_proof(slots));
        let mut to_load = Vec::new();
        loop {
            self.explore(slots, &mut edges, &mut is_needed, wanted);
            refuse_cycles(slots, &mut edges);
            let is_stale = |&unit: &usize| {
                is_needed[unit] && (self.loads_all || slots[unit].record.built.is_none())
            };
            let starts = all.clone().filter(is_stale).chain(to_load.iter().copied());
            let is_loading = graph::reachable(&edges, starts);
            // An interface kept from an earlier build is most likely still good.
            let loading = slots.par_iter().zip(&is_loading).filter(|(_, is_loading)| **is_loading);
            loading
                .filter(|(slot, _)| slot.interface().is_none())
                .for_each(|(slot, _)| slot.parse());
            if slots.iter().any(|slot| slot.work().is_outdated) {
                return None;
            }
            let is_due = slots.iter().enumerate().map(|(unit, slot)| {
                let is_unsettled = is_needed[unit] && slot.settled.get().is_none();
                is_unsettled || (is_loading[unit] && !slot.is_loaded())
            });
            let is_due: Vec<_> = is_due.collect();
            if !is_due.contains(&true) {
                return Some(edges);
            }
            self.wave(slots, &edges).run(&is_due);
            wanted = Vec::new();
            for (unit, slot) in slots.iter().enumerate() {
                let wants = std::mem::take(&mut slot.work().wants);
                edges[unit].extend(wants.iter().filter(|&&other| other != unit));
                wanted.extend(wants);
            }
            to_load.extend(&wanted);
        }
    }

    pub(super) fn wave<'w>(&'w self, slots: &'w [Slot], edges: &'w [Vec<usize>]) -> Wave<'w> {
        Wave { schedule: self, slots, edges }
    }

    /// The units that it mentions. Parses it if it never was.
    pub(super) fn dependencies(&self, unit: usize, slot: &mut Slot) -> Vec<usize> {
        slot.learn_mentions();
        self.names.dependencies(unit, slot.record.mentions.as_deref().unwrap_or_default())
    }

    /// The units with no specification that may have to meet one of a unit that they depend on.
    fn may_owe_proof(&self, slots: &mut [Slot]) -> Vec<usize> {
        if !slots.iter().any(|slot| slot.record.annotated) {
            return Vec::new();
        }
        let may_owe = |slot: &Slot| {
            slot.unit.selected && slot.record.matches_modules && !slot.record.annotated
        };
        slots.par_iter_mut().filter(|slot| may_owe(slot)).for_each(Slot::learn_mentions);
        let all = 0..slots.len();
        let mut found: Vec<_> = all.clone().filter(|&unit| may_owe(&slots[unit])).collect();
        let mut edges = vec![Vec::new(); slots.len()];
        self.explore(slots, &mut edges, &mut vec![false; all.len()], found.clone());
        let annotated = all.filter(|&unit| slots[unit].record.annotated);
        let sees_specification = graph::reachable(&graph::reversed(&edges), annotated);
        found.retain(|&unit| sees_specification[unit]);
        found
    }

    /// Marks `frontier` and all that it mentions as needed, parsing what was never parsed.
    fn explore(
        &self,
        slots: &mut [Slot],
        edges: &mut [Vec<usize>],
        is_needed: &mut [bool],
        mut frontier: Vec<usize>,
    ) {
        loop {
            frontier.retain(|&unit| !std::mem::replace(&mut is_needed[unit], true));
            frontier.sort_unstable();
            let Some((&first, &last)) = frontier.first().zip(frontier.last()) else { return };
            let range = slots[first..=last].iter_mut().zip(first..);
            let reached = range.filter(|(_, unit)| frontier.binary_search(unit).is_ok());
            let reached = reached.collect::<Vec<_>>().into_par_iter();
            let found = reached.map(|(slot, unit)| (unit, self.dependencies(unit, slot)));
            frontier = Vec::new();
            for (unit, dependencies) in found.collect::<Vec<_>>() {
                frontier.extend(&dependencies);
                edges[unit] = dependencies;
            }
        }
    }
}

fn refuse_cycles(slots: &[Slot], edges: &mut [Vec<usize>]) {
    for component in graph::cyclic_components(edges) {
        let annotated = component.iter().copied().find(|&unit| slots[unit].record.annotated);
        let start = annotated.unwrap_or(component[0]);
        let cycle = graph::cycle_through(edges, start);
        let units: Vec<_> = cycle.iter().map(|&unit| slots[unit].unit).collect();
        let path = units.iter().map(|unit| &*unit.main.name).collect::<Vec<_>>().join(" -> ");
        slots[start].work().problems.push(cycle_problem(units[0], units[1], &path));
        for &unit in &component {
            let slot = &slots[unit];
            slot.parse();
            let mut work = slot.work();
            work.relies_on.push(start);
            let errors = work.syntax.take().into_iter().flatten().flatten().flat_map(|f| f.errors);
            work.problems.extend(errors.map(|error| Problem::located(&slot.unit.main, error)));
            drop(work);
            slot.refuse(format!("it depends on the cycle {path}"));
            edges[unit].clear();
        }
    }
}

/// The error for a cycle, placed where `unit` names `next`.
fn cycle_problem(unit: &Unit, next: &Unit, path: &str) -> Problem {
    let module = next.module_name();
    let is_word = |next: char| next.is_alphanumeric() || next == '_' || next == '\'';
    let mention = unit.files().into_iter().flatten().find_map(|file| {
        let text = syntax::decode(&file.read().ok()?).ok()?;
        let text = text.as_str();
        let places = text.match_indices(&module).map(|(at, _)| at..at + module.len());
        let words = places.filter(|place| {
            !text[..place.start].ends_with(is_word) && !text[place.end..].starts_with(is_word)
        });
        // A comment may name the module too, but seldom with a dot after it.
        Some((file, words.min_by_key(|place| !text[place.end..].starts_with('.'))?))
    });
    let (file, range) = mention.unwrap_or((&unit.main, 0..0));
    Problem::at(file, range, format!("These modules depend on each other: {path}."))
        .help("Move what they share into a module of its own.")
}
