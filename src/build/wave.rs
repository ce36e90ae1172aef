//! Checks units in dependency order, each as soon as it can be, and translates them on the side.

use super::guard::guarded;
use super::schedule::Schedule;
use super::slot::{Settled, Slot};
use super::state::{Built, Questions};
use super::store;
use super::world::View;
use crate::compile::{self, Belief, Checked, UnitSource};
use crate::project::Problem;
use crate::syntax::File;
use rayon::Scope;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many typed units may wait for translation. It bounds memory when checking runs ahead.
const MAX_BACKLOG: usize = 32;

pub struct Wave<'a> {
    pub schedule: &'a Schedule<'a>,
    pub slots: &'a [Slot<'a>],
    pub edges: &'a [Vec<usize>],
}

/// A typed unit that awaits translation.
struct Typed {
    checked: Checked,
    questions: Questions,
    /// Kept only to be freed where no dependant waits for that.
    _syntax: [Option<File>; 2],
}

struct Queue {
    dependants: Vec<Vec<usize>>,
    unfinished_dependencies: Vec<AtomicUsize>,
    backlog: AtomicUsize,
}

impl Wave<'_> {
    /// Works on the units that `is_due` marks, among which there is no cycle.
    pub fn run(&self, is_due: &[bool]) {
        let mut queue = Queue {
            dependants: vec![Vec::new(); self.slots.len()],
            unfinished_dependencies: Vec::new(),
            backlog: AtomicUsize::new(0),
        };
        let mut ready = Vec::new();
        for (unit, edges) in self.edges.iter().enumerate() {
            let awaited = edges.iter().filter(|&&other| is_due[unit] && is_due[other]);
            awaited.clone().for_each(|&other| queue.dependants[other].push(unit));
            let count = awaited.count();
            queue.unfinished_dependencies.push(AtomicUsize::new(count));
            if is_due[unit] && count == 0 {
                ready.push(unit);
            }
        }
        let queue = &queue;
        rayon::scope(|scope| {
            for unit in ready {
                scope.spawn(move |scope| self.task(scope, queue, unit));
            }
        });
    }

    fn task<'s>(&'s self, scope: &Scope<'s>, queue: &'s Queue, unit: usize) {
        let mut translation = self.advance(unit);
        // A thread takes its newest task first and others steal its oldest, so with this order
        // the chain of checks goes on here while translations go elsewhere.
        if queue.backlog.load(Ordering::Relaxed) < MAX_BACKLOG
            && let Some(typed) = translation.take()
        {
            queue.backlog.fetch_add(1, Ordering::Relaxed);
            scope.spawn(move |_| {
                self.translate(unit, typed);
                queue.backlog.fetch_sub(1, Ordering::Relaxed);
            });
        }
        for &next in &queue.dependants[unit] {
            if queue.unfinished_dependencies[next].fetch_sub(1, Ordering::AcqRel) == 1 {
                scope.spawn(move |scope| self.task(scope, queue, next));
            }
        }
        if let Some(typed) = translation {
            self.translate(unit, typed);
        }
    }

    fn view(&self, unit: usize) -> View<'_> {
        View::new(self.schedule, self.slots, unit)
    }

    /// Takes a unit as far as it can go. Returns it if it is now to be translated.
    fn advance(&self, unit: usize) -> Option<Typed> {
        let slot = &self.slots[unit];
        let dependencies = || self.edges[unit].iter().map(|&other| &self.slots[other]);
        if dependencies().any(|other| other.settled.get().is_none()) {
            return None;
        }
        if slot.settled.get().is_none() {
            if let Some(problem) = self.schedule.doubts.refusal(unit) {
                slot.fail(vec![problem]);
                return None;
            }
            let view = self.view(unit);
            let still_holds = slot.record.built.as_ref().filter(|built| {
                built.integers == self.schedule.integers
                    && built.opens == self.schedule.names.opens(unit)
                    && built.trust == slot.unit.trust
                    && built.libraries == self.schedule.names.libraries(unit).all
                    && view.agrees_with(&built.questions)
            });
            let missing = view.missing.take();
            if !missing.is_empty() {
                slot.work().wants = missing;
                return None;
            }
            if let Some(built) = still_holds {
                slot.settled.get_or_init(|| Settled::Fresh(built.fingerprint));
            } else if dependencies().all(Slot::is_loaded) {
                slot.parse();
            } else {
                slot.work().wants.push(unit);
            }
        }
        if slot.is_loaded() || !dependencies().all(Slot::is_loaded) {
            return None;
        }
        self.check(unit)
    }

    /// Does nothing to a fresh unit that was not parsed, since nothing needs its interface.
    fn check(&self, unit: usize) -> Option<Typed> {
        let slot = &self.slots[unit];
        let Schedule { listing, names, installed, .. } = *self.schedule;
        let syntax = slot.work().syntax.take()?;
        let source = UnitSource {
            name: slot.unit.name.clone(),
            implementation: syntax[0].as_ref(),
            interface: syntax[1].as_ref(),
            opens: names.opens(unit),
            belief: Belief::None,
        };
        let view = self.view(unit);
        let checked = guarded(&slot.unit.main, || {
            installed.check(slot.unit, names.libraries(unit), source, &view)
        });
        let missing = view.missing.take();
        if !missing.is_empty() {
            let mut work = slot.work();
            (work.syntax, work.wants) = (Some(syntax), missing);
            return None;
        }
        let mut checked = checked.map_err(|problem| slot.fail(vec![problem])).ok()?;
        let fingerprint = checked.interface.fingerprint;
        if let Some(&Settled::Fresh(recorded)) = slot.settled.get() {
            slot.work().is_outdated |= recorded != fingerprint || !checked.errors.is_empty();
            slot.set_interface(checked.interface.clone());
            return None;
        }
        let questions = view.questions.take();
        let asked = questions.interfaces.keys().filter_map(|name| listing.position(name));
        slot.work().relies_on.extend(asked);
        slot.work().owes_proof = checked.owes_proof;
        let errors = std::mem::take(&mut checked.errors).into_iter();
        let mut problems: Vec<_> = errors.map(|e| Problem::located(&slot.unit.main, e)).collect();
        let is_sound = problems.is_empty();
        if !is_sound {
            problems.extend(view.causes.take());
            slot.work().relies_on.extend(view.unreadable.take());
            // Its errors matter only if a contract elsewhere needs it, which its clients find out.
            if !slot.is_specified() {
                slot.fail(problems);
                return None;
            }
            slot.work().problems = problems;
        }
        slot.set_interface(checked.interface.clone());
        slot.settled.get_or_init(|| Settled::Checked(fingerprint));
        is_sound.then_some(Typed { checked, questions, _syntax: syntax })
    }

    fn translate(&self, unit: usize, typed: Typed) {
        let checked = &typed.checked;
        let slot = &self.slots[unit];
        let view = self.view(unit);
        view.questions.replace(typed.questions);
        let output = guarded(&slot.unit.main, || {
            let output = compile::translate(checked, &view, self.schedule.integers);
            assert!(view.missing.borrow().is_empty(), "translation asked for a unit out of reach");
            output.map_err(|bug| Problem::located(&slot.unit.main, bug))
        });
        let translated = output.flatten().and_then(|output| {
            let built = Built {
                fingerprint: checked.interface.fingerprint,
                integers: self.schedule.integers,
                opens: self.schedule.names.opens(unit).into(),
                trust: slot.unit.trust,
                libraries: self.schedule.names.libraries(unit).all.clone(),
                questions: view.questions.take(),
                uses: output.uses.clone(),
                owes_proof: checked.owes_proof,
            };
            let (resolutions, before) = (&checked.resolutions, &slot.record.written);
            Ok((built, store::write(self.schedule.folder, slot.unit, output, resolutions, before)?))
        });
        match translated {
            Ok(translated) => slot.work().translated = Some(translated),
            Err(problem) => slot.work().late_problem = Some(problem),
        }
    }
}
