//! What matching a structure against its signature adds to what clients see.

use super::comparisons::spread_comparisons;
use super::substitution::Substitution;
use crate::tree::*;
use crate::typing::scope::{Module, Template, Unusable};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub struct Findings {
    pub unusable: FxHashMap<Symbol, Unusable>,
    /// What each abstract type hides.
    pub representations: FxHashMap<Symbol, Representation>,
    /// What the structure's functors assume of their parameters.
    pub assumed: Vec<ParameterAssumption>,
    /// What a function compares, and the globals that it reads.
    pub effects: FxHashMap<Symbol, Effects>,
    /// Exceptions that are declared outside the structure, and so keep their identity.
    pub shared: FxHashMap<Symbol, Symbol>,
    /// Exceptions and mutable globals that the structure's functors tell from their parameters'.
    pub distinguished: Vec<Symbol>,
    /// The globals of the structure's functors whose contracts hold only once they have run.
    pub must_run: Vec<Symbol>,
    /// The signature's symbols, with those that stand for them when the program runs.
    pub implementations: Links,
}

impl Findings {
    /// Adds the findings about a functor of the signature.
    pub fn absorb(&mut self, other: Findings) {
        self.unusable.extend(other.unusable);
        add_new(&mut self.assumed, other.assumed);
        add_new(&mut self.must_run, other.must_run);
        // Two functors of one module type have the same symbols.
        for (symbol, found) in &other.representations {
            self.representations.entry(symbol.clone()).or_default().absorb(found);
        }
        // Each instance of the declared functor would take a shared exception for its own.
        if !other.shared.is_empty() {
            let symbols = other.shared.keys().chain(other.effects.keys());
            self.unusable.extend(symbols.map(|symbol| (symbol.clone(), Unusable::Foreign)));
        }
        for (symbol, found) in &other.effects {
            adopt(self.effects.entry(symbol.clone()).or_default(), found);
        }
    }

    /// Speaks of a declared functor's parameter again, and not of the copy that it was proved for.
    pub fn undo(&mut self, renaming: &Substitution) {
        let originals: FxHashMap<&Symbol, &Symbol> =
            renaming.symbols.iter().map(|(original, copy)| (copy, original)).collect();
        let restore = |symbol: &mut Symbol| {
            if let Some(original) = originals.get(symbol) {
                *symbol = (*original).clone();
            }
        };
        let mut assumed: Vec<_> = self.assumed.iter_mut().collect();
        for effects in self.effects.values_mut() {
            assumed.extend(&mut effects.assumes);
            for root in &mut effects.reads {
                if let Root::Global(symbol) = root {
                    restore(symbol);
                }
            }
        }
        self.representations.values_mut().flat_map(|it| &mut it.parameters).for_each(restore);
        for assumption in assumed {
            use ParameterAssumption::*;
            match assumption {
                Has(_, symbol) | Calls(symbol) => restore(symbol),
                Deterministic(_, calls) => calls.iter_mut().for_each(restore),
                Instantiates { value: symbol, given, .. } | Gives(symbol, given) => {
                    given.parameters.iter_mut().chain([symbol]).for_each(restore)
                }
            }
        }
    }

    pub fn applied_to(&self, mut template: Template) -> Template {
        let comparing = self.effects.iter().filter(|(_, found)| !found.compares.is_empty());
        let mut comparing: Vec<Symbol> = comparing.map(|(symbol, _)| symbol.clone()).collect();
        template.each_body(&mut |body| {
            body.declarations.retain_mut(|declaration| self.restate(declaration));
            spread_comparisons(&mut body.declarations, &mut comparing);
            self.hide(&mut body.module);
        });
        template
    }

    /// Says whether clients still see the declaration.
    fn restate(&self, declaration: &mut Declaration) -> bool {
        match declaration {
            Declaration::Types(types) => {
                for declared in types {
                    if let Some(found) = self.representations.get(&declared.symbol) {
                        Arc::make_mut(declared).representation.absorb(found);
                    }
                }
                true
            }
            Declaration::Functions { functions, .. } => {
                for function in functions.iter_mut() {
                    if let Some(found) = self.effects.get(&function.symbol) {
                        adopt(&mut Arc::make_mut(function).definition.effects, found);
                    }
                }
                // What has a reported error stays, so that clients are still checked against it.
                functions.iter().all(|function| {
                    matches!(self.unusable.get(&function.symbol), None | Some(Unusable::Reported))
                })
            }
            Declaration::Iterator(iterator) => {
                if let Some(found) = self.effects.get(&iterator.symbol) {
                    adopt(&mut Arc::make_mut(iterator).effects, found);
                }
                true
            }
            _ => true,
        }
    }

    fn hide(&self, module: &mut Module) {
        match module {
            Module::Structure(scope) if !scope.library => {
                let scope = Arc::make_mut(scope);
                let cause = |symbol: &Symbol| {
                    self.unusable
                        .get(symbol)
                        .filter(|cause| !matches!(cause, Unusable::Reported))
                        .cloned()
                };
                for slot in scope.values.values_mut() {
                    if let Some(cause) = slot.as_ref().ok().and_then(|value| cause(value.symbol()?))
                    {
                        *slot = Err(cause);
                    }
                }
                for slot in scope.constructors.values_mut() {
                    if let Some(cause) = slot.as_ref().ok().and_then(cause) {
                        *slot = Err(cause);
                    }
                }
                scope.modules.values_mut().flatten().for_each(|inner| self.hide(inner));
            }
            Module::Functor(functor) => {
                let functor = Arc::make_mut(functor);
                add_new(&mut functor.assumptions, self.assumed.iter().cloned());
                add_new(&mut functor.must_run, self.must_run.iter().cloned());
                functor.rest_on(&self.distinguished);
            }
            _ => {}
        }
    }
}

fn adopt(effects: &mut Effects, found: &Effects) {
    add_new(&mut effects.reads, found.reads.iter().cloned());
    add_new(&mut effects.compares, found.compares.iter().copied());
    add_new(&mut effects.assumes, found.assumes.iter().cloned());
    effects.variability = effects.variability.with(found.variability);
    effects.sizes = effects.sizes.into_iter().chain(found.sizes).reduce(Sizes::with);
}
