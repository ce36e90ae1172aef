//! Ends inference: unknowns become type parameters or integers, and leave the tree.

use super::Infer;
use super::unify::Unifier;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{EXN, Expr, ExprKind, Rewrite, Rewriter, Type, type_too_large};

impl Infer<'_, '_> {
    /// Makes a type parameter of each unknown in `ty`.
    pub fn generalize(&mut self, ty: &Type) {
        self.types.resolve(ty).any(&mut |part| {
            if self.types.is_unknown(part) {
                let parameter = self.new_parameter();
                self.types.unify(part, &parameter);
            }
            false
        });
    }

    /// Makes a type parameter of each unknown in a closed term.
    pub fn generalize_term(&mut self, term: &Expr) {
        term.walk(&mut |part| {
            if let ExprKind::Quantifier { binders, .. } = &*part.kind {
                binders.iter().for_each(|binder| self.generalize(&binder.ty));
            }
            self.generalize(&part.ty);
        });
    }

    /// Writes what is known into `tree`, whose types may use the first `generics` parameters.
    pub fn settle(&mut self, tree: &mut impl Rewrite, generics: u32) -> Result<()> {
        let mut settler =
            Settler { types: &mut self.types, generics, stray_parameter: false, error: None };
        tree.rewrite(&mut settler);
        settler.error.map_or(Ok(()), Err)
    }
}

struct Settler<'u> {
    types: &'u mut Unifier,
    generics: u32,
    stray_parameter: bool,
    error: Option<Diagnostic>,
}

impl Rewriter for Settler<'_> {
    fn ty(&mut self, ty: &mut Type) {
        *ty = self.types.resolve(ty);
        if !ty.any(&mut |part| matches!(part, Type::Unknown(_) | Type::Parameter(_))) {
            return;
        }
        // Any type would do for what nothing constrains. An infinite one keeps `forall` honest.
        *ty = ty.map(&mut |part| matches!(part, Type::Unknown(_)).then_some(Type::Int));
        self.stray_parameter |=
            ty.any(&mut |part| matches!(part, Type::Parameter(index) if *index >= self.generics));
    }

    fn span(&mut self, span: &mut Span) {
        if self.types.overflowed && self.error.is_none() {
            self.error = Some(type_too_large(*span));
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        if self.error.is_some() {
            return;
        }
        if self.stray_parameter {
            self.error = Some(Diagnostic::new(
                expr.span,
                "This uses a type variable that the declaration's own type does not have.",
            ));
        } else if expr.ty.is(&EXN)
            && matches!(*expr.kind, ExprKind::Construct(..) | ExprKind::Local(_))
        {
            self.error =
                Some(Diagnostic::unsupported(expr.span, "an exception that is used as a value"));
        }
    }
}
