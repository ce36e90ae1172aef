//! Finds the contracts whose header names another function than the one that they follow.
//!
//! A name that means nothing else is taken as a typo, as Cameleer takes it.

use super::Lowerer;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Item, ItemKind, Name, Pattern, PatternKind};
use crate::syntax::concrete::Node;
use crate::syntax::spec::Contract;

/// A header's name, which is not that of its owner.
pub struct Misnamed {
    header: Name,
    /// With no text if it is a pattern.
    owner: Name,
}

struct Definition {
    name: Name,
    /// The outermost binding around it, outside which its name means nothing.
    inside: Option<Node>,
}

impl Lowerer<'_> {
    pub(super) fn note_binding_header(&mut self, pattern: &Pattern, contract: Option<&Contract>) {
        let text = match &*pattern.kind {
            PatternKind::Typed(inner, _) => return self.note_binding_header(inner, contract),
            PatternKind::Variable(name) => name.clone(),
            _ => String::new(),
        };
        self.note_header(&Name { text, span: pattern.span }, contract);
    }

    pub(super) fn note_declared_headers(&mut self, items: &[Item]) {
        for item in items {
            match &item.kind {
                ItemKind::Value(value) => self.note_header(&value.name, value.contract.as_ref()),
                ItemKind::Logic(functions) => functions
                    .iter()
                    .for_each(|logic| self.note_header(&logic.name, Some(&logic.contract))),
                _ => {}
            }
        }
    }

    fn note_header(&mut self, owner: &Name, contract: Option<&Contract>) {
        self.specified.extend(contract.map(|_| owner.span));
        let header = contract.and_then(|contract| contract.header.as_ref());
        if let Some(header) = header.filter(|header| header.name.text != owner.text) {
            self.misnamed.push(Misnamed { header: header.name.clone(), owner: owner.clone() });
        }
    }

    pub(super) fn report_misplaced_contracts(&mut self) {
        if self.misnamed.is_empty() {
            return;
        }
        let definitions = self.definitions();
        for misnamed in std::mem::take(&mut self.misnamed) {
            // A header that was copied with an earlier function's contract counts as a typo too.
            let is_copy = |meant: &&Name| {
                meant.span.start < misnamed.owner.span.start && self.specified.contains(&meant.span)
            };
            if let Some(meant) = misnamed.meant(&definitions).filter(|meant| !is_copy(meant)) {
                self.annotations.errors.push(misnamed.error(meant));
            }
        }
    }

    /// Every name that a `let`, `and`, `val` or `external` gives, readable or not, in order.
    fn definitions(&self) -> Vec<Definition> {
        let (mut definitions, mut outermost) = (Vec::new(), None::<Node>);
        let defines =
            |node: &Node| matches!(node.kind, "let_binding" | "value_specification" | "external");
        for node in self.tree.descendants(self.tree.root).filter(defines) {
            let inside = outermost.filter(|outer| node.start < outer.end);
            outermost = inside.or(Some(node));
            let mut parts = self.tree.children(node).iter();
            let head = parts.find(|part| !matches!(part.kind, "val" | "external"));
            let names = head.into_iter().flat_map(|head| self.tree.descendants(*head));
            let names =
                names.filter(|part| matches!(part.kind, "value_name" | "parenthesized_operator"));
            definitions.extend(names.map(|name| Definition { name: self.name(name), inside }));
        }
        definitions
    }
}

impl Misnamed {
    /// The definition that the header names, or the next one if it spells that better than its owner.
    fn meant<'d>(&self, definitions: &'d [Definition]) -> Option<&'d Name> {
        let Misnamed { header, owner } = self;
        let start = header.span.start;
        let holds_owner = |outer: Node| (outer.start..outer.end).contains(&owner.span.start);
        let in_reach = definitions.iter().filter(|other| other.inside.is_none_or(holds_owner));
        let names = in_reach.map(|definition| &definition.name);
        let distance = |name: &Name| strsim::osa_distance(&name.text, &header.text);
        let next = names.clone().find(|name| name.span.start > start);
        let named = names.filter(|name| name.text == header.text);
        named.min_by_key(|name| name.span.start.abs_diff(start)).or(next.filter(|next| {
            distance(next) <= header.text.len() / 3 && distance(next) < distance(owner)
        }))
    }

    fn error(&self, meant: &Name) -> Diagnostic {
        let Misnamed { header, owner } = self;
        let followed = match owner.text.as_str() {
            "" => "another definition".into(),
            name => format!("`{name}`"),
        };
        let message =
            format!("This header names `{}`, but its contract follows {followed}.", header.text);
        let help = format!(
            "A contract goes after what it describes. Move it to the end of `{}`, or correct the name.",
            meant.text
        );
        Diagnostic::new(header.span, message)
            .help(help)
            .label(owner.span, "the contract belongs to this")
            .label(meant.span, "and not to this")
    }
}
