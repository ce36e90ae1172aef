//! Checks an item against the type that OCaml gives its code.
//!
//! A local value has one type here, where OCaml may give it many. Two uses of it can then settle a
//! type variable of the function around, whose proof would not cover all its callers. So an item
//! that has such a value is typed once more, with OCaml's generalisation, and the types compared.

use super::functions::Shape;
use super::variance::Variance;
use super::{Infer, Locals, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::is_bound_variable;
use crate::tree::*;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Typing {
    /// The one whose tree is kept.
    #[default]
    Ours,
    /// Local values are generalised as OCaml does. Only the types are of use.
    Generalising,
    /// Global values have OCaml's types too.
    AsOcaml,
}

#[derive(Default)]
pub struct Principal {
    pub typing: Typing,
    /// Whether OCaml would generalise a local value.
    pub is_needed: bool,
    /// The types of the group before its specifications, with their unknowns as parameters.
    pub code_types: Option<Vec<Type>>,
    /// The error of a call that omits labels, which stands whichever typing finds it.
    pub unclear_call: Option<Diagnostic>,
    /// Whether the body of a trusted function could not be typed.
    pub has_unread_body: bool,
    /// A recursive function whose annotation lets its own group use it at other types.
    pub polymorphic_recursion: Option<Span>,
    /// The variables of `as` patterns, each with the type that it matches.
    pub aliases: Vec<(LocalId, Type)>,
}

impl Principal {
    pub fn generalises(&self) -> bool {
        self.typing != Typing::Ours
    }
}

impl Infer<'_, '_> {
    /// Generalises `bound`, which are in scope, over what `outer` does not hold. `values` are those
    /// that they come from.
    pub(super) fn generalise_locals(&mut self, bound: &[Local], values: &[&Expr], outer: &Locals) {
        if self.in_term {
            return;
        }
        let mut general = Vec::new();
        bound.iter().for_each(|local| self.add_unknowns(&local.ty, &mut general));
        if general.is_empty() {
            return;
        }
        let mut fixed = Vec::new();
        // A plain `'a` is one type throughout the item.
        let named = self.type_variables.iter().filter(|(name, _)| !is_bound_variable(name));
        for ty in outer.types().chain(named.map(|(_, ty)| ty)).cloned().collect::<Vec<_>>() {
            self.add_unknowns(&ty, &mut fixed);
        }
        for value in
            values.iter().filter(|value| !is_nonexpansive(value, self.store)).collect::<Vec<_>>()
        {
            fixed.extend(Variance::new(self.store).weak(&self.types.resolve(&value.ty)));
        }
        general.retain(|unknown| !fixed.contains(unknown));
        self.principal.is_needed |= !general.is_empty();
        if self.principal.generalises() {
            for local in bound {
                self.locals
                    .bind(&local.name, Meaning::General(local.clone(), general.clone().into()));
            }
        }
    }

    /// Lets the bodies of a recursive group use `name` at any instance of its annotation.
    pub(super) fn generalise_recursion(&mut self, name: &str, shape: &Shape, span: Span) {
        if shape.universal.is_empty() {
            return;
        }
        self.principal.is_needed = true;
        self.principal.polymorphic_recursion.get_or_insert(span);
        if self.principal.generalises() {
            let mut general = Vec::new();
            shape.universal.iter().for_each(|ty| self.add_unknowns(ty, &mut general));
            self.locals
                .bind(name, Meaning::General(Local::fresh(name, shape.ty()), general.into()));
        }
    }

    /// A use of a generalised variable.
    pub(super) fn general_instance(&mut self, local: &Local, general: &[Type], span: Span) -> Expr {
        let fresh = self.types.fresh_many(general.len() as u32);
        let replace = &mut |part: &Type| {
            general.iter().position(|it| it == part).map(|index| fresh[index].clone())
        };
        Expr { ty: self.types.resolve(&local.ty).map(replace), ..Expr::local(local, span) }
    }

    pub(super) fn add_unknowns(&mut self, ty: &Type, found: &mut Vec<Type>) {
        self.types.resolve(ty).any(&mut |part| {
            if matches!(part, Type::Unknown(_)) && !found.contains(part) {
                found.push(part.clone());
            }
            false
        });
    }

    /// Records the types of a group whose code is typed, and whose specifications are not yet.
    pub(super) fn note_code_types(&mut self, shapes: &[Shape]) {
        let types = shapes.iter().map(|shape| self.with_parameters(&shape.ty()));
        self.principal.code_types = Some(types.collect());
    }

    /// Checks a call that has no labels, and as many arguments as a function that has some. OCaml
    /// matches them by position, unless its own type for the `result` is a variable.
    pub(super) fn check_omitted_labels(&mut self, result: &Type, span: Span) -> Result<()> {
        if self.in_term || (!self.types.is_unknown(result) && self.narrowed.is_empty()) {
            return Ok(());
        }
        let message = "This call omits labels, and OCaml's reading of it depends on whether the result is a type variable.";
        let error = Diagnostic::new(span, message).help("Write the labels.");
        self.principal.unclear_call = Some(error.clone());
        Err(error)
    }
}

/// Whether OCaml takes evaluating `value` to create no state.
fn is_nonexpansive(value: &Expr, catalog: &dyn Catalog) -> bool {
    let are_immutable = |fields: &[(Symbol, Expr)]| {
        !fields.iter().any(|(field, _)| catalog.is_mutable_field(field))
    };
    let mut holds = match &*value.kind {
        ExprKind::Lambda(..)
        | ExprKind::Raise(..)
        | ExprKind::Reraise(_)
        | ExprKind::Unreachable => return true,
        ExprKind::Functions { body, .. } => return is_nonexpansive(body, catalog),
        ExprKind::Sequence(steps) => {
            return steps.last().is_none_or(|last| is_nonexpansive(last, catalog));
        }
        ExprKind::If(_, yes, no) => {
            return is_nonexpansive(yes, catalog) && is_nonexpansive(no, catalog);
        }
        ExprKind::Call(_, parts) | ExprKind::Array(parts) => parts.is_empty(),
        ExprKind::Record(fields) => are_immutable(fields),
        ExprKind::Surface(form) => match &**form {
            Surface::Application(call) if call.arguments.is_empty() => return true,
            Surface::Application(call) => {
                // The iteration that stands for an iterator's name has not run.
                let head = if let Callee::Value(head) = &call.callee { Some(head) } else { None };
                let mut parts = head.into_iter().chain(call.arguments.iter().flatten());
                return call.arguments[0].is_none()
                    && parts.all(|part| is_nonexpansive(part, catalog));
            }
            // A mutable field that is kept does not count.
            Surface::Update { fields, .. } => are_immutable(fields),
            Surface::Let(..) | Surface::Function(_) => true,
        },
        ExprKind::Literal(_)
        | ExprKind::Local(_)
        | ExprKind::Construct(..)
        | ExprKind::Tuple(_)
        | ExprKind::Field(..)
        | ExprKind::Assert(_)
        | ExprKind::Let(..)
        | ExprKind::Match(..) => true,
        _ => false,
    };
    value.children(&mut |part, _| holds = holds && is_nonexpansive(part, catalog));
    holds
}
