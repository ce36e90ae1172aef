//! What happens to a function or a term between inference and its declaration.

use crate::check::{effects, termination};
use crate::diagnostic::Result;
use crate::elaborate::{inline, iterators, staging};
use crate::modules::checker::Checker;
use crate::tree::*;
use crate::typing::scope::Unusable;
use std::sync::Arc;

impl Checker<'_> {
    /// Takes inferred functions through inlining and every check that needs their whole body.
    /// Returns what the code that their terms call compares.
    pub fn finish(&self, group: &mut [Function]) -> Result<Vec<Compared>> {
        let mut all = Vec::new();
        for function in group.iter_mut() {
            let compared = inline::function(function, &self.store)?;
            compared.add_to(&mut function.definition.effects);
            all.push(compared);
            iterators::complete(function, &self.store)?;
        }
        // The members of a group share their type parameters, and may call each other.
        for function in group.iter_mut().filter(|function| function.role == Role::Logic) {
            all.iter().for_each(|compared| compared.add_to(&mut function.definition.effects));
        }
        termination::check(group, &self.store)?;
        effects::analyse(group, &self.store)?;
        Ok(all)
    }

    /// As [`Self::finish`], for functions that will be proved.
    pub fn finish_verified(&mut self, group: &mut [Function]) -> Result<()> {
        staging::functions(group, &self.store)?;
        for function in group.iter() {
            let mut parts: Vec<&Expr> = function.definition.body.iter().collect();
            function.definition.contract.terms(&mut |term| parts.push(term));
            parts.into_iter().try_for_each(|part| self.reach(part))?;
        }
        self.finish(group)?.iter().for_each(|compared| self.note_compared(compared));
        Ok(())
    }

    /// Finishes a term that stands outside any function. Returns what the code that it calls
    /// compares.
    pub fn finish_term(&mut self, term: &mut Expr) -> Result<Compared> {
        staging::term(term, &self.store)?;
        self.reach(term)?;
        let compared = inline::term(term, &self.store)?;
        effects::check_closed_term(term, &self.store)?;
        self.note_compared(&compared);
        Ok(compared)
    }

    /// Records what verified text calls, directly or through helpers, and refuses what it may not.
    pub fn reach(&mut self, expr: &Expr) -> Result<()> {
        let mut called = Vec::new();
        expr.walk(&mut |part| match &*part.kind {
            ExprKind::Call(symbol, _) => called.push((symbol, part.span)),
            ExprKind::Iterate(iteration) => called.push((&iteration.iterator, part.span)),
            _ => {}
        });
        for (symbol, span) in
            called.into_iter().filter(|(symbol, _)| matches!(symbol.home, Home::Section { .. }))
        {
            if let Some(cause) = self.store.refusal(symbol) {
                return Err(cause.at(&symbol.path, span));
            }
            if !self.reached.insert(symbol.clone()) {
                continue;
            }
            let helpers = match self.store.entry(symbol) {
                Some(Entry::Function(function)) if function.role == Role::Helper => vec![function],
                Some(Entry::Helpers(functions)) => functions,
                _ => Vec::new(),
            };
            helpers.iter().for_each(|helper| self.assume_constant(helper));
            for body in helpers.iter().filter_map(|helper| helper.definition.body.as_ref()) {
                if let Err(error) = self.reach(body) {
                    self.reached.remove(symbol);
                    return Err(Unusable::Failed(Arc::new(error)).at(&symbol.path, span));
                }
            }
        }
        Ok(())
    }

    pub fn declare_iterator(
        &mut self,
        iterator: IteratorDeclaration,
    ) -> Result<Arc<IteratorDeclaration>> {
        let iterator = self.finish_iterator(iterator)?;
        self.declare(Declaration::Iterator(iterator.clone()));
        Ok(iterator)
    }

    /// Finishes an iterator's clauses, and makes it known to the checks of its body.
    pub fn finish_iterator(
        &mut self,
        mut iterator: IteratorDeclaration,
    ) -> Result<Arc<IteratorDeclaration>> {
        let IteratorDeclaration { requires, permitted, complete, ensures, next, effects, .. } =
            &mut iterator;
        for term in requires.iter_mut().chain([permitted, complete]).chain(ensures).chain(next) {
            self.finish_term(term)?.add_to(effects);
        }
        iterators::derive(&mut iterator, &self.store);
        let iterator = Arc::new(iterator);
        self.store.register(&Declaration::Iterator(iterator.clone()));
        Ok(iterator)
    }

    pub fn declare_functions(&mut self, group: Vec<Function>) {
        let in_group = |part: &Expr| matches!(&*part.kind, ExprKind::Call(symbol, _) if group.iter().any(|f| f.symbol == *symbol));
        if group
            .iter()
            .filter_map(|function| function.definition.body.as_ref())
            .any(|body| body.contains(&in_group))
        {
            return self.declare(Declaration::Functions {
                recursive: true,
                functions: group.into_iter().map(Arc::new).collect(),
            });
        }
        for function in group {
            self.declare(Declaration::Functions {
                recursive: false,
                functions: vec![Arc::new(function)],
            });
        }
    }
}
