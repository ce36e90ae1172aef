//! The models and invariants that follow a type.

use crate::diagnostic::{Diagnostic, Result};
use crate::modules::checker::Checker;
use crate::syntax::ast::TypeDefinition;
use crate::syntax::spec::TypeSpec;
use crate::tree::*;
use crate::typing::infer::{Infer, Meaning};
use crate::typing::scope::TypeName;
use std::slice::from_ref;
use std::sync::Arc;

impl Checker<'_> {
    /// Inference in which `self`, and the bare names of its fields and models, speak of `value`.
    fn about<'s>(
        &self,
        definition: &TypeDefinition,
        spec: &TypeSpec,
        value: &Local,
        models: &[Symbol],
    ) -> Infer<'_, 's> {
        let mut infer = self.over(&definition.parameters);
        let whole = Expr::local(value, definition.name.span);
        for symbol in value.ty.fields(&self.store).iter().map(|(symbol, ..)| symbol).chain(models) {
            if let Some(part) = infer.project(&whole, symbol, whole.span) {
                infer.locals.bind(symbol.short_name(), Meaning::Term(part));
            }
        }
        let name = spec.self_name.as_ref().map_or("self", |name| &name.text);
        if spec.self_name.is_some() || infer.locals.find(name, true).is_none() {
            infer.locals.bind(name, Meaning::Term(whole));
        }
        infer
    }

    /// Each `model name = term` is an abbreviation, expanded where it is used.
    pub(super) fn defined_models(
        &mut self,
        definition: &TypeDefinition,
        spec: &TypeSpec,
        name: &TypeName,
    ) -> Result<Vec<Function>> {
        let fields = name.body.fields(&self.store);
        let mut models: Vec<Function> = Vec::new();
        for model in &spec.models {
            let (text, span) = (&model.name.text, model.name.span);
            let Some(term) = &model.definition else {
                if !fields.iter().any(|(field, ..)| field.short_name() == text) {
                    return Err(Diagnostic::new(
                        span,
                        format!("The model `{text}` of this concrete type has no definition."),
                    )
                    .help(format!(
                        "Write `model {text} = ...`, with the value as `self`, or name a field so."
                    )));
                }
                continue;
            };
            let (symbol, value) = (self.symbol(text), Local::fresh("self", name.body.clone()));
            let earlier: Vec<Symbol> = models.iter().map(|model| model.symbol.clone()).collect();
            let mut infer = self.about(definition, spec, &value, &earlier);
            let mut body = infer.decided_by(from_ref(&name.body), |infer| match &model.ty {
                Some(ty) => infer.closed_type(ty, name.arity).and_then(|ty| infer.check(term, &ty)),
                None => infer.infer_freely(term),
            })?;
            infer.settle(&mut body, name.arity)?;
            let compared = self.finish_term(&mut body)?;
            let mut definition = Definition::new(
                vec![value],
                Local::fresh("result", body.ty.clone()),
                Some(body),
                span,
            );
            compared.add_to(&mut definition.effects);
            let function = Function {
                generics: name.arity,
                is_gospel: true,
                ..Function::new(symbol.clone(), Role::Helper, Provenance::Proved, definition)
            };
            self.store.register(&Declaration::Functions {
                recursive: false,
                functions: vec![Arc::new(function.clone())],
            });
            self.scope().add_field(text, symbol);
            models.push(function);
        }
        Ok(models)
    }

    pub(super) fn add_invariants(
        &mut self,
        definition: &TypeDefinition,
        spec: &TypeSpec,
        name: &TypeName,
        declaration: Option<&mut TypeDeclaration>,
    ) -> Result<()> {
        let Some(first) = spec.invariants.first() else { return Ok(()) };
        let Some(declaration) =
            declaration.filter(|declaration| !matches!(declaration.body, TypeBody::Variant(_)))
        else {
            return Err(Diagnostic::new(
                first.span,
                "Only a record or an abstract type can have an invariant.",
            )
            .help(
                "Wrap the type in a record, or state the invariant on its models in an interface.",
            ));
        };
        let value = Local::fresh("self", name.body.clone());
        let mut infer = self.about(definition, spec, &value, &declaration.defined_models);
        let mut invariants =
            infer.decided_by(from_ref(&name.body), |infer| infer.formulas(&spec.invariants))?;
        infer.settle(&mut invariants, name.arity)?;
        for invariant in &mut invariants {
            add_new(&mut declaration.compares, self.finish_term(invariant)?.parameters);
            invariant.rewrite(&mut OverFields { value: &value, fields: declaration.fields() });
            if invariant.mentions(&value) {
                return Err(Diagnostic::new(
                    invariant.span,
                    "An invariant can speak only of its type's fields and models, not of the whole value.",
                ));
            }
        }
        declaration.invariants = invariants;
        Ok(())
    }
}

/// Replaces `value.field` with the field's own variable.
struct OverFields<'f> {
    value: &'f Local,
    fields: &'f [Field],
}

impl Rewriter for OverFields<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        if let ExprKind::Field(record, symbol) = &*expr.kind
            && record.as_local() == Some(self.value)
            && let Some(field) = self.fields.iter().find(|field| field.symbol == *symbol)
        {
            *expr = Expr::local(&field.local, expr.span);
        }
    }
}
