//! Compares the type at which a definition is proved with the type that OCaml gives it.
//!
//! Specifications and signatures settle type variables that OCaml leaves open. A contract claims
//! nothing of the types that it, or its signature, rules out. But an invariant or a callee's
//! contract can narrow the type further, and the proof then misses calls that the contract covers.

use super::functions::{Shape, header_arity, syntactic_arity};
use super::group::{Defined, Member};
use super::principal::Typing;
use super::{Infer, unify};
use crate::diagnostic::{Diagnostic, Result};
use crate::tree::*;

/// The types of one definition, with their variables as parameters.
struct Types {
    /// What the compiler infers. A trusted body that we cannot read leaves it to the contract.
    ocaml: Option<Type>,
    /// The instance of that which the definition's own contract and signature speak of.
    claimed: Option<Type>,
}

impl<'s> Infer<'_, 's> {
    /// Gives each value of a typed group the type that it has for OCaml.
    pub(super) fn compare_with_ocaml(
        &mut self,
        recursive: bool,
        members: &[Member<'s>],
        defined: &mut Defined,
    ) -> Result<()> {
        let own = self.principal.code_types.take().unwrap_or_default();
        let may_differ = !self.narrowed.is_empty()
            || members.iter().zip(&own).zip(&defined.values).any(|((member, own), value)| {
                let named = member.binding.contract.as_deref().and_then(header_arity);
                member.expected.is_some()
                    || named.is_some_and(|arity| arity > syntactic_arity(member.binding))
                    || !narrowed_parts(own, &value.ty).is_empty()
            });
        if !may_differ {
            return Ok(());
        }
        let mut compiler = Infer::code(self.store, self.frames);
        compiler.principal.typing = Typing::AsOcaml;
        let found = compiler.ocaml_types(recursive, members);
        compiler.principal.unclear_call.map_or(Ok(()), Err)?;
        let found = found.unwrap_or_else(|_| {
            // The compiler's check refuses the group if this is narrower than OCaml's type.
            let guess = |(member, own): (&Member, Type)| Types {
                ocaml: Some(if member.expected.is_some() { Type::Parameter(0) } else { own }),
                claimed: None,
            };
            members.iter().zip(own).map(guess).collect()
        });
        for ((member, value), Types { ocaml, claimed }) in
            members.iter().zip(&mut defined.values).zip(found)
        {
            if let Some(claimed) = claimed {
                let parts = narrowed_parts(&claimed, &value.ty);
                if parts.iter().any(|part| *part != Type::Int) {
                    return Err(too_narrow(member, &claimed, &value.ty));
                } else if !parts.is_empty() {
                    defined.proved_for_integers.push(member.symbol.clone());
                }
            }
            value.general = ocaml.filter(|ocaml| !narrowed_parts(ocaml, &value.ty).is_empty());
        }
        Ok(())
    }

    fn ocaml_types(&mut self, recursive: bool, members: &[Member<'s>]) -> Result<Vec<Types>> {
        let mut shapes = Vec::new();
        for Member { binding, .. } in members {
            shapes.push(self.binding_shape(binding, Some(syntactic_arity(binding)))?);
        }
        let functions = self.bodies(recursive, members, &shapes)?;
        let mut types = Vec::new();
        for ((member, shape), function) in members.iter().zip(&shapes).zip(functions) {
            let body = function.definition.body.filter(|_| member.role != Role::Helper);
            // One contract of a group must not narrow what another claims.
            let claimed = body.and_then(|body| {
                self.attempt(|this| this.claimed_type(member, shape, body), |_| false).ok()
            });
            let is_unread = member.trusted && self.principal.has_unread_body;
            let ocaml = (!is_unread).then(|| self.with_parameters(&shape.ty()));
            types.push(Types { ocaml, claimed });
        }
        Ok(types)
    }

    /// An error means that the contract itself needs what narrowed the type.
    fn claimed_type(&mut self, member: &Member<'s>, code: &Shape<'s>, body: Expr) -> Result<Type> {
        let (shape, _) = self.member_shape(member)?;
        let span = member.binding.pattern.span;
        self.expect(&shape.ty(), &code.ty(), span)?;
        let mut definition = shape.definition(Some(body), span);
        let contract = member.binding.contract.as_deref();
        if let Some(clause) = contract.and_then(|it| Some((it, it.iterator.as_ref()?))) {
            let (symbol, naming) = (member.symbol.clone(), shape.naming());
            self.scoped(|this| this.declared_iterator(symbol, clause, &definition, &naming))?;
            return Ok(self.with_parameters(&shape.ty()));
        }
        self.own_contract(member, &shape, &mut definition)?;
        if member.expected.is_none() {
            self.forget_unused_variables(&shape, &mut definition);
        }
        Ok(self.with_parameters(&shape.ty()))
    }

    /// A parameter that only invariants mention may have any type that suits them.
    fn forget_unused_variables(&mut self, shape: &Shape, definition: &mut Definition) {
        struct Used(Vec<Type>);
        impl Rewriter for Used {
            fn expr(&mut self, expr: &mut Expr) {
                self.0.push(expr.ty.clone());
            }
        }
        let (mut types, mut used, mut all) = (Used(Vec::new()), Vec::new(), Vec::new());
        definition.rewrite(&mut types);
        types.0.iter().for_each(|ty| self.add_unknowns(ty, &mut used));
        self.add_unknowns(&shape.ty(), &mut all);
        for unused in all.iter().filter(|it| !used.contains(it)) {
            self.types.unify(unused, &Type::unit());
        }
    }

    /// `ty` with its unknowns as parameters, in their order.
    pub(super) fn with_parameters(&mut self, ty: &Type) -> Type {
        let mut seen = Vec::new();
        self.types.resolve(ty).map(&mut |part| {
            matches!(part, Type::Unknown(_) | Type::Parameter(_)).then(|| {
                add_new(&mut seen, [part.clone()]);
                Type::Parameter(seen.iter().take_while(|it| *it != part).count() as u32)
            })
        })
    }
}

/// What `narrow` has in place of the variables of `general`, unless that is a variable of its own.
pub(super) fn narrowed_parts(general: &Type, narrow: &Type) -> Vec<Type> {
    let images = instance([(general, narrow)], general.generics());
    let is_narrowed = |(index, image): &(usize, &Type)| {
        general.any(&mut |part| *part == Type::Parameter(*index as u32))
            && (!matches!(image, Type::Parameter(_)) || images[..*index].contains(image))
    };
    images.iter().enumerate().filter(is_narrowed).map(|(_, image)| image.clone()).collect()
}

fn too_narrow(member: &Member, claimed: &Type, proved: &Type) -> Diagnostic {
    let [claimed, proved] = [claimed, proved].map(|ty| unify::show(ty, &mut Vec::new()));
    let message = format!(
        "`{}` has the type `{claimed}`, but the specifications inside it and of what it calls fit \
         only `{proved}`.",
        member.symbol.short_name()
    );
    Diagnostic::new(member.binding.pattern.span, message)
        .help("A proof would not cover all its callers. Write the types of its parameters.")
}
