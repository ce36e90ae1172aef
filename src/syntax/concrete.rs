//! Runs tree-sitter, and copies its tree into one whose children are slices.

use super::FileKind;
use std::cell::RefCell;
use std::sync::LazyLock;
use tree_sitter::{Language, Parser};

/// The kind of the nodes that hold what the grammar could not read.
pub const ERROR: &str = "ERROR";

pub struct Tree {
    nodes: Vec<Node>,
    pub root: Node,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The rule's name, or a token's own text.
    pub kind: &'static str,
    pub start: u32,
    pub end: u32,
    first_child: u32,
    child_count: u32,
    /// Whether it holds a syntax error, not counting those inside the items of a nested
    /// `struct … end` or `sig … end`.
    pub broken: bool,
}

struct Grammar {
    language: &'static Language,
    /// By kind id: the name, and whether the node's text says all that is needed.
    kinds: Vec<(&'static str, bool)>,
}

static LANGUAGES: LazyLock<[Language; 2]> = LazyLock::new(|| {
    [tree_sitter_ocaml::LANGUAGE_OCAML.into(), tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE.into()]
});

static GRAMMARS: LazyLock<[Grammar; 2]> = LazyLock::new(|| {
    LANGUAGES.each_ref().map(|language| {
        let kinds = (0..language.node_kind_count()).map(|id| {
            let name = language.node_kind_for_id(id as u16).unwrap_or(ERROR);
            let is_leaf = name.ends_with("_path")
                || name.ends_with("_operator")
                || matches!(name, "string" | "character" | "type_variable" | "type_constructor");
            (name, is_leaf)
        });
        Grammar { language, kinds: kinds.collect() }
    })
});

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

impl Tree {
    pub fn parse(code: &str, kind: FileKind) -> Option<Tree> {
        let grammar = &GRAMMARS[usize::from(kind == FileKind::Interface)];
        let parsed = PARSER.with_borrow_mut(|parser| {
            parser.set_language(grammar.language).ok()?;
            parser.parse(code, None)
        })?;
        copy(&parsed, grammar)
    }

    pub fn children(&self, node: Node) -> &[Node] {
        &self.nodes[node.first_child as usize..][..node.child_count as usize]
    }

    /// The node and all that is under it, in the order of the text.
    pub fn descendants(&self, node: Node) -> impl Iterator<Item = Node> {
        let mut pending = vec![node];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self.children(next).iter().rev());
            Some(next)
        })
    }

    /// The smallest node that explains why `node` is broken.
    pub fn first_error(&self, mut node: Node) -> Node {
        while let Some(child) = self.children(node).iter().find(|child| child.broken) {
            node = *child;
        }
        node
    }
}

/// Does not recurse, as the tree may be of any depth.
fn copy(parsed: &tree_sitter::Tree, grammar: &Grammar) -> Option<Tree> {
    let has_errors = parsed.root_node().has_error();
    let mut nodes = Vec::with_capacity(parsed.root_node().descendant_count());
    // Each open node is followed by those of its children that are finished.
    let mut pending: Vec<Node> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut cursor = parsed.walk();
    loop {
        let node = cursor.node();
        let known = grammar.kinds.get(usize::from(node.kind_id()));
        let (kind, is_leaf) = known.copied().unwrap_or((ERROR, false));
        let (start, end) = (node.start_byte() as u32, node.end_byte() as u32);
        let broken = has_errors && (kind == ERROR || node.has_error());
        pending.push(Node { kind, start, end, first_child: 0, child_count: 0, broken });
        if !is_leaf && cursor.goto_first_child() {
            open.push(pending.len() - 1);
            continue;
        }
        while !cursor.goto_next_sibling() {
            let Some(parent) = open.pop() else {
                return Some(Tree { nodes, root: pending.pop()? });
            };
            cursor.goto_parent();
            let first_child = nodes.len();
            nodes.extend(pending.drain(parent + 1..));
            pending[parent].first_child = first_child as u32;
            pending[parent].child_count = (nodes.len() - first_child) as u32;
            if pending[parent].broken {
                pending[parent].broken = is_broken(cursor.node(), &nodes[first_child..]);
            }
        }
    }
}

/// For a node that has an error somewhere inside.
fn is_broken(node: tree_sitter::Node, children: &[Node]) -> bool {
    match children {
        _ if node.is_error() => true,
        [first, .., last] if matches!(node.kind(), "structure" | "signature") => {
            first.broken || last.broken
        }
        // A missing token may be hidden, and then no child shows it.
        _ => {
            children.iter().any(|child| child.broken)
                || !node.children(&mut node.walk()).any(|child| child.has_error())
        }
    }
}
