//! Gives provers a way into quantified formulas that only call a predicate.
//!
//! Provers use `forall x. p x` only for the `x` of which something already says `p x`. With the
//! definition of `p` beside the call, the terms of that definition lead to it too.

use super::terms::leaves_open;
use crate::core::*;

/// An equivalent of the body of a `forall`, if it concludes with a predicate that has a plain
/// definition, and calls nothing before that.
pub fn spelled_out(body: &Term, program: &dyn Program) -> Option<Term> {
    match &*body.kind {
        TermKind::Connective(Connective::Implies, guard, conclusion) => {
            let is_plain = !guard.contains(&|part| matches!(*part.kind, TermKind::Call(..)));
            let conclusion = is_plain.then(|| spelled_out(conclusion, program))??;
            Some(Term { span: body.span, ..guard.clone().connect(Connective::Implies, conclusion) })
        }
        TermKind::Call(symbol, arguments) if matches!(symbol.home, Home::Section { .. }) => {
            let predicate =
                program.function(symbol).filter(|function| function.role == Role::Logic)?;
            let Definition { parameters, result, contract, call_order, .. } = &predicate.definition;
            let definition = predicate
                .definition
                .logical_body()
                .filter(|_| !call_order.recursive && contract.requires.is_empty())?;
            let declared = parameters.iter().chain([result]).map(|local| &local.ty);
            // The call does not tell what a type variable of another member of its group stands for.
            if definition.contains(&|part| leaves_open(&part.ty, declared.clone())) {
                return None;
            }
            let actual = arguments.iter().chain([body]).map(|term| &term.ty);
            let types = instance(declared.zip(actual), predicate.generics);
            let replacements: Vec<_> = parameters.iter().zip(arguments).collect();
            let unfolded = definition.transplant(&types, &replacements, body.span);
            Some(body.clone().connect(Connective::And, unfolded))
        }
        _ => None,
    }
}
