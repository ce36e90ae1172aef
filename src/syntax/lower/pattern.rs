//! Patterns.

use super::{Lowered, Lowerer, Parts, UNKNOWN_FORM, describe};
use crate::syntax::ast::*;
use crate::syntax::concrete::Node;
use crate::syntax::construct;

impl Lowerer<'_> {
    pub(super) fn pattern(&mut self, node: Node) -> Pattern {
        let kind = self.attempt(node, |this| this.pattern_kind(node)).unwrap_or_else(|construct| {
            self.refused_pattern = Some(construct);
            PatternKind::Unsupported(construct.into())
        });
        construct::pattern(kind, self.span(node))
    }

    fn patterns(&mut self, nodes: Vec<Node>) -> Vec<Pattern> {
        nodes.into_iter().map(|node| self.pattern(node)).collect()
    }

    fn pattern_kind(&mut self, node: Node) -> Lowered<PatternKind> {
        let mut parts = self.parts(node);
        Ok(match node.kind {
            "any_pattern" => PatternKind::Any,
            "value_name" | "value_pattern" | "parenthesized_operator" => match self.name(node).text
            {
                name if name == "_" => PatternKind::Any,
                name => PatternKind::Variable(name),
            },
            "number" | "signed_number" | "boolean" | "character" | "string" => {
                PatternKind::Literal(self.literal(node)?)
            }
            "unit" => {
                parts.expect("(")?;
                PatternKind::Tuple(Vec::new())
            }
            "constructor_path" | "empty_list" => {
                PatternKind::Construct(self.path(node)?, Vec::new())
            }
            "constructor_pattern" => {
                let constructor = self.path(parts.expect("constructor_path")?)?;
                if parts.at("abstract_type") {
                    return Err(parts.unexpected());
                }
                PatternKind::Construct(constructor, vec![self.pattern(parts.last()?)])
            }
            "parenthesized_pattern" | "typed_pattern" => {
                parts.expect("(")?;
                let inside = self.pattern(parts.next()?);
                let ty = self.annotation(&mut parts)?;
                parts.close(")")?;
                *construct::typed_pattern(inside, ty).kind
            }
            "tuple_pattern" if parts.at("#(") => return Err(UNKNOWN_FORM),
            "tuple_pattern" => PatternKind::Tuple(self.patterns(parts.separated(",", "")?)),
            "cons_pattern" => {
                let (head, operator, tail) = (parts.next()?, parts.next()?, parts.last()?);
                if self.has_attribute_after(head) {
                    return Err("an attribute before `::`");
                }
                let cons = construct::path("::", self.span(operator));
                PatternKind::Construct(cons, self.patterns(vec![head, tail]))
            }
            "list_pattern" => {
                parts.expect("[")?;
                let elements = parts.separated(";", "]")?;
                let elements = self.deeper(elements.len(), |this| Ok(this.patterns(elements)))?;
                *construct::list_pattern(elements, self.span(node)).kind
            }
            "or_pattern" => *self.alternatives(&parts.separated("|", "")?)?.kind,
            "alias_pattern" => {
                let inside = self.pattern(parts.next()?);
                parts.expect("as")?;
                PatternKind::Alias(inside, self.name(parts.last()?))
            }
            "range_pattern" => {
                let (first, _, last) = (parts.next()?, parts.next()?, parts.last()?);
                match (self.literal(first)?, self.literal(last)?) {
                    (Literal::Char(a), Literal::Char(b)) => {
                        PatternKind::CharRange(a.min(b), a.max(b))
                    }
                    _ => return Err("a range that is not of characters"),
                }
            }
            "exception_pattern" => {
                parts.keyword("exception")?;
                PatternKind::Exception(self.pattern(parts.last()?))
            }
            "record_pattern" => self.record_pattern(parts)?,
            other => return Err(describe(other)),
        })
    }

    /// Balanced, so that a long list of alternatives does not nest deeply.
    fn alternatives(&mut self, nodes: &[Node]) -> Lowered<Pattern> {
        let (left, right) = match nodes {
            [] => return Err(UNKNOWN_FORM),
            [only] => return Ok(self.pattern(*only)),
            _ => nodes.split_at(nodes.len().div_ceil(2)),
        };
        self.deeper(1, |this| {
            let (left, right) = (this.alternatives(left)?, this.alternatives(right)?);
            let span = left.span.to(right.span);
            Ok(construct::pattern(PatternKind::Or(left, right), span))
        })
    }

    fn record_pattern(&mut self, mut parts: Parts) -> Lowered<PatternKind> {
        parts.expect("{")?;
        let nodes = parts.separated(";", "}")?.into_iter().filter(|node| node.kind != "_");
        let fields = nodes.map(|node| {
            let mut parts = self.parts(node);
            let path = self.path(parts.expect("field_path")?)?;
            let ty = self.annotation(&mut parts)?;
            let pattern = match parts.eat("=") {
                true => self.pattern(parts.next()?),
                false => construct::pattern(PatternKind::Variable(path.name.clone()), path.span),
            };
            parts.finish()?;
            Ok((path, construct::typed_pattern(pattern, ty)))
        });
        Ok(PatternKind::Record(fields.collect::<Lowered<_>>()?))
    }
}
