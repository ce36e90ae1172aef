//! OCaml and Gospel text to our syntax tree.

mod annotations;
pub mod ast;
mod attribute;
mod concrete;
mod construct;
pub mod editing;
mod gospel;
mod literal;
mod lower;
mod mentions;
mod scan;
pub mod shading;
pub mod spec;
#[cfg(test)]
mod tests;
mod text;

pub use gospel::{highlight, is_clause_keyword};
pub use lower::{SYNTAX_ERROR, UNKNOWN_DERIVER};
pub use text::{DecodeError, MAX_FILE_BYTES, Text, decode, may_be_annotated, may_match_modules};

use crate::diagnostic::Diagnostic;
use crate::source::{SourceId, Span};
use annotations::Annotations;
use scan::Ambiguity;
use std::ops::Range;

/// How deeply code may nest, and again a specification in it. Each element of a list literal, each
/// operator of a chain and each local `let` is a level; the steps of a sequence are not. A level is
/// a few nodes of the AST at most, which bounds the recursion of every pass over it.
pub const MAX_NESTING: usize = 1000;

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
    /// Whether it names a module type or applies a functor.
    pub matches_modules: bool,
    /// Module paths that the file may take from outside itself, sorted.
    pub mentions: Vec<Vec<String>>,
    /// Also those inside what the items leave out as unsupported.
    pub module_uses: Vec<ast::ModuleUse>,
}

/// Reads a file. What cannot be read becomes an `Unsupported` node or an error, never a guess.
pub fn parse(source: SourceId, text: &Text, kind: FileKind) -> File {
    let scan = scan::scan(text.as_str(), text.latin1);
    let annotations = Annotations::new(source, text, &scan);
    let annotated = !annotations.is_empty();
    if let Some((range, what)) = scan.unterminated {
        let span = Span { source, start: range.start as u32, end: range.end as u32 };
        let mut error = Diagnostic::new(span, format!("This {what} is never closed."));
        if what == "comment" {
            error =
                error.help("Add `*)`. OCaml also needs the `\"` in a comment to come in pairs.");
        }
        let annotated = annotated || may_be_annotated(text.as_str().as_bytes());
        return File { errors: vec![error], annotated, ..File::default() };
    }
    let Some(tree) = concrete::Tree::parse(&scan.code, kind) else {
        let start = Span { source, start: 0, end: 0 };
        let error = Diagnostic::new(start, "iterproof cannot read this file as OCaml.");
        return File { errors: vec![error], annotated, ..File::default() };
    };
    let (items, mut errors) = lower::lower(source, text, &scan.code, &tree, annotations);
    errors
        .extend(scan.ambiguity.map(|(range, ambiguity)| ambiguity_error(source, range, ambiguity)));
    errors.sort_by_key(|error| error.span);
    let module_uses = lower::module_uses(source, &scan.code, &tree);
    let (mentions, matches_modules) = mentions::mentions(&items, &module_uses);
    File { items, errors, annotated, matches_modules, mentions, module_uses }
}

fn ambiguity_error(source: SourceId, range: Range<usize>, ambiguity: Ambiguity) -> Diagnostic {
    let (message, help) = match ambiguity {
        Ambiguity::Accent => (
            "This name has a combining accent, so OCaml may take it for one that is spelled otherwise.",
            "Write each accented letter as one character.",
        ),
        Ambiguity::Comment => (
            "Versions of OCaml end this comment at different places.",
            "Put a space between each `'` and the accented word before it.",
        ),
        Ambiguity::QuotedString => (
            "Only some versions of OCaml take this for the start of a quoted string.",
            "Use ASCII between `{` and `|`, or put a space after the `{`.",
        ),
    };
    let span = Span { source, start: range.start as u32, end: range.end as u32 };
    Diagnostic::new(span, message).help(help)
}
