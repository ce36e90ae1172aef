//! All that is shown for one unit.

use super::actions::Action;
use super::places::Note;
use crate::report::status::ItemStatus;
use lsp_types::{Range, Uri};
use serde::Serialize;

#[derive(Clone, Default)]
pub struct Sheet {
    /// `None` if errors keep the items from being listed.
    pub marks: Option<Vec<Mark>>,
    /// In any file.
    pub notes: Vec<Note>,
    pub actions: Vec<Action>,
    /// The open files whose text is known not to bear on the unit.
    pub unrelated: Vec<Uri>,
    /// Nothing more will come until something changes.
    pub is_final: bool,
}

/// An item's status, at one of its places.
#[derive(Clone, PartialEq, Serialize)]
pub struct Mark {
    #[serde(skip)]
    pub uri: Uri,
    pub name: String,
    pub range: Range,
    pub status: Status,
}

/// Of two verdicts on one item, the greater stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Working,
    Proved,
    Unproved,
    Refuted,
}

impl Sheet {
    /// For a unit that gets no verdict.
    pub fn stopped(notes: Vec<Note>) -> Sheet {
        Sheet { notes, is_final: true, ..Sheet::default() }
    }

    pub fn marks(&mut self) -> impl Iterator<Item = &mut Mark> {
        self.marks.iter_mut().flatten()
    }
}

impl From<ItemStatus> for Status {
    fn from(status: ItemStatus) -> Status {
        match status {
            ItemStatus::Proved => Status::Proved,
            ItemStatus::Unproved => Status::Unproved,
            ItemStatus::Refuted => Status::Refuted,
        }
    }
}

impl Mark {
    /// Marks that have the same say the same.
    pub fn place(&self) -> (&str, u32, &str) {
        (self.uri.as_str(), self.range.start.line, &self.name)
    }
}
