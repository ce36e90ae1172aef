//! Finds the file and the line of a span. A file is read when it is first shown.

use crate::diagnostic::Diagnostic;
use crate::project::{Listing, Problem, SourceFile};
use crate::source::{SourceId, Span};
use crate::syntax::{self, Text};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Default)]
pub struct Sources {
    files: FxHashMap<SourceId, SourceFile>,
    texts: RefCell<FxHashMap<SourceId, Rc<Text>>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Location {
    pub file: Arc<str>,
    pub line: u32,
    pub column: u32,
}

impl Sources {
    pub fn new(listing: &Listing) -> Sources {
        let files = listing.units.iter().flat_map(|unit| unit.files()).flatten();
        let files = files.map(|file| (file.id(), file.clone())).collect();
        Sources { files, ..Sources::default() }
    }

    /// The file of `span` and the span itself, or the start of `fallback` if it is in no file.
    pub fn place<'a>(&'a self, span: Span, fallback: &'a SourceFile) -> (&'a SourceFile, Span) {
        match self.file(span) {
            Some(file) => (file, span),
            None if fallback.id() == span.source => (fallback, span),
            None => (fallback, Span { source: fallback.id(), start: 0, end: 0 }),
        }
    }

    /// Where a problem is, and where its cause gives further ones.
    pub fn spans(&self, problem: &Problem) -> impl Iterator<Item = Span> {
        problem.place.iter().flat_map(|place| {
            let others = place.others.iter().map(|(file, span)| self.place(*span, file).1);
            [self.place(place.span, &place.file).1].into_iter().chain(others)
        })
    }

    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        self.files.get(&span.source)
    }

    /// Empty for a file that cannot be read.
    pub fn text(&self, file: &SourceFile) -> Rc<Text> {
        let read = || syntax::decode(&file.read().ok()?).ok();
        let mut texts = self.texts.borrow_mut();
        texts.entry(file.id()).or_insert_with(|| Rc::new(read().unwrap_or_default())).clone()
    }

    pub fn locate(&self, span: Span, fallback: &SourceFile) -> Location {
        let (file, span) = self.place(span, fallback);
        let position = self.text(file).position(span.start);
        Location { file: file.name.clone(), line: position.line, column: position.column }
    }

    pub fn problem(&self, diagnostic: Diagnostic) -> Problem {
        match self.file(diagnostic.span) {
            Some(file) => Problem::located(file, diagnostic),
            None => Problem { message: diagnostic.message, help: diagnostic.help, place: None },
        }
    }
}
