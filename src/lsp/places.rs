//! Turns spans into the editor's places, and errors into its diagnostics.

use super::document::{Document, Documents, uri_of};
use super::lines::Lines;
use crate::project::{Listing, Problem, SourceFile};
use crate::report::Sources;
use crate::source::{SourceId, Span};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Range, Uri,
};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

pub struct Places<'a> {
    pub sources: Sources,
    open: &'a Documents,
    /// It gets the errors that have no place.
    subject: &'a Document,
    closed: RefCell<FxHashMap<SourceId, Rc<Lines>>>,
}

/// A diagnostic, and its file.
pub type Note = (Uri, Diagnostic);

impl<'a> Places<'a> {
    pub fn new(listing: &Listing, open: &'a Documents, subject: &'a Document) -> Places<'a> {
        Places { sources: Sources::new(listing), open, subject, closed: RefCell::default() }
    }

    /// The open file that holds `span`.
    pub fn document(&self, span: Span) -> Option<&'a Document> {
        self.opened(self.sources.file(span)?)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        self.location_in(self.sources.file(span)?, span)
    }

    /// A diagnostic at each place of `problem`.
    pub fn notes(&self, problem: &Problem) -> Vec<Note> {
        let help = problem.help.as_deref();
        let Some(place) = &problem.place else {
            return vec![note_on(self.subject, problem, DiagnosticSeverity::ERROR)];
        };
        let (own, others): (Vec<_>, Vec<_>) =
            place.labels.iter().partition(|it| it.0 == place.span);
        let captions = own.into_iter().map(|(_, caption)| format!("Here: {caption}."));
        let lines =
            [problem.message.clone()].into_iter().chain(captions).chain(help.map(String::from));
        let message = lines.collect::<Vec<_>>().join("\n");
        let related = others.into_iter().filter_map(|(span, caption)| {
            let location = self.location(*span)?;
            Some(DiagnosticRelatedInformation { location, message: caption.clone() })
        });
        let related = Some(Vec::from_iter(related)).filter(|related| !related.is_empty());
        let others = place.others.iter().map(|(file, span)| (file, *span));
        let note = |(file, span)| {
            let (file, span) = self.sources.place(span, file);
            let Location { uri, range } = self.location_in(file, span)?;
            let diagnostic = diagnostic(range, DiagnosticSeverity::ERROR, message.clone());
            Some((uri, Diagnostic { related_information: related.clone(), ..diagnostic }))
        };
        [(&place.file, place.span)].into_iter().chain(others).filter_map(note).collect()
    }

    fn opened(&self, file: &SourceFile) -> Option<&'a Document> {
        let all = [self.subject].into_iter().chain(self.open.iter().map(|it| &**it));
        all.into_iter().find(|document| document.is(file))
    }

    fn location_in(&self, file: &SourceFile, span: Span) -> Option<Location> {
        let range = span.start as usize..span.end as usize;
        if let Some(document) = self.opened(file) {
            return Some(Location::new(document.uri.clone(), document.lines.range(range)));
        }
        let read = || Lines::new(self.sources.text(file).as_str(), self.subject.lines.encoding);
        let lines =
            self.closed.borrow_mut().entry(file.id()).or_insert_with(|| read().into()).clone();
        Some(Location::new(uri_of(&file.path)?, lines.range(range)))
    }
}

/// Says something of a whole file, at its start.
pub fn note_on(document: &Document, problem: &Problem, severity: DiagnosticSeverity) -> Note {
    let lines = [&problem.message].into_iter().chain(&problem.help).map(String::as_str);
    let message = lines.collect::<Vec<_>>().join("\n");
    (document.uri.clone(), diagnostic(Range::default(), severity, message))
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    let source = Some("iterproof".into());
    Diagnostic { range, severity: Some(severity), source, message, ..Diagnostic::default() }
}
