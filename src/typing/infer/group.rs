//! Infers a group of functions that a module defines together, with their contracts.

use super::functions::{Shape, variable_name};
use super::principal::{Principal, Typing};
use super::{Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::ast::Binding;
use crate::tree::*;
use crate::typing::expected::{Expected, Promise};
use crate::typing::scope::{Target, Value};

pub struct Member<'s> {
    pub binding: &'s Binding,
    pub symbol: Symbol,
    pub role: Role,
    pub trusted: bool,
    /// What the enclosing signature declares for it.
    pub expected: Option<Expected>,
}

pub struct Defined {
    pub functions: Vec<Function>,
    pub values: Vec<Value>,
    /// What the only function implements, if it is an iterator.
    pub iterator: Option<IteratorDeclaration>,
    /// The functions that are proved only with `int` for a type variable of their contracts.
    pub proved_for_integers: Vec<Symbol>,
}

impl Member<'_> {
    fn is_iterator(&self) -> bool {
        self.binding.contract.as_ref().is_some_and(|contract| contract.iterator.is_some())
            || matches!(&self.expected, Some(Expected { promise: Promise::Iterator(_), .. }))
    }
}

impl<'s> Infer<'_, 's> {
    pub fn definitions(&mut self, recursive: bool, members: &[Member<'s>]) -> Result<Defined> {
        let mut defined = self.principal_group(recursive, members)?;
        self.compare_with_ocaml(recursive, members, &mut defined)?;
        Ok(defined)
    }

    /// Types a group so that no local value makes it less general.
    fn principal_group(&mut self, recursive: bool, members: &[Member<'s>]) -> Result<Defined> {
        let mut outcome = self.group(recursive, members);
        if outcome.is_err() && self.mismatched && self.polymorphism.possible {
            outcome = self.group_with_copies(recursive, members);
        }
        let code_has_mismatch = self.mismatched && self.principal.code_types.is_none();
        if (outcome.is_err() && !code_has_mismatch) || !self.principal.is_needed {
            return outcome;
        }
        let mut general = Infer::code(self.store, self.frames);
        general.principal.typing = Typing::Generalising;
        drop(general.group(recursive, members));
        let Principal { code_types, unclear_call, .. } = general.principal;
        unclear_call.map_or(Ok(()), Err)?;
        let is_general =
            |this: &Self| code_types.is_none() || this.principal.code_types == code_types;
        if outcome.is_ok() && !is_general(self) && !self.polymorphism.enabled {
            outcome = self.group_with_copies(recursive, members);
        }
        if let Some(span) = self.principal.polymorphic_recursion.filter(|_| !is_general(self)) {
            let construct =
                "polymorphic recursion, where a function's own definition uses it at another type";
            return Err(Diagnostic::unsupported(span, construct));
        }
        if !is_general(self) && (outcome.is_ok() || code_has_mismatch) {
            let span = outcome.err().map_or(members[0].binding.pattern.span, |error| error.span);
            let message = "A local value is used at two types here, which iterproof can follow only for a function or a constant such as `[]`.";
            return Err(Diagnostic::new(span, message).help(
                "Define the value once for each type, or write the types of the parameters.",
            ));
        }
        outcome
    }

    fn group_with_copies(&mut self, recursive: bool, members: &[Member<'s>]) -> Result<Defined> {
        *self = Infer::code(self.store, self.frames);
        (self.polymorphism.enabled, self.principal.is_needed) = (true, true);
        self.group(recursive, members)
    }

    fn group(&mut self, recursive: bool, members: &[Member<'s>]) -> Result<Defined> {
        self.item_tag =
            members.first().map(|member| member.symbol.name.clone()).unwrap_or_default();
        let (mut shapes, mut instances) = (Vec::new(), Vec::new());
        for member in members {
            let (shape, instance) = self.member_shape(member)?;
            if recursive && shape.parameters.is_empty() {
                return Err(Diagnostic::unsupported(
                    member.binding.pattern.span,
                    "a recursive value",
                ));
            }
            shapes.push(shape);
            instances.push(instance);
        }
        let (mut functions, mut iterator) = match members.iter().find(|member| member.is_iterator())
        {
            Some(member) if members.len() > 1 => {
                return Err(Diagnostic::new(
                    member.binding.pattern.span,
                    "An iterator cannot be defined together with other functions.",
                )
                .help("Define those inside it, with `let rec ... and ... in`."));
            }
            Some(member) => {
                let (function, iterator) =
                    self.iterator_definition(recursive, member, &shapes[0], &instances[0])?;
                (vec![function], Some(iterator))
            }
            None => (self.functions(recursive, members, &shapes, &instances)?, None),
        };
        self.settle_functions(&mut functions)?;
        let generics = self.generics;
        self.settle(&mut iterator, generics)?;
        let mut values = Vec::new();
        for ((member, shape), instance) in members.iter().zip(&shapes).zip(&instances) {
            self.types.require_small(&shape.ty(), member.binding.pattern.span)?;
            self.require_general(instance, member)?;
            let mut value = Value::function(
                &member.symbol,
                shape.parameters.len(),
                self.types.resolve(&shape.ty()),
                generics,
            );
            if let Some(iterator) = &mut iterator {
                (iterator.generics, value.target) =
                    (generics, Target::Iterator(member.symbol.clone()));
            }
            values.push(value);
        }
        Ok(Defined { functions, values, iterator, proved_for_integers: Vec::new() })
    }

    /// The shape that a member's contract and signature give it, and what stands for the type
    /// variables of that signature.
    pub(super) fn member_shape(&mut self, member: &Member<'s>) -> Result<(Shape<'s>, Vec<Type>)> {
        let (binding, expected) = (member.binding, member.expected.as_ref());
        let mut shape = self.binding_shape(binding, expected.map(Expected::arity))?;
        let instance = self.types.fresh_many(expected.map_or(0, |it| it.value.generics));
        if let Some(expected) = expected {
            let declared = expected.value.ty.instantiate(&instance);
            self.expect(&shape.ty(), &declared, binding.pattern.span)?;
        }
        shape.declared = expected.is_some() || member.is_iterator();
        Ok((shape, instance))
    }

    /// Generalises a group over the unknowns of its types.
    pub fn settle_functions(&mut self, group: &mut Vec<Function>) -> Result<()> {
        for Function { definition, .. } in group.iter() {
            definition
                .parameters
                .iter()
                .chain([&definition.result])
                .for_each(|local| self.generalize(&local.ty));
        }
        for ty in std::mem::take(&mut self.dropped) {
            self.types.unify(&ty, &Type::unit());
        }
        group.iter_mut().for_each(|function| function.generics = self.generics);
        self.settle(group, self.generics)
    }

    /// Each type variable of the signature must still be a variable, and its own.
    fn require_general(&mut self, instance: &[Type], member: &Member) -> Result<()> {
        let resolved: Vec<Type> = instance.iter().map(|ty| self.types.resolve(ty)).collect();
        let general = |(index, ty): (usize, &Type)| {
            matches!(ty, Type::Parameter(_) | Type::Unknown(_)) && !resolved[..index].contains(ty)
        };
        if resolved.iter().enumerate().all(general) {
            return Ok(());
        }
        let message = format!(
            "`{}`, with its specifications, is less general than its signature says.",
            member.symbol.short_name()
        );
        Err(Diagnostic::new(member.binding.pattern.span, message))
    }

    fn functions(
        &mut self,
        recursive: bool,
        members: &[Member<'s>],
        shapes: &[Shape<'s>],
        instances: &[Vec<Type>],
    ) -> Result<Vec<Function>> {
        let mut functions = self.bodies(recursive, members, shapes)?;
        self.note_code_types(shapes);
        let named: Vec<_> = shapes.iter().map(|shape| self.variables_within(&shape.ty())).collect();
        for ((((member, shape), instance), function), named) in
            members.iter().zip(shapes).zip(instances).zip(&mut functions).zip(named)
        {
            let definition = &mut function.definition;
            // The specifications of another member may have settled that one's type variables.
            let all = std::mem::replace(&mut self.type_variables, named);
            let outcome = self.own_contract(member, shape, definition);
            self.type_variables = all;
            outcome?;
            if let Some(Expected { promise: Promise::Function(declared), .. }) = &member.expected {
                inherit(definition, &declared.definition, instance);
            }
            definition.body.iter_mut().try_for_each(|body| self.resume(body))?;
            // What runs once, at the start of its module, is proved as a function.
            if variable_name(&member.binding.pattern).is_none() {
                definition.parameters.push(Local::fresh("_", Type::unit()));
            }
        }
        Ok(functions)
    }

    /// Types the code of a group, and none of its specifications.
    pub(super) fn bodies(
        &mut self,
        recursive: bool,
        members: &[Member<'s>],
        shapes: &[Shape<'s>],
    ) -> Result<Vec<Function>> {
        for (member, shape) in members.iter().zip(shapes).filter(|_| recursive) {
            let value = Value::function(&member.symbol, shape.parameters.len(), shape.ty(), 0);
            let name = member.symbol.short_name();
            self.locals.bind(name, Meaning::Recursive(value, false));
            self.generalise_recursion(name, shape, member.binding.pattern.span);
        }
        members.iter().zip(shapes).map(|(member, shape)| self.function(member, shape)).collect()
    }

    pub(super) fn own_contract(
        &mut self,
        member: &Member<'s>,
        shape: &Shape<'s>,
        definition: &mut Definition,
    ) -> Result<()> {
        let Some(contract) = &member.binding.contract else { return Ok(()) };
        self.scoped(|infer| {
            // With no header, a value goes by its own name, which hides any earlier one.
            if let Some(name) = variable_name(&member.binding.pattern)
                && definition.parameters.is_empty()
                && contract.header.is_none()
            {
                infer.locals.bind(name, Meaning::Variable(definition.result.clone()));
            }
            infer.contract(contract, definition, &shape.naming())
        })
    }

    pub(super) fn function(&mut self, member: &Member<'s>, shape: &Shape<'s>) -> Result<Function> {
        self.in_ghost = member.binding.attributes.ghost || member.role == Role::Lemma;
        let span = member.binding.pattern.span;
        let (provenance, definition) = if member.trusted {
            // Whatever can be read of a trusted body still tells its types.
            self.principal.has_unread_body |= self.function_definition(shape, span).is_err();
            (Provenance::Trusted, shape.definition(None, span))
        } else {
            (Provenance::Proved, self.function_definition(shape, span)?)
        };
        Ok(Function::new(member.symbol.clone(), member.role.clone(), provenance, definition))
    }
}

/// Adds the contract of a signature's `declared` to that of its implementation.
fn inherit(definition: &mut Definition, declared: &Definition, instance: &[Type]) {
    let ids = |definition: &Definition| -> Vec<LocalId> {
        definition.parameters.iter().chain([&definition.result]).map(|local| local.id).collect()
    };
    let mut contract = declared.contract.clone();
    contract.rewrite(&mut Adoption {
        instance,
        locals: ids(declared).into_iter().zip(ids(definition)).collect(),
    });
    let own = std::mem::take(&mut definition.contract);
    contract.ensures.extend(own.ensures);
    contract.unreplaced.extend(own.unreplaced);
    if !own.variant.is_empty() {
        contract.variant = own.variant;
    }
    definition.contract = Contract { written: true, ..contract };
}

/// Restates a signature's terms about an implementation's variables and types.
pub(super) struct Adoption<'i> {
    pub instance: &'i [Type],
    pub locals: Vec<(LocalId, LocalId)>,
}

impl Rewriter for Adoption<'_> {
    fn ty(&mut self, ty: &mut Type) {
        *ty = ty.instantiate(self.instance);
    }

    fn local(&mut self, id: &mut LocalId) {
        if let Some((_, own)) = self.locals.iter().find(|(declared, _)| declared == id) {
            *id = *own;
        }
    }
}
