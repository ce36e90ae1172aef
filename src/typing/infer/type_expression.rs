//! Written types to types.

use super::Infer;
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::ast::{Name, TypeExpr, TypeKind};
use crate::tree::{Label, Local, OPAQUE, OPTION, Type};
use crate::typing::cursor::NameClass;
use crate::typing::environment::written;
use std::sync::Arc;

impl Infer<'_, '_> {
    pub fn type_of(&mut self, ty: &TypeExpr) -> Result<Type> {
        let typed = self.type_of_form(ty)?;
        self.types.require_small(&typed, ty.span)?;
        Ok(typed)
    }

    fn type_of_form(&mut self, ty: &TypeExpr) -> Result<Type> {
        Ok(match &*ty.kind {
            TypeKind::Any => self.types.fresh(),
            TypeKind::Variable(name) => {
                let variable = match self.type_variables.iter().find(|(known, _)| known == name) {
                    Some((_, ty)) => ty.clone(),
                    None => self.new_type_variable(name),
                };
                self.spoken_of.extend(self.in_term.then(|| (variable.clone(), ty.span)));
                variable
            }
            TypeKind::Named(path, arguments) => {
                let mut arguments = self.types_of(arguments)?;
                let Some(name) = self.environment().type_name(path)? else {
                    return Ok(Type::named(&OPAQUE, []));
                };
                if let (2.., [Type::Unknown(_)]) = (name.arity, arguments.as_slice()) {
                    arguments = self.types.fresh_many(name.arity);
                }
                if arguments.len() != name.arity as usize {
                    let (name, arity, given) = (written(path), name.arity, arguments.len());
                    let message = format!(
                        "The type `{name}` takes {arity} argument(s), but is given {given}."
                    );
                    return Err(Diagnostic::new(ty.span, message));
                }
                let named = name.body.instantiate(&arguments);
                let symbol =
                    if let Type::Named(symbol, _) = &name.body { Some(symbol) } else { None };
                self.inspect_global(path, NameClass::Type, symbol, &named);
                named
            }
            TypeKind::Tuple(components) => Type::Tuple(self.types_of(components)?.into()),
            TypeKind::Arrow(label, domain, range) => {
                let mut domain = self.type_of(domain)?;
                if matches!(label, Label::Optional(_)) {
                    domain = Type::named(&OPTION, [domain]);
                }
                Type::Arrow(label.clone(), Arc::new(domain), Arc::new(self.type_of(range)?))
            }
            TypeKind::Unsupported(construct) => {
                return Err(Diagnostic::unsupported(ty.span, construct));
            }
        })
    }

    /// The variable of `(name : ty)`.
    pub fn declared_local(&mut self, name: &Name, ty: &TypeExpr) -> Result<Local> {
        let local = Local::fresh(&name.text, self.type_of(ty)?);
        self.inspect_binder(&local, name.span);
        Ok(local)
    }

    pub fn types_of(&mut self, types: &[TypeExpr]) -> Result<Vec<Type>> {
        types.iter().map(|ty| self.type_of(ty)).collect()
    }

    pub fn new_type_variable(&mut self, name: &str) -> Type {
        let ty = if self.rigid { self.new_parameter() } else { self.types.fresh() };
        self.type_variables.push((name.into(), ty.clone()));
        ty
    }

    pub(super) fn new_parameter(&mut self) -> Type {
        self.generics += 1;
        Type::Parameter(self.generics - 1)
    }

    /// A type in a definition, whose variables must be among the `arity` parameters.
    pub fn closed_type(&mut self, written: &TypeExpr, arity: u32) -> Result<Type> {
        let ty = self.type_of(written)?;
        let free = |part: &Type| match part {
            Type::Parameter(index) => *index >= arity,
            other => matches!(other, Type::Unknown(_)),
        };
        if ty.any(&mut |part| free(part)) {
            return Err(Diagnostic::new(
                written.span,
                "This type has a variable that its definition does not bind.",
            ));
        }
        Ok(ty)
    }
}
