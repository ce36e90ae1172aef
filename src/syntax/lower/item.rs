//! The items of structures and signatures.

use super::{Lowered, Lowerer, Parts, describe};
use crate::syntax::ast::*;
use crate::syntax::concrete::Node;
use crate::syntax::construct;
use crate::syntax::gospel::Parser;

impl Lowerer<'_> {
    /// The items among `nodes`, which come after the token that ends at `opening`.
    pub(super) fn items(&mut self, opening: u32, mut nodes: &[Node]) -> Vec<Item> {
        let mut items = Vec::new();
        self.annotations.read(opening, |spec| spec.declarations(&mut items));
        while let [first, rest @ ..] = nodes {
            let mut end = first.end;
            if matches!(first.kind, ";;" | "shebang") {
                nodes = rest;
            } else if let Some(count) = self.unreadable_run(nodes) {
                let (run, rest) = nodes.split_at(count);
                let item = self.unreadable(run);
                end = item.span.end;
                items.push(item);
                nodes = rest;
            } else {
                items.push(self.item(*first));
                items.extend(self.derived(*first));
                nodes = rest;
            }
            self.annotations.read(end, |spec| spec.declarations(&mut items));
        }
        self.note_declared_headers(&items);
        items
    }

    fn item(&mut self, node: Node) -> Item {
        let span = self.span(node);
        let (reads, outer_refusal) = (self.annotations.reads, self.refused_pattern.take());
        let type_names = self.type_names.len();
        let kind = self.item_kind(node).and_then(|kind| match kind {
            ItemKind::Let { .. } if let Some(construct) = self.refused_pattern => Err(construct),
            kind => Ok(kind),
        });
        self.refused_pattern = outer_refusal;
        self.type_names.truncate(type_names);
        let kind = kind.unwrap_or_else(|construct| {
            if let Some(specification) = self.abandon_item(span, reads) {
                self.report_hidden(span, construct, specification);
            }
            let (binds, nature) = (self.binds(node), self.nature(node));
            ItemKind::Unsupported { construct: construct.to_owned(), binds, nature }
        });
        let annotated = self.annotations.reads != reads
            || self.annotations.has_our_attribute(node.start + 1..=node.end);
        Item { kind, span, annotated }
    }

    pub(super) fn item_kind(&mut self, node: Node) -> Lowered<ItemKind> {
        let mut parts = self.parts(node);
        Ok(match node.kind {
            "value_definition" => self.value_definition(parts)?,
            "expression_item" => {
                let (reads, refused_pattern) = (self.annotations.reads, self.refused_pattern);
                let body = self.expr(parts.last()?);
                self.refused_pattern = refused_pattern;
                let span = self.span(node);
                let binding = Binding {
                    annotated_inside: self.annotations.reads != reads,
                    ..construct::binding(construct::pattern(PatternKind::Any, span), body, span)
                };
                ItemKind::Let { recursive: false, bindings: vec![binding] }
            }
            "value_specification" => self.value_declaration(node, "val")?,
            "external" => self.value_declaration(node, "external")?,
            "type_definition" => self.type_definitions(parts)?,
            "exception_definition" => {
                let keyword = parts.keyword("exception")?;
                let attributes =
                    self.annotations.attributes_of([keyword.end].into_iter(), node.end);
                let declaration = parts.last()?;
                if let [name, Node { kind: "=", .. }, target] = self.parts(declaration).0 {
                    let (name, target) = (self.name(*name), self.path(*target)?);
                    return Ok(ItemKind::ExceptionAlias { name, target });
                }
                let exception = Constructor { attributes, ..self.constructor(declaration)? };
                ItemKind::Exception(Box::new(exception))
            }
            "module_definition" => self.module_definition(parts)?,
            "module_type_definition" => {
                parts.expect("module")?;
                parts.keyword("type")?;
                let name = self.name(parts.expect("module_type_name")?);
                parts.expect("=").map_err(|_| "abstract module types and their substitutions")?;
                ItemKind::ModuleType { name, definition: self.module_type(parts.last()?) }
            }
            "open_module" | "open_module_signature" => {
                parts.keyword("open")?;
                parts.eat("!");
                ItemKind::Open(self.module_expr(only_child(parts)?))
            }
            "include_module" => {
                parts.keyword("include")?;
                ItemKind::Include(self.module_expr(only_child(parts)?))
            }
            "include_module_type" => {
                parts.keyword("include")?;
                ItemKind::IncludeSignature(self.module_type(only_child(parts)?))
            }
            other => return Err(describe(other)),
        })
    }

    fn value_declaration(&mut self, node: Node, keyword: &str) -> Lowered<ItemKind> {
        let mut parts = self.parts(node);
        let keyword = parts.keyword(keyword)?;
        let name = self.name(parts.next()?);
        let ty = self.polymorphic_annotation(&mut parts)?.ok_or(parts.unexpected())?;
        let mut primitive = None;
        if parts.eat("=")
            && let Literal::String(bytes) = self.literal(parts.expect("string")?)?
        {
            primitive = Some(String::from_utf8_lossy(&bytes).into_owned());
            while parts.eat("string") {}
        }
        parts.finish()?;
        let attributes = self.annotations.attributes_of([keyword.end].into_iter(), node.end);
        // OCaml has this value, whatever its attributes say.
        let attributes = Attributes { ghost: false, ..attributes };
        let contract = self.annotations.read(node.end, Parser::contract).flatten();
        Ok(ItemKind::Value(Box::new(ValueDeclaration {
            name,
            ty,
            primitive,
            attributes,
            contract,
        })))
    }
}

fn only_child(mut parts: Parts) -> Lowered<Node> {
    if parts.at("%") { Err(parts.unexpected()) } else { parts.last() }
}
