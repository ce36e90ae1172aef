//! Infers the definition of an iterator: its body, and the clause that declares it.

use super::functions::Shape;
use super::group::{Adoption, Member};
use super::{Infer, Meaning, implementation};
use crate::diagnostic::{Diagnostic, Result};
use crate::tree::*;
use crate::typing::expected::{Expected, Promise};

impl<'s> Infer<'_, 's> {
    pub(super) fn iterator_definition(
        &mut self,
        recursive: bool,
        member: &Member<'s>,
        shape: &Shape<'s>,
        instance: &[Type],
    ) -> Result<(Function, IteratorDeclaration)> {
        let span = member.binding.pattern.span;
        if member.role != Role::Program {
            return Err(Diagnostic::new(span, "An iterator cannot be logical, pure or a lemma."));
        }
        let state = ["visited", "accumulated"].map(|name| Local::fresh(name, self.types.fresh()));
        state.iter().for_each(|local| {
            self.locals.bind(&local.name, Meaning::Term(Expr::local(local, span)))
        });
        let itself = Local::fresh(member.symbol.short_name(), shape.ty());
        if recursive {
            self.record_binder(&itself, span);
            self.locals.bind(&itself.name, Meaning::Function(itself.clone()));
            self.generalise_recursion(&itself.name, shape, span);
        }
        let mut function = self.function(member, shape)?;
        self.note_code_types(std::slice::from_ref(shape));
        let definition = &mut function.definition;
        let outside = std::mem::take(&mut self.locals);
        let contract = member.binding.contract.as_deref();
        let iterator = match (
            &member.expected,
            contract.and_then(|contract| Some((contract, contract.iterator.as_ref()?))),
        ) {
            (Some(Expected { promise: Promise::Iterator(declared), .. }), _) => {
                let mut iterator =
                    IteratorDeclaration { symbol: member.symbol.clone(), ..(**declared).clone() };
                iterator.rewrite(&mut Adoption { instance, locals: Vec::new() });
                iterator
            }
            (_, Some(clause)) => {
                self.declared_iterator(member.symbol.clone(), clause, definition, &shape.naming())?
            }
            _ => return Err(Diagnostic::new(span, "This iterator has no clause.")),
        };
        let variant = contract
            .map(|contract| self.variant_of(contract, definition, &shape.naming()))
            .transpose()?;
        self.locals = outside;
        self.expect(&state[0].ty, &iterator.visited.ty, span)?;
        self.expect(&state[1].ty, &iterator.accumulated.ty, span)?;
        definition.body.iter_mut().try_for_each(|body| self.resume(body))?;
        if definition.body.as_ref().is_some_and(|body| body.mentions(&itself)) {
            definition.contract.variant = variant.unwrap_or_default();
            *definition = through_local_function(definition.clone(), itself);
        } else if let Some(term) = variant.iter().flatten().next() {
            return Err(Diagnostic::new(
                term.span,
                "This iterator is not recursive, so it takes no `variant`.",
            ));
        }
        definition.contract.written = true;
        let implementation = implementation(&iterator, &definition.parameters, state);
        function.role = Role::Implements(Box::new(
            implementation
                .ok_or_else(|| Diagnostic::new(span, "This iterator has no consumer."))?,
        ));
        Ok((function, iterator))
    }
}

/// A definition that only calls `recursive`, as the local function `name`.
fn through_local_function(recursive: Definition, name: Local) -> Definition {
    let (span, ty) = (recursive.span, recursive.result.ty.clone());
    let parameters: Vec<Local> = recursive
        .parameters
        .iter()
        .map(|local| Local::fresh(&local.name, local.ty.clone()))
        .collect();
    let arguments = parameters.iter().map(|local| Expr::local(local, span)).collect();
    let call = Expr::new(ExprKind::Apply(Expr::local(&name, span), arguments), ty.clone(), span);
    let body =
        ExprKind::Functions { recursive: true, functions: vec![(name, recursive)], body: call };
    Definition::new(
        parameters,
        Local::fresh("result", ty.clone()),
        Some(Expr::new(body, ty, span)),
        span,
    )
}
