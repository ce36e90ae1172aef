//! In a term, OCaml's comparisons become the logic's. So they need types on which the two agree.

use super::Inliner;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;

const HELP: &str = "On these values, OCaml's comparisons differ from a term's. Declare a Gospel `predicate` instead.";

impl Inliner<'_> {
    /// Checks code that is about to be copied into a term.
    pub(super) fn check_comparisons(&mut self, code: &Expr) -> Result<()> {
        let mut found = Vec::new();
        code.walk(&mut |part| found.extend(part.compared_type().map(|ty| (ty, part.span))));
        found.into_iter().try_for_each(|(ty, span)| self.compare(ty, "", span))
    }

    /// Checks the types at which a call in a term uses those that its callee compares.
    pub(super) fn check_compared_instance(
        &mut self,
        callee: &Symbol,
        arguments: &[Expr],
        ty: &Type,
        span: Span,
    ) -> Result<()> {
        let (compares, types) = match self.catalog.entry(callee) {
            Some(Entry::Function(function)) => {
                let Effects { compares, assumes, .. } = &function.definition.effects;
                if compares.is_empty() && assumes.is_empty() {
                    return Ok(());
                }
                let types = function.instance(arguments, ty);
                // A functor's parameter compares wherever the value that is given for it does.
                let instances = assumes.iter().filter(|it| it.is_instance()).cloned();
                self.compared.inherit(instances, &types, self.catalog);
                (compares.clone(), types)
            }
            Some(Entry::Inductive(inductive)) => {
                let pairs = inductive.parameters.iter().zip(arguments.iter().map(|it| &it.ty));
                (inductive.compares.clone(), instance(pairs, inductive.generics))
            }
            _ => return Ok(()),
        };
        let route = format!("calls `{}`, which here ", callee.path);
        let mut compared = compares.iter().filter_map(|index| types.get(*index as usize));
        compared.try_for_each(|ty| self.compare(ty, &route, span))
    }

    /// Checks the arguments of each type in `tree` whose invariant calls code that compares.
    pub(super) fn check_invariants(&mut self, tree: &mut impl Rewrite) -> Result<()> {
        let (catalog, compared) = (self.catalog, &mut self.compared);
        let mut types = Invariants { catalog, compared, fault: None, error: None };
        tree.rewrite(&mut types);
        types.error.map_or(Ok(()), Err)
    }

    fn compare(&mut self, ty: &Type, route: &str, span: Span) -> Result<()> {
        self.compared.add(ty, self.catalog).map_err(|Obstacle(what)| {
            self.not_a_term(&format!("{route}compares {what}"), span).help(HELP)
        })
    }
}

struct Invariants<'a> {
    catalog: &'a dyn Catalog,
    compared: &'a mut Compared,
    /// A message that waits for the next place.
    fault: Option<String>,
    error: Option<Diagnostic>,
}

impl Rewriter for Invariants<'_> {
    fn ty(&mut self, ty: &mut Type) {
        ty.any(&mut |part| {
            if let Type::Named(symbol, arguments) = part
                && !arguments.is_empty()
                && !matches!(symbol.home, Home::Theory(_))
                && let Some(declaration) = self.catalog.type_declaration(symbol)
            {
                for ty in declaration.compares.iter().filter_map(|it| arguments.get(*it as usize)) {
                    if let Err(Obstacle(what)) = self.compared.add(ty, self.catalog) {
                        let name = &symbol.path;
                        self.fault = Some(format!(
                            "Here the invariant of `{name}` calls code that compares {what}."
                        ));
                    }
                }
            }
            self.fault.is_some()
        });
    }

    fn span(&mut self, span: &mut Span) {
        if let (None, Some(message)) = (&self.error, &self.fault) {
            self.error = Some(Diagnostic::new(*span, message).help(HELP));
        }
    }
}
