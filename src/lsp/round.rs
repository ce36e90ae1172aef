//! The work that one state of the open files calls for.

use super::Event;
use super::document::{Document, Documents};
use super::results::UnitResults;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

pub struct Round {
    pub open: Documents,
    /// The most urgent first.
    pub targets: Vec<Target>,
    /// Set once anything has changed. Whatever the round then finds is dropped.
    pub cancel: AtomicBool,
    pub events: Sender<Event>,
}

/// A unit that awaits its verdicts.
#[derive(Clone)]
pub struct Target {
    /// The one of its files that was touched last.
    pub document: Arc<Document>,
    /// The offset of the last edit in that file.
    pub edit: Option<usize>,
    /// The items that were last found unproved, and so may be slow.
    pub failing: BTreeSet<String>,
}

pub struct Update {
    pub round: Arc<Round>,
    pub unit: PathBuf,
    pub results: UnitResults,
}

impl Round {
    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::SeqCst)
    }

    pub fn show(self: &Arc<Round>, target: &Target, results: UnitResults) {
        let update = Update { round: self.clone(), unit: target.document.unit(), results };
        let _ = self.events.send(Event::Update(update));
    }
}
