//! A signature's terms are read before it is known what its types and logical functions stand for.
//! So the comparisons of the code that they call are checked again when that is known.

use super::checker::Checker;
use super::seal::Seal;
use super::substitution::symbols_in;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::TypeName;
use std::sync::Arc;

const HELP: &str = "Declare a Gospel `function` or `predicate` in place of that code.";

impl Checker<'_> {
    pub(super) fn note_compared(&mut self, compared: &Compared) {
        self.assumed.extend(compared.assumes.iter().cloned());
        add_new(&mut self.compared_types, compared.abstract_types.iter().cloned());
    }

    /// Marks the types of a signature that has just been read.
    pub(super) fn mark_compared(&self, declarations: &mut [Declaration]) {
        for declaration in declarations {
            let Declaration::Types(types) = declaration else { continue };
            let compared = types.iter_mut().filter(|it| self.compared_types.contains(&it.symbol));
            compared.for_each(|declared| Arc::make_mut(declared).is_compared = true);
        }
    }

    /// Checks the type that is given for a signature's abstract one.
    pub(super) fn require_comparable(
        &mut self,
        declared: &TypeDeclaration,
        actual: &TypeName,
        span: Span,
    ) -> Result<()> {
        if !declared.is_compared {
            return Ok(());
        }
        let mut compared = Compared::in_terms();
        compared.add(&actual.body, &self.store).map_err(|Obstacle(what)| {
            let name = declared.symbol.short_name();
            let message = format!(
                "The signature's specifications call code that compares values of `{name}`, which here are {what}."
            );
            Diagnostic::new(span, message).help(HELP)
        })?;
        self.note_compared(&compared);
        Ok(())
    }

    /// Shows clients what a signature's logical function compares. `call` is of the structure's.
    pub(super) fn pass_on_comparisons(
        &mut self,
        seal: &mut Seal,
        declared: &Symbol,
        call: &Expr,
    ) -> Result<()> {
        let ExprKind::Call(own, _) = &*call.kind else { return Ok(()) };
        let may_compare = |own: Arc<Function>| {
            let Effects { compares, assumes, .. } = &own.definition.effects;
            !compares.is_empty() || assumes.iter().any(ParameterAssumption::is_instance)
        };
        if self.store.function(own).is_some_and(may_compare) {
            let compared = self.finish_term(&mut call.clone())?;
            compared.add_to(seal.findings.effects.entry(declared.clone()).or_default());
        }
        Ok(())
    }
}

/// Marks what a signature defines through `comparing`, the names that turned out to compare values
/// of a type variable. Any of its own variables may be that one.
pub(super) fn spread_comparisons(declarations: &mut [Declaration], comparing: &mut Vec<Symbol>) {
    if comparing.is_empty() {
        return;
    }
    for declaration in declarations {
        let mentioned = symbols_in(declaration);
        if !comparing.iter().any(|symbol| mentioned.contains(symbol)) {
            continue;
        }
        match declaration {
            Declaration::Functions { functions, .. } => {
                for function in functions.iter_mut().filter(|it| it.generics > 0) {
                    if !comparing.contains(&function.symbol) {
                        let Function { symbol, definition, generics, .. } = Arc::make_mut(function);
                        add_new(&mut definition.effects.compares, 0..*generics);
                        comparing.push(symbol.clone());
                    }
                }
            }
            Declaration::Inductive(inductive) => {
                let Inductive { symbol, compares, generics, .. } = Arc::make_mut(inductive);
                add_new(compares, 0..*generics);
                comparing.push(symbol.clone());
            }
            Declaration::Iterator(iterator) if !comparing.contains(&iterator.symbol) => {
                let IteratorDeclaration { effects, generics, .. } = Arc::make_mut(iterator);
                add_new(&mut effects.compares, 0..*generics);
            }
            Declaration::Types(types) => {
                for declared in types.iter_mut().map(Arc::make_mut) {
                    add_new(&mut declared.compares, 0..declared.arity);
                }
            }
            _ => {}
        }
    }
}

/// The definitions of `models` are about to replace those of `declared` in contracts that were read
/// for all its type arguments.
pub(super) fn refuse_comparing_models(
    declared: &TypeDeclaration,
    models: &[Compared],
    span: Span,
) -> Result<()> {
    if models.iter().all(|model| model.parameters.is_empty()) {
        return Ok(());
    }
    let name = declared.symbol.short_name();
    let message = format!(
        "A model of the type given for `{name}` calls code that compares values of a type variable, which may stand for floats."
    );
    Err(Diagnostic::new(span, message).help(HELP))
}
