//! What an editor asks of one place in a file. Typing answers as it passes there.

use crate::source::{SourceId, Span};
use crate::tree::Symbol;
use std::cell::RefCell;
use std::collections::BTreeMap;

pub struct Cursor {
    pub source: SourceId,
    pub offset: u32,
    /// The modules that are written before the cursor, if the names there are wanted.
    pub qualifier: Option<Vec<String>>,
    pub found: RefCell<Found>,
}

#[derive(Default)]
pub struct Found {
    pub name: Option<Name>,
    /// What a term could name there, each with its type if it has one.
    pub visible: BTreeMap<(NameClass, String), Option<String>>,
    /// The place of each local function's name, and that of its contract.
    pub local_contracts: Vec<(Span, Span)>,
}

/// The name under the cursor.
pub struct Name {
    /// Without its modules.
    pub text: String,
    pub span: Span,
    pub class: NameClass,
    pub referent: Referent,
    /// At this use. For a constructor or a field, the type that it belongs to.
    pub ty: String,
}

pub enum Referent {
    /// Bound at this place.
    Local(Span),
    Global(Symbol),
    /// Nothing in a source defines it.
    BuiltIn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameClass {
    Variable,
    Function,
    Constructor,
    Field,
    Type,
    Module,
}

impl Cursor {
    pub fn is_in(&self, span: Span) -> bool {
        span.source == self.source && (span.start..span.end).contains(&self.offset)
    }
}
