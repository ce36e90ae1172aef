//! Meets one demand of a signature; logical functions and facts are matched here.

use super::checker::Checker;
use super::guards::Guards;
use super::meet_types::different;
use super::seal::{Demand, Kind, Seal, State, named};
use super::substitution::symbols_in;
use crate::diagnostic::{Diagnostic, Result};
use crate::elaborate::staging;
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::{Scope, Target, Value};
use std::sync::Arc;

impl Checker<'_> {
    /// Tries a demand that is ready. Before the `end`, one that cannot be met yet stays pending.
    pub(super) fn meet(&mut self, seal: &mut Seal, index: usize, end: bool) {
        let (declaration, kind) =
            (seal.demands[index].declaration.clone(), seal.demands[index].kind);
        let names = named(&declaration);
        let absent = names.iter().all(|symbol| self.is_absent(seal, symbol, kind));
        // What an `include` has yet to bring is not absent.
        let adoptable =
            absent && matches!(kind, Kind::Logic | Kind::Type) && (end || seal.includes == 0);
        let outcome = match &declaration {
            Declaration::Fact(fact) => match self.meet_fact(seal, fact, end) {
                true => Ok(()),
                false => return,
            },
            Declaration::Functions { functions, .. }
                if functions.iter().all(|f| f.role == Role::Helper) =>
            {
                self.adopt_declaration(seal, index)
            }
            _ if adoptable && (seal.is_implementation() || is_defined(&declaration)) => {
                self.adopt_declaration(seal, index)
            }
            _ if absent && !end => return,
            Declaration::Types(group) => self.meet_types(seal, group),
            Declaration::Exception(exception) => self.meet_exception(seal, exception),
            Declaration::Inductive(inductive) => {
                Err(different("inductive predicate", &inductive.symbol, seal.site)
                    .help("Leave it out of the structure, which sees the signature's."))
            }
            Declaration::Functions { functions, .. } if kind == Kind::Logic => {
                self.meet_logic(seal, functions)
            }
            Declaration::Functions { .. } | Declaration::Iterator(_) => {
                self.meet_value(seal, index)
            }
        };
        for symbol in names.into_iter().filter(|_| !absent) {
            seal.met_by
                .extend(self.identity(seal, &symbol, kind).map(|identity| (symbol, identity)));
        }
        seal.demands[index].state = outcome.map_or_else(State::Failed, |()| State::Met);
    }

    fn is_absent(&self, seal: &Seal, symbol: &Symbol, kind: Kind) -> bool {
        match kind {
            Kind::Type => self.counterpart(seal, symbol, |scope| &scope.types).is_none(),
            Kind::Exception => {
                self.counterpart(seal, symbol, |scope| &scope.constructors).is_none()
            }
            Kind::Value => self.counterpart(seal, symbol, |scope| &scope.values).is_none(),
            Kind::Logic => self.counterpart(seal, symbol, |scope| &scope.logic).is_none(),
            Kind::Fact => true,
        }
    }

    /// Gives the structure the signature's own declaration, under its names.
    fn adopt_declaration(&mut self, seal: &mut Seal, index: usize) -> Result<()> {
        let demand = &seal.demands[index];
        let mut declaration = demand.declaration.clone();
        let independent = is_independent(&declaration, &demand.symbols, seal);
        if let Declaration::Functions { functions, .. } = &mut declaration {
            for function in
                functions.iter_mut().filter(|function| function.provenance == Provenance::Parameter)
            {
                if !independent && !function.definition.contract.ensures.is_empty() {
                    return Err(self.missing(
                        "logical function",
                        &function.symbol,
                        self.place(function.definition.span, seal.site),
                    ));
                }
                Arc::make_mut(function).provenance = Provenance::Assumed;
            }
        }
        if independent {
            seal.adopted.extend(demand.symbols.iter().cloned());
        }
        // Unless it is ghost, the structure does define the type, in a way that we cannot read.
        if let Declaration::Types(types) = &mut declaration {
            for declared in types.iter_mut().map(Arc::make_mut) {
                declared.representation.lacks =
                    vec![Property::Comparable, Property::FreeOfFunctions];
                seal.findings
                    .representations
                    .insert(declared.symbol.clone(), declared.representation.clone());
                seal.hides_state.extend((!declared.mutable).then(|| declared.symbol.clone()));
            }
        }
        let here = std::mem::replace(&mut self.prefix, seal.prefix.clone());
        self.copy(declaration, &seal.template, &mut seal.substitution, seal.site);
        self.prefix = here;
        let mut names = self
            .declared_here(seal, |scope| Some(only(scope, &seal.demands[index].symbols)))
            .unwrap_or_default();
        self.substitute(&mut names, &seal.substitution, seal.site);
        self.scope().include(names);
        Ok(())
    }

    /// The structure's own logical functions must satisfy what the signature says of them.
    fn meet_logic(&mut self, seal: &mut Seal, group: &[Arc<Function>]) -> Result<()> {
        for declared in group {
            let symbol = self.logical_counterpart(seal, declared)?;
            // Clients tell from the signature's definition which types they may use it at.
            let ranges =
                |it: &Function| Guards::ranges_over_variables(it, &seal.template, &self.store);
            if declared.generics > 0
                && !declared.definition.contract.requires.is_empty()
                && !ranges(declared)
                && self.store.function(&symbol).is_none_or(|own| ranges(&own))
            {
                let span = self.place(declared.definition.span, seal.site);
                return Err(different("logical function", &declared.symbol, span).help(
                    "Outside its `requires`, it may speak of all the values of a type. \
                     Leave it out of the structure, which sees the signature's.",
                ));
            }
            seal.substitution.symbols.insert(declared.symbol.clone(), symbol);
        }
        for declared in group {
            let mut function = (**declared).clone();
            self.substitute(&mut function, &seal.substitution, seal.site);
            let Definition { parameters, result, contract, body, span, .. } = function.definition;
            let arguments =
                parameters.iter().map(|parameter| Expr::local(parameter, span)).collect();
            let call =
                Expr::new(ExprKind::Call(function.symbol, arguments), result.ty.clone(), span);
            self.pass_on_comparisons(seal, &declared.symbol, &call)?;
            let mut goals = contract.ensures;
            goals.iter_mut().for_each(|goal| goal.substitute(&[(&result, &call)]));
            goals.extend(body.map(|body| call.equal(body)));
            self.oblige(
                self.local_path(seal, &declared.symbol),
                parameters,
                contract.requires,
                goals,
                span,
            )?;
        }
        Ok(())
    }

    fn logical_counterpart(&mut self, seal: &Seal, declared: &Function) -> Result<Symbol> {
        let span = self.place(declared.definition.span, seal.site);
        let logical = self.counterpart(seal, &declared.symbol, |scope| &scope.logic);
        let candidates = logical.or_else(|| {
            Some(
                self.counterpart(seal, &declared.symbol, |scope| &scope.values)?
                    .map(|value| vec![value]),
            )
        });
        let candidates = candidates
            .ok_or_else(|| self.missing("logical function", &declared.symbol, seal.site))?;
        let candidates = candidates.map_err(|cause| cause.at(&declared.symbol.path, span))?;
        let mut wanted = declared.definition.clone();
        self.substitute(&mut wanted, &seal.substitution, seal.site);
        let called = candidates
            .iter()
            .find_map(|value| Some((value, self.forwarding(value, &wanted, span).ok()?)));
        let (value, call) =
            called.ok_or_else(|| different("logical function", &declared.symbol, span))?;
        if let Some(symbol) = self.logical_symbol(value, &wanted) {
            return Ok(symbol);
        }
        let symbol = self.symbol(self.local_path(seal, &declared.symbol));
        let definition = Definition::new(wanted.parameters, wanted.result, Some(call), span);
        let mut group = vec![Function {
            generics: declared.generics,
            ..Function::new(symbol.clone(), Role::Logic, Provenance::Proved, definition)
        }];
        self.finish_verified(&mut group)?;
        self.declare_functions(group);
        Ok(symbol)
    }

    /// The symbol of `value`, if terms can call it as they call `wanted`.
    pub(super) fn logical_symbol(&self, value: &Value, wanted: &Definition) -> Option<Symbol> {
        let Target::Function(symbol, arity) = &value.target else { return None };
        let logical = self
            .store
            .function(symbol)
            .is_some_and(|function| matches!(function.role, Role::Logic | Role::Pure));
        (logical && *arity == wanted.parameters.len()).then(|| symbol.clone())
    }

    /// A call of `value` with the parameters of `wanted`, whose type it must have.
    pub(super) fn forwarding(
        &self,
        value: &Value,
        wanted: &Definition,
        span: Span,
    ) -> Result<Expr> {
        let mut infer = self.infer_code();
        let (callee, ty) = infer.global(value);
        let mut rest = ty.clone();
        for parameter in &wanted.parameters {
            let arrow = infer.types.arrow(&rest, &Label::None);
            let (_, domain, range) = arrow.ok_or_else(|| {
                Diagnostic::new(span, "It takes fewer arguments than its signature says.")
            })?;
            infer.expect(&domain, &parameter.ty, span)?;
            rest = range;
        }
        infer.expect(&rest, &wanted.result.ty, span)?;
        let arguments =
            wanted.parameters.iter().map(|parameter| Expr::local(parameter, span)).collect();
        let mut call = infer.call_in_order(callee, &ty, arguments, span)?;
        infer.settle(&mut call, u32::MAX)?;
        staging::forwarded_call(&mut call, wanted.parameters.len(), &self.store)?;
        Ok(call)
    }

    /// Says whether the fact is dealt with. One about the structure's own definitions waits for
    /// the end, when the structure's lemmas can help.
    fn meet_fact(&mut self, seal: &mut Seal, fact: &Fact, end: bool) -> bool {
        let is_lemma = fact.provenance != Provenance::Parameter;
        if !seal.is_implementation() && is_lemma {
            return true;
        }
        let independent = seal.is_implementation() && is_independent(&fact.statement, &[], seal);
        // An axiom that only describes functions which nothing defines is the user's word.
        let mentioned = symbols_in(&fact.statement);
        let undefined =
            |demand: &&Demand| demand.kind == Kind::Logic && !is_defined(&demand.declaration);
        let describes = seal
            .demands
            .iter()
            .filter(undefined)
            .flat_map(|demand| &demand.symbols)
            .any(|symbol| mentioned.contains(symbol));
        let assumed = independent && describes && !is_lemma;
        if !(end || assumed || (independent && is_lemma)) {
            return false;
        }
        let mut statement = fact.statement.clone();
        self.substitute(&mut statement, &seal.substitution, seal.site);
        let span =
            if seal.is_implementation() { self.place(fact.span, seal.site) } else { seal.site };
        self.declare_fact(
            self.local_path(seal, &fact.symbol),
            statement,
            if assumed { Provenance::Assumed } else { Provenance::Proved },
            span,
        );
        true
    }
}

fn is_defined(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Functions { functions, .. } => {
            functions.iter().all(|function| function.definition.body.is_some())
        }
        other => matches!(other, Declaration::Inductive(_)),
    }
}

/// Whether `tree`, which declares `own`, speaks of no value, model or function that the structure defines.
fn is_independent(tree: &(impl Rewrite + Clone), own: &[Symbol], seal: &Seal) -> bool {
    let mentioned = symbols_in(tree);
    let mut logical = seal
        .demands
        .iter()
        .filter(|demand| demand.kind != Kind::Type)
        .flat_map(|demand| &demand.symbols);
    logical.all(|symbol| {
        !mentioned.contains(symbol) || own.contains(symbol) || seal.adopted.contains(symbol)
    }) && !mentioned.iter().any(|symbol| seal.substitution.models.contains_key(symbol))
}

/// The names of `scope` that stand for `symbols`, as ghosts: the code does not define them.
fn only(scope: &Scope, symbols: &[Symbol]) -> Scope {
    let among = |value: &Value| value.symbol().is_some_and(|symbol| symbols.contains(symbol));
    let mut kept = Scope::default();
    for symbol in symbols {
        let name = symbol.short_name();
        if let Some(value) =
            scope.logic.get(name).into_iter().flatten().flatten().find(|value| among(value))
        {
            kept.add_logic(name, value.clone());
        }
        if let Some(ty) =
            scope.types.get(name).filter(|ty| ty.as_ref().is_ok_and(|ty| ty.body.is(symbol)))
        {
            kept.add_type(name, ty.clone(), true);
        }
        if scope
            .constructors
            .get(name)
            .into_iter()
            .flatten()
            .any(|constructor| constructor == symbol)
        {
            kept.add_constructor(name, Ok(symbol.clone()), true);
        }
        if scope.fields.get(name).into_iter().flatten().flatten().any(|field| field == symbol) {
            kept.add_field(name, symbol.clone());
            kept.ghosts.fields.push(symbol.clone());
        }
    }
    kept.coercions = scope.coercions.iter().filter(|coercion| among(coercion)).cloned().collect();
    kept
}
