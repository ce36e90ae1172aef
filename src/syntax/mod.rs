//! OCaml and Gospel text to our syntax tree.

pub mod ast;
pub mod spec;
mod text;

#[allow(unused_imports)]
pub use text::{DecodeError, MAX_FILE_BYTES, Position, Text, decode, may_be_annotated};

use crate::diagnostic::Diagnostic;
use crate::source::SourceId;

/// Which of OCaml's two grammars a text follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Implementation,
    Interface,
}

/// A parsed file.
#[derive(Debug, Default)]
pub struct File {
    pub items: Vec<ast::Item>,
    /// Errors that count whatever contracts reach, such as a malformed or stray specification.
    pub errors: Vec<Diagnostic>,
    /// Whether the file holds a specification or one of our attributes.
    pub annotated: bool,
    /// Module paths that the file may take from outside itself, sorted.
    pub mentions: Vec<Vec<String>>,
}

pub fn parse(_source: SourceId, _text: &Text, _kind: FileKind) -> File {
    File::default()
}
