//! Module expressions and module types.

use super::{Lowered, Lowerer, Parts, describe};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::concrete::Node;

type ModuleParameter = (Name, ModuleType);

impl Lowerer<'_> {
    pub(super) fn module_definition(&mut self, mut parts: Parts) -> Lowered<ItemKind> {
        parts.keyword("module")?;
        if parts.at("rec") {
            return Err("recursive modules");
        }
        let binding = parts.last()?;
        let span = self.span(binding);
        let mut parts = self.parts(binding);
        let name = self.name(parts.expect("module_name")?);
        let parameters = self.module_parameters(&mut parts)?;
        self.deeper(parameters.len(), |this| {
            let signature = parts.eat(":").then(|| parts.next()).transpose()?;
            let signature = signature.map(|node| this.module_type(node));
            if parts.at(":=") {
                return Err("local module substitutions with `:=`");
            }
            let signature = match signature {
                Some(result) if parts.0.is_empty() => {
                    let signature = functor_type(parameters, result, span);
                    return Ok(ItemKind::ModuleDeclaration { name, signature });
                }
                signature => signature,
            };
            parts.expect("=")?;
            let mut body = this.module_expr(parts.last()?);
            if let Some(signature) = signature {
                body = module(ModuleKind::Constraint(body, signature), span);
            }
            Ok(ItemKind::Module { name, body: functor(parameters, body, span) })
        })
    }

    fn module_parameters(&mut self, parts: &mut Parts) -> Lowered<Vec<ModuleParameter>> {
        let mut parameters = Vec::new();
        while let Some(node) = parts.take("module_parameter") {
            let span = self.span(node);
            let mut inside = self.parts(node);
            inside.expect("(")?;
            parameters.push(match inside.take("module_name") {
                Some(name) => {
                    inside.expect(":")?;
                    let signature = inside.next()?;
                    let signature =
                        self.deeper(parameters.len(), |this| Ok(this.module_type(signature)))?;
                    (self.name(name), signature)
                }
                None => (anonymous(span), module_type(ModuleTypeKind::Signature(Vec::new()), span)),
            });
            inside.close(")")?;
        }
        Ok(parameters)
    }

    pub(super) fn module_expr(&mut self, node: Node) -> ModuleExpr {
        let kind = self.attempt(node, |this| this.module_kind(node));
        module(
            kind.unwrap_or_else(|construct| ModuleKind::Unsupported(construct.into())),
            self.span(node),
        )
    }

    fn module_kind(&mut self, node: Node) -> Lowered<ModuleKind> {
        let mut parts = self.parts(node);
        let span = self.span(node);
        Ok(match node.kind {
            "module_path" | "extended_module_path" => ModuleKind::Path(self.path(node)?),
            "structure" => ModuleKind::Structure(self.enclosed_items(parts)?),
            "functor" => {
                parts.expect("functor")?;
                let parameters = self.module_parameters(&mut parts)?;
                parts.expect("->")?;
                let body =
                    self.deeper(parameters.len(), |this| Ok(this.module_expr(parts.last()?)))?;
                *functor(parameters, body, span).kind
            }
            "module_application" => {
                let function = self.module_expr(parts.next()?);
                let argument = match parts.eat("(") {
                    true => module(ModuleKind::Structure(Vec::new()), span),
                    false => self.module_expr(parts.last()?),
                };
                ModuleKind::Apply(function, argument)
            }
            "parenthesized_module_expression" | "typed_module_expression" => {
                parts.expect("(")?;
                let inside = self.module_expr(parts.next()?);
                let kind = match parts.eat(":") {
                    true => ModuleKind::Constraint(inside, self.module_type(parts.next()?)),
                    false => *inside.kind,
                };
                parts.close(")")?;
                kind
            }
            other => return Err(describe(other)),
        })
    }

    /// The items between `struct` or `sig` and `end`.
    fn enclosed_items(&mut self, parts: Parts) -> Lowered<Vec<Item>> {
        let [keyword, nodes @ .., _] = parts.0 else { return Err(parts.unexpected()) };
        Ok(self.items(keyword.end, nodes))
    }

    pub(super) fn module_type(&mut self, node: Node) -> ModuleType {
        let kind = self.attempt(node, |this| this.module_type_kind(node));
        module_type(
            kind.unwrap_or_else(|construct| ModuleTypeKind::Unsupported(construct.into())),
            self.span(node),
        )
    }

    fn module_type_kind(&mut self, node: Node) -> Lowered<ModuleTypeKind> {
        let mut parts = self.parts(node);
        Ok(match node.kind {
            "module_type_path" => ModuleTypeKind::Path(self.path(node)?),
            "signature" => ModuleTypeKind::Signature(self.enclosed_items(parts)?),
            "parenthesized_module_type" => {
                parts.expect("(")?;
                let inside = self.module_type(parts.next()?);
                parts.close(")")?;
                *inside.kind
            }
            "functor_type" => {
                parts.eat("functor");
                let mut parameters = self.module_parameters(&mut parts)?;
                if parameters.is_empty() {
                    let domain = self.module_type(parts.next()?);
                    parameters.push((anonymous(domain.span), domain));
                }
                parts.expect("->")?;
                let result =
                    self.deeper(parameters.len(), |this| Ok(this.module_type(parts.last()?)))?;
                *functor_type(parameters, result, self.span(node)).kind
            }
            "module_type_constraint" => {
                let base = self.module_type(parts.next()?);
                parts.expect("with")?;
                let mut constraints = Vec::new();
                for node in parts.separated("and", "")? {
                    constraints.push(self.constraint(node)?);
                    self.annotations
                        .read(node.end, |spec| spec.logic_constraints(&mut constraints));
                }
                ModuleTypeKind::With(base, constraints)
            }
            other => return Err(describe(other)),
        })
    }

    fn constraint(&mut self, node: Node) -> Lowered<Constraint> {
        let mut parts = self.parts(node);
        match node.kind {
            "constrain_type" => {
                parts.expect("type")?;
                let (parameters, _) = self.type_parameters(&mut parts);
                let path = self.path(parts.expect("type_constructor_path")?)?;
                let destructive = parts.next()?.kind == ":=";
                if parts.at("private") {
                    return Err("`private` in a `with type` constraint");
                }
                Ok(Constraint::Type { path, parameters, ty: self.ty(parts.last()?), destructive })
            }
            "constrain_module" => {
                parts.expect("module")?;
                let path = self.path(parts.next()?)?;
                let destructive = parts.next()?.kind == ":=";
                Ok(Constraint::Module { path, target: self.path(parts.last()?)?, destructive })
            }
            other => Err(describe(other)),
        }
    }
}

fn anonymous(span: Span) -> Name {
    Name { text: "_".to_owned(), span }
}

fn module(kind: ModuleKind, span: Span) -> ModuleExpr {
    ModuleExpr { kind: Box::new(kind), span }
}

fn module_type(kind: ModuleTypeKind, span: Span) -> ModuleType {
    ModuleType { kind: Box::new(kind), span }
}

fn functor(parameters: Vec<ModuleParameter>, body: ModuleExpr, span: Span) -> ModuleExpr {
    parameters.into_iter().rfold(body, |body, (name, signature)| {
        module(ModuleKind::Functor(name, signature, body), span)
    })
}

fn functor_type(parameters: Vec<ModuleParameter>, result: ModuleType, span: Span) -> ModuleType {
    parameters.into_iter().rfold(result, |result, (name, signature)| {
        module_type(ModuleTypeKind::Functor(name, signature, result), span)
    })
}
