//! All that is shown for one unit.

use super::actions::Action;
use super::places::Note;
use crate::report::status::ItemStatus;
use lsp_types::{Range, Uri};
use serde::Serialize;

#[derive(Clone, Default)]
pub struct UnitResults {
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

impl UnitResults {
    /// For a unit that gets no verdict.
    pub fn stopped(notes: Vec<Note>) -> UnitResults {
        UnitResults { notes, is_final: true, ..UnitResults::default() }
    }

    pub fn marks(&mut self) -> impl Iterator<Item = &mut Mark> {
        self.marks.iter_mut().flatten()
    }

    /// One mark for each line of a file, since a functor's application is the place of many items.
    pub fn lines(&self, uri: &Uri) -> Vec<Mark> {
        let mut marks = Vec::from_iter(self.marks.iter().flatten().filter(|it| it.uri == *uri));
        marks.sort_by_key(|mark| (mark.range.start.line, &mark.name));
        let merge = |all: &[&Mark]| {
            let mut names = Vec::from_iter(all.iter().map(|mark| mark.name.as_str()));
            names.dedup();
            let status = all.iter().map(|mark| mark.status).fold(Status::Proved, Status::beside);
            Mark { name: names.join(", "), status, ..all[0].clone() }
        };
        marks
            .chunk_by(|one, other| one.range.start.line == other.range.start.line)
            .map(merge)
            .collect()
    }
}

impl Status {
    /// Of a line that holds two items. It is proved only once both are.
    fn beside(self, other: Status) -> Status {
        if self.max(other) == Status::Proved { self.min(other) } else { self.max(other) }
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
