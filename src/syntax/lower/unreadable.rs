//! Items that cannot be read: how far they reach and which names they hide.

use super::Lowerer;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::concrete::Node;
use crate::syntax::scan::words;

const ITEM_KEYWORDS: [&str; 9] =
    ["let", "val", "external", "type", "exception", "module", "open", "include", "class"];

/// Extensions that are known to define no name of their own.
const TEST_EXTENSIONS: [&str; 5] = ["test", "test_unit", "test_module", "expect_test", "bench"];

/// Error recovery also leaves loose tokens and phrases among the items.
fn is_well_formed_item(node: Node) -> bool {
    let is_item = node.kind.ends_with("_definition")
        || matches!(node.kind, "value_specification" | "expression_item" | "item_extension")
        || matches!(node.kind, "open_module" | "open_module_signature" | "toplevel_directive")
        || matches!(node.kind, "include_module" | "include_module_type" | ";;")
        || (node.kind == "external" && (node.end - node.start) as usize > node.kind.len());
    is_item && !node.broken
}

impl Lowerer<'_> {
    /// How many of the first `nodes` make one item with a syntax error, if the first has one. An
    /// item may only look complete, when the text that could not be read is its continuation.
    pub(super) fn unreadable_run(&self, nodes: &[Node]) -> Option<usize> {
        let (first, rest) = nodes.split_first()?;
        let continues = |node: &&Node| !is_well_formed_item(**node) && !self.starts_item(**node);
        let count = rest.iter().take_while(continues).count();
        (count > 0 || !is_well_formed_item(*first)).then_some(count + 1)
    }

    fn starts_item(&self, node: Node) -> bool {
        let before = self.code.get(..node.start as usize).unwrap_or("");
        before.trim_end_matches([' ', '\t']).ends_with('\n')
            && before.trim_end().strip_suffix(';').is_none_or(|rest| rest.ends_with(';'))
            && words(self.code_of(node)).next().is_some_and(|word| {
                ITEM_KEYWORDS.contains(&word) && self.code_of(node).starts_with(word)
            })
    }

    pub(super) fn unreadable(&mut self, run: &[Node]) -> Item {
        let span = run.iter().map(|node| self.span(*node)).reduce(Span::to).unwrap_or_default();
        let specification = self.abandon_item(span, self.annotations.reads);
        let annotated = specification.is_some()
            || self.annotations.has_our_attribute(span.start + 1..=span.end);
        if annotated {
            let culprit = run.iter().find(|node| node.broken);
            let place = culprit.map_or(span, |node| self.span(self.tree.first_error(*node)));
            let mut error = Diagnostic::new(place, "iterproof cannot read this OCaml code.")
                .help("Check that it compiles. If it does, write it in plainer syntax.");
            error.labels.extend(specification.map(|span| (span, "this cannot be checked".into())));
            self.annotations.errors.push(error);
        }
        let code = self.code.get(span.start as usize..span.end as usize).unwrap_or("");
        let construct = super::SYNTAX_ERROR.to_owned();
        Item {
            kind: ItemKind::Unsupported {
                construct,
                binds: guess_binds(code),
                nature: Nature::Code,
            },
            span,
            annotated,
        }
    }

    /// Gives up the specifications in an item and the clauses after it, and returns one's place.
    pub(super) fn abandon_item(&mut self, item: Span, reads: usize) -> Option<Span> {
        self.annotations.read(item.end, |spec| spec.skip_clauses());
        self.annotations.abandon(item.start + 1..=item.end.saturating_sub(1), reads)
    }

    pub(super) fn nature(&self, item: Node) -> Nature {
        let children = self.tree.children(item);
        let mut parts =
            children.iter().chain(children.iter().flat_map(|it| self.tree.children(*it)));
        match item.kind {
            "type_definition" | "module_definition" | "module_type_definition"
                if parts.any(|part| part.kind == ":=") =>
            {
                Nature::Substitution
            }
            "type_definition"
            | "exception_definition"
            | "module_type_definition"
            | "class_type_definition"
            | "external" => Nature::Declaration,
            _ => Nature::Code,
        }
    }

    /// What a well-formed item that we refuse defines.
    pub(super) fn binds(&self, item: Node) -> Binds {
        let children = self.tree.children(item);
        if let Some(extension) = children.iter().find(|child| child.kind == "attribute_id")
            && !TEST_EXTENSIONS.contains(&self.code_of(*extension))
        {
            return Binds::Unknown;
        }
        let heads = children.iter().filter_map(|child| self.tree.children(*child).first());
        let named: Vec<Node> = match item.kind {
            "value_definition" => children
                .iter()
                .filter(|child| child.kind == "let_binding")
                .flat_map(|binding| {
                    self.tree.children(*binding).iter().take_while(|part| is_bound_part(part))
                })
                .flat_map(|pattern| self.tree.descendants(*pattern))
                .collect(),
            "type_definition" | "exception_definition" => self.tree.descendants(item).collect(),
            "module_definition" => heads.copied().collect(),
            "class_definition" | "class_type_definition" => {
                children.iter().flat_map(|child| self.tree.children(*child)).copied().collect()
            }
            "value_specification" | "external" | "module_type_definition" => children.to_vec(),
            _ => return Binds::Unknown,
        };
        let mut names = Vec::new();
        for node in named {
            let (namespace, name) = match (node.kind, self.tree.children(node)) {
                ("value_name" | "parenthesized_operator", _) => (Namespace::Value, node),
                ("field_pattern", [field] | [field, _, _]) => (Namespace::Value, *field),
                ("type_constructor" | "class_name" | "class_type_name", _) => {
                    (Namespace::Type, node)
                }
                ("constructor_name" | "empty_list", _) if item.kind != "value_definition" => {
                    (Namespace::Constructor, node)
                }
                ("field_name", _) => (Namespace::Field, node),
                ("module_name", _) => (Namespace::Module, node),
                ("module_type_name", _) => (Namespace::ModuleType, node),
                ("(", _) if item.kind == "module_definition" => return Binds::Unknown,
                ("unit" | "boolean", _) if item.kind != "value_definition" => {
                    return Binds::Unknown;
                }
                _ => continue,
            };
            let is_pun = self.tree.children(node).get(1).is_none_or(|sign| sign.kind != "=");
            if is_pun {
                names.extend(self.path(name).ok().map(|path| (namespace, path.name)));
            }
        }
        Binds::Names(names)
    }
}

/// Whether a child of a binding is still part of its pattern.
fn is_bound_part(part: &Node) -> bool {
    !matches!(part.kind, "parameter" | "abstract_type" | ":" | ":>" | "=")
}

/// The values that a `let`, `val` or `external` with a syntax error may define. Local definitions
/// are counted too, since the error hides which are local.
fn guess_binds(code: &str) -> Binds {
    let defines_more = |word| ITEM_KEYWORDS[3..].contains(&word);
    if words(code).any(defines_more) || code.contains("let%") || code.contains("[%%") {
        return Binds::Unknown;
    }
    let mut names = Vec::new();
    let mut rest = code;
    while let Some(word) = words(rest).next() {
        rest = rest.split_once(word).map_or("", |(_, after)| after);
        if !matches!(word, "let" | "rec" | "and" | "val" | "external") {
            continue;
        }
        let after = rest.trim_start();
        let name = words(after).next().filter(|name| after.starts_with(name));
        let follower = name.map(|name| after[name.len()..].trim_start());
        let goes_on = |text: &str| {
            text.starts_with([',', '|'])
                || text.starts_with("::")
                || words(text).next() == Some("as")
        };
        match name {
            Some("rec") => {}
            Some(name)
                if !name.starts_with(char::is_uppercase) && !follower.is_some_and(goes_on) =>
            {
                names.push((Namespace::Value, name.to_owned()));
            }
            None if after.starts_with("()") => {}
            _ => return Binds::Unknown,
        }
    }
    Binds::Names(names)
}
