//! Where the specifications of a text are, and where one would go, even if the text has errors.

use super::FileKind;
use super::annotations::gospel_payload;
use super::attribute::Attribute;
use super::concrete::{Node, Tree};
use super::scan::{self, Note, NoteKind};
use std::ops::Range;

/// A `(*@ … *)` comment or a `gospel` attribute.
pub struct Specification {
    pub whole: Range<usize>,
    /// Between its delimiters.
    pub content: Range<usize>,
}

pub fn specifications(text: &str) -> Vec<Specification> {
    let specification = |Note { range, kind, .. }: Note| {
        let content = match kind {
            NoteKind::Specification => range.start + 3..range.end - 2,
            NoteKind::Attribute => {
                let attribute = Attribute::read(&text[range.clone()]);
                let payload = Some(attribute.payload).filter(|_| attribute.name == "gospel")?;
                let (start, content) = gospel_payload(payload)?;
                let start = range.end - 1 - payload.len() + start;
                start..start + content.len()
            }
        };
        Some(Specification { whole: range, content })
    };
    scan::scan(text, false).notes.into_iter().filter_map(specification).collect()
}

/// The code of an implementation.
pub struct CodeTree(Tree);

impl CodeTree {
    pub fn of(text: &str) -> Option<CodeTree> {
        Tree::parse(&scan::scan(text, false).code, FileKind::Implementation).map(CodeTree)
    }

    /// Where the clauses go for the loop, the call or the local function's name at `site`.
    pub fn place_for_clauses(&self, site: Range<u32>) -> u32 {
        let CodeTree(tree) = self;
        let is_site = |node: &Node| (node.start..node.end) == site;
        let place = |node: Node| match node.kind {
            "while_expression" | "for_expression" if is_site(&node) => {
                Some(tree.children(*tree.children(node).last()?).first()?.end)
            }
            "let_binding" if tree.children(node).first().is_some_and(is_site) => Some(node.end),
            _ => None,
        };
        tree.descendants(tree.root).find_map(place).unwrap_or(site.end)
    }

    /// The innermost loop around `offset`.
    pub fn loop_at(&self, offset: u32) -> Option<Range<u32>> {
        let nodes = self.0.descendants(self.0.root);
        let loops = nodes.filter(|node| matches!(node.kind, "while_expression" | "for_expression"));
        loops.map(|node| node.start..node.end).filter(|range| range.contains(&offset)).last()
    }
}
