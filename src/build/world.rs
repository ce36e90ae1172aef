//! The project as one unit sees it. Every answer is recorded, to be compared in the next build.

use super::installed::Installed;
use super::schedule::Schedule;
use super::slot::{Settled, Slot};
use super::state::{Answer, Questions};
use super::tracked::Hash;
use crate::compile::{InstalledModule, InstalledPath, Interface, ProjectModule, World};
use crate::project::{Doubts, Listing, Meaning, Names, Problem};
use std::cell::RefCell;
use std::sync::Arc;

pub struct View<'a> {
    listing: &'a Listing,
    names: &'a Names,
    doubts: &'a Doubts<'a>,
    installed: &'a Installed,
    slots: &'a [Slot<'a>],
    unit: usize,
    pub questions: RefCell<Questions>,
    /// Units that were not ready when asked about. If there is one, the answers are void.
    pub missing: RefCell<Vec<usize>>,
    /// The units whose errors made their names unreadable.
    pub unreadable: RefCell<Vec<usize>>,
    /// The dune fields that made names unreadable.
    pub causes: RefCell<Vec<Problem>>,
}

impl<'a> View<'a> {
    pub fn new(schedule: &Schedule<'a>, slots: &'a [Slot], unit: usize) -> View<'a> {
        let Schedule { listing, names, doubts, installed, .. } = *schedule;
        let (questions, missing, unreadable, causes) = Default::default();
        View {
            listing,
            names,
            doubts,
            installed,
            slots,
            unit,
            questions,
            missing,
            unreadable,
            causes,
        }
    }

    /// Whether each of `questions` has the answer that it had.
    pub fn agrees_with(&self, questions: &Questions) -> bool {
        questions.names.iter().all(|(path, answer)| self.answer(path) == *answer)
            && questions.interfaces.iter().all(|(unit, known)| self.fingerprint(unit) == *known)
    }

    fn settled(&self, unit: usize) -> Option<&Settled> {
        let settled = self.slots[unit].settled.get();
        if settled.is_none() {
            self.missing.borrow_mut().push(unit);
        }
        settled
    }

    fn answer(&self, path: &[String]) -> Answer {
        match self.installed.meaning(self.names, self.unit, path) {
            None => Answer::Nothing,
            Some(Meaning::Namespace(_)) => Answer::Namespace,
            Some(Meaning::Unreadable(reason)) => Answer::Unreadable(reason),
            Some(Meaning::Installed(path)) => Answer::Installed(path),
            // It does not see itself through its library's wrapper either.
            Some(Meaning::Unit(unit)) if unit == self.unit => Answer::Nothing,
            Some(Meaning::Unit(unit)) => match self.settled(unit) {
                Some(Settled::Unreadable(reason)) => {
                    self.unreadable.borrow_mut().push(unit);
                    Answer::Unreadable(reason.clone())
                }
                Some(_) => match self.doubts.unread_interface(self.unit, unit) {
                    Some(interface) => {
                        self.causes.borrow_mut().extend(interface.cause);
                        Answer::Unreadable(interface.reason.into())
                    }
                    None => Answer::Unit(self.listing.units[unit].name.clone()),
                },
                None => Answer::Unreadable("it is not checked yet".into()),
            },
        }
    }

    fn fingerprint(&self, unit: &str) -> Option<Hash> {
        match self.settled(self.other(unit)?)? {
            Settled::Fresh(fingerprint) | Settled::Checked(fingerprint) => Some(*fingerprint),
            Settled::Unreadable(_) => None,
        }
    }

    fn other(&self, unit: &str) -> Option<usize> {
        self.listing.position(unit).filter(|&found| found != self.unit)
    }
}

impl World for View<'_> {
    fn resolve(&self, path: &[String]) -> Option<ProjectModule> {
        let known = self.questions.borrow().names.get(path).cloned();
        let answer = known.unwrap_or_else(|| {
            let answer = self.answer(path);
            self.questions.borrow_mut().names.insert(path.into(), answer.clone());
            answer
        });
        match answer {
            Answer::Nothing => None,
            Answer::Unit(unit) => Some(ProjectModule::Unit(unit)),
            Answer::Namespace => Some(ProjectModule::Namespace),
            Answer::Unreadable(reason) => Some(ProjectModule::Unreadable(reason)),
            Answer::Installed(path) => Some(ProjectModule::Installed(path)),
        }
    }

    fn installed(&self, path: &InstalledPath) -> Option<InstalledModule> {
        self.installed.module(path)
    }

    fn interface(&self, unit: &str) -> Option<Arc<Interface>> {
        let known = self.questions.borrow().interfaces.get(unit).copied();
        known.unwrap_or_else(|| {
            let fingerprint = self.fingerprint(unit);
            self.questions.borrow_mut().interfaces.insert(unit.into(), fingerprint);
            fingerprint
        })?;
        let index = self.other(unit)?;
        let interface = self.slots[index].interface();
        if interface.is_none() {
            self.missing.borrow_mut().push(index);
        }
        interface
    }
}
