//! Gives provers a way into quantified formulas that only call a predicate.
//!
//! Provers use `forall x. p x` only for the `x` of which something already says `p x`. With the
//! definition of `p` beside the call, the terms of that definition lead to it too.

use crate::tree::*;

/// An equivalent of the body of a `forall`, if it concludes with a predicate that has a plain
/// definition, and calls nothing before that.
pub fn spelled_out(body: &Expr, catalog: &dyn Catalog) -> Option<Expr> {
    match &*body.kind {
        ExprKind::Connective(Connective::Implies, guard, conclusion) => {
            let is_plain = !guard.contains(&|part| matches!(*part.kind, ExprKind::Call(..)));
            let conclusion = is_plain.then(|| spelled_out(conclusion, catalog))??;
            Some(Expr { span: body.span, ..guard.clone().connect(Connective::Implies, conclusion) })
        }
        ExprKind::Call(symbol, arguments) if matches!(symbol.home, Home::Section { .. }) => {
            let predicate =
                catalog.function(symbol).filter(|function| function.role == Role::Logic)?;
            let Definition { parameters, contract, call_order, body: definition, .. } =
                &predicate.definition;
            let definition = definition
                .as_ref()
                .filter(|_| !call_order.recursive && contract.requires.is_empty())?;
            let replacements: Vec<_> = parameters.iter().zip(arguments).collect();
            let unfolded = definition.transplant(
                &predicate.instance(arguments, &body.ty),
                &replacements,
                body.span,
            );
            Some(body.clone().connect(Connective::And, unfolded))
        }
        _ => None,
    }
}
