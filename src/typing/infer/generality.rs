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
use crate::typing::scope::Value;

/// The types of one definition, with their variables as parameters.
struct Types {
    /// What the compiler infers. A trusted body that we cannot read leaves it to the contract.
    ocaml: Option<Type>,
    /// The instance of that which the definition's own contract speaks of.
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
        let found = self.other_types(recursive, members, &defined.values, own)?;
        for ((member, value), Types { ocaml, claimed }) in
            members.iter().zip(&mut defined.values).zip(found)
        {
            if let Some(claimed) = claimed {
                let parts = narrowed_parts(&claimed, &value.ty);
                if !is_instance(&claimed, &value.ty) || parts.iter().any(|it| *it != Type::Int) {
                    return Err(too_narrow(member, &claimed, &value.ty));
                } else if !parts.is_empty() {
                    defined.proved_for_integers.push(member.symbol.clone());
                }
            }
            value.general = ocaml.filter(|ocaml| !narrowed_parts(ocaml, &value.ty).is_empty());
        }
        Ok(())
    }

    /// Types the group again, as OCaml does. `own` are the types of its code in our typing.
    fn other_types(
        &self,
        recursive: bool,
        members: &[Member<'s>],
        proved: &[Value],
        own: Vec<Type>,
    ) -> Result<Vec<Types>> {
        let typed = |typing| {
            let mut compiler = Infer::code(self.store, self.frames);
            compiler.principal.typing = typing;
            let found = compiler.ocaml_types(recursive, members, proved);
            compiler.principal.unclear_call.map_or(Ok(found.ok()), Err)
        };
        if let Some(found) = typed(Typing::AsOcaml)? {
            return Ok(found);
        }
        // What the invariants narrow still shows with the callees at our types.
        let found = typed(Typing::Generalising)?;
        let guess = |(index, (member, own)): (usize, (&Member, Type))| Types {
            claimed: match &found {
                Some(found) => found[index].claimed.clone(),
                None => has_claim(member).then(|| own.clone()),
            },
            // The compiler's check refuses the group if this is narrower than OCaml's type.
            ocaml: Some(if member.expected.is_some() { Type::Parameter(0) } else { own }),
        };
        Ok(members.iter().zip(own).enumerate().map(guess).collect())
    }

    fn ocaml_types(
        &mut self,
        recursive: bool,
        members: &[Member<'s>],
        proved: &[Value],
    ) -> Result<Vec<Types>> {
        let mut shapes = Vec::new();
        for Member { binding, .. } in members {
            shapes.push(self.binding_shape(binding, Some(syntactic_arity(binding)))?);
        }
        let functions = self.bodies(recursive, members, &shapes)?;
        let mut types = Vec::new();
        for (((member, shape), function), proved) in
            members.iter().zip(&shapes).zip(functions).zip(proved)
        {
            let body = function.definition.body.filter(|_| has_claim(member));
            let claimed = body.map(|body| self.widest_claim(member, shape, &body, &proved.ty));
            let is_unread = member.trusted && self.principal.has_unread_body;
            let ocaml = (!is_unread).then(|| self.with_parameters(&shape.ty()));
            types.push(Types { ocaml, claimed });
        }
        Ok(types)
    }

    /// The type that a contract speaks of. Where it has no meaning until some of the `proved` type
    /// is known, as when that chooses a field, it is given only the parts that it needs.
    fn widest_claim(
        &mut self,
        member: &Member<'s>,
        code: &Shape<'s>,
        body: &Expr,
        proved: &Type,
    ) -> Type {
        let mut given = proved.instantiate(&self.types.fresh_many(proved.generics()));
        // One contract of a group must not narrow what another claims.
        let read = |this: &mut Self, given: &Type| {
            let claimed = |this: &mut Self| this.claimed_type(member, code, body, given, proved);
            this.attempt(claimed, |_| false).ok()
        };
        let (mut claimed, mut position) = (None, 0);
        while let Some(wider) = with_part_replaced(&given, position, &self.types.fresh()) {
            if let Some(ty) = read(self, &wider) {
                (claimed, given) = (Some(ty), wider);
            }
            position += 1;
        }
        claimed.or_else(|| read(self, &given)).unwrap_or_else(|| self.with_parameters(&code.ty()))
    }

    fn claimed_type(
        &mut self,
        member: &Member<'s>,
        code: &Shape<'s>,
        body: &Expr,
        given: &Type,
        proved: &Type,
    ) -> Result<Type> {
        let (shape, _) = self.member_shape(member)?;
        let span = member.binding.pattern.span;
        self.expect(&shape.ty(), &code.ty(), span)?;
        self.expect(&shape.ty(), given, span)?;
        let mut definition = shape.definition(Some(body.clone()), span);
        let contract = member.binding.contract.as_deref();
        if let Some(clause) = contract.and_then(|it| Some((it, it.iterator.as_ref()?))) {
            let (symbol, naming) = (member.symbol.clone(), shape.naming());
            self.scoped(|this| this.declared_iterator(symbol, clause, &definition, &naming))?;
            return Ok(self.with_parameters(&shape.ty()));
        }
        self.own_contract(member, &shape, &mut definition)?;
        self.forget_unused_variables(&shape, &mut definition, proved);
        Ok(self.with_parameters(&shape.ty()))
    }

    /// A parameter that only invariants mention may have any type that suits them.
    fn forget_unused_variables(
        &mut self,
        shape: &Shape,
        definition: &mut Definition,
        proved: &Type,
    ) {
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
        let images = instance([(&self.with_parameters(&shape.ty()), proved)], all.len() as u32);
        for (unused, image) in all.iter().zip(&images).filter(|(it, _)| !used.contains(it)) {
            self.types.unify(unused, image);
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

/// Whether a proof could miss a type that the member's contract covers. Under a signature it is
/// proved at the declared type.
fn has_claim(member: &Member) -> bool {
    member.role != Role::Helper && !member.trusted && member.expected.is_none()
}

/// `ty` with `part` at a position, counted from the outside in, if it has that many.
fn with_part_replaced(ty: &Type, position: usize, part: &Type) -> Option<Type> {
    let mut seen = 0;
    let replaced = ty.map(&mut |_| {
        seen += 1;
        (seen == position + 1).then(|| part.clone())
    });
    (seen > position).then_some(replaced)
}

/// Whether `proved` is an instance of `claimed`. It need not be, since a coercion or an overloaded
/// name lets one contract fit unrelated types.
fn is_instance(claimed: &Type, proved: &Type) -> bool {
    is_same(&claimed.instantiate(&instance([(claimed, proved)], claimed.generics())), proved)
}

/// No code has a logical collection, so one stands for any collection of the library.
fn is_same(claimed: &Type, proved: &Type) -> bool {
    let all = |claimed: &[Type], proved: &[Type]| {
        claimed.len() == proved.len() && claimed.iter().zip(proved).all(|(a, b)| is_same(a, b))
    };
    match (claimed, proved) {
        (Type::Named(head, parts), Type::Named(own, own_parts)) => {
            let is_logical = claimed.is(&SEQ) || claimed.is(&SET);
            (head == own || (is_logical && matches!(own.home, Home::Theory(_))))
                && all(parts, own_parts)
        }
        (Type::Tuple(parts), Type::Tuple(own)) => all(parts, own),
        (Type::Arrow(_, domain, range), Type::Arrow(_, own_domain, own_range)) => {
            is_same(domain, own_domain) && is_same(range, own_range)
        }
        _ => claimed == proved,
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
