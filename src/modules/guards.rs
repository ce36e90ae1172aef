//! Makes the invariants of a signature's abstract types explicit, for the structure behind it.
//!
//! Clients assume the invariant of every value of such a type. The implementation's type may hold
//! other values, so each function assumes it of what comes in and proves it of what goes out.

use super::substitution::symbols_in;
use super::templates::is_specified;
use super::uniform::Uniformity;
use super::writes::{Overlay, at_every_exit};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::{Functor, Module, Template};
use crate::typing::store::bound_symbols;
use std::sync::Arc;

pub struct Guards<'g> {
    pub(super) catalog: Overlay<'g>,
    /// The abstract types that have invariants, and the template's types that hold them.
    guarded: Vec<Symbol>,
    /// Whether the structure implements the template. Its clients do, if it is a functor's parameter.
    is_implemented: bool,
    /// The types being taken apart, which a recursive one would meet again.
    open: Vec<Symbol>,
    /// Whether a term so far speaks of a guarded value that no caller had to supply.
    pub(super) needs_inhabitants: bool,
    error: Option<Diagnostic>,
}

/// A functor of the signature through which an invariant cannot be followed.
pub struct UnguardedFunctor {
    /// What its result declares.
    pub symbols: Vec<Symbol>,
    pub error: Diagnostic,
    pub specified: bool,
}

impl<'g> Guards<'g> {
    pub fn new(template: &'g Template, catalog: &'g dyn Catalog) -> Guards<'g> {
        Guards::following(Vec::new(), template, catalog, |declared| {
            matches!(declared.body, TypeBody::Abstract(_)) && !declared.invariants.is_empty()
        })
    }

    /// Guards `guarded`, the types of `template` that `is_own` picks, and those that hold either.
    fn following(
        guarded: Vec<Symbol>,
        template: &'g Template,
        catalog: &'g dyn Catalog,
        is_own: fn(&TypeDeclaration) -> bool,
    ) -> Guards<'g> {
        let catalog = Overlay { template, catalog };
        let (open, needs_inhabitants, error) = Default::default();
        let mut guards =
            Guards { catalog, guarded, is_implemented: true, open, needs_inhabitants, error };
        for declaration in &template.declarations {
            let Declaration::Types(group) = declaration else { continue };
            for declared in std::iter::repeat_n(group, group.len()).flatten() {
                if !guards.guarded.contains(&declared.symbol)
                    && (is_own(declared) || declared.parts().iter().any(|ty| guards.concern(ty)))
                {
                    guards.guarded.push(declared.symbol.clone());
                }
            }
        }
        guards
    }

    /// Whether what `function` means depends on all the values of one of its type variables.
    pub fn ranges_over_variables(
        function: &Function,
        template: &Template,
        catalog: &dyn Catalog,
    ) -> bool {
        // No type has the symbol of a function, so it can stand for a new one.
        let guards = Guards::following(vec![function.symbol.clone()], template, catalog, |_| false);
        let instance = vec![Type::named(&function.symbol, []); function.generics as usize];
        !Uniformity::new(&guards).of_function(function, &instance)
    }

    /// The abstract types that must have a value for the declarations so far to be true.
    pub fn must_be_inhabited(&self) -> Vec<Symbol> {
        if self.needs_inhabitants { self.guarded.clone() } else { Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.guarded.is_empty()
    }

    /// Adds the invariants to the functors and module types of `module`, through whose parameters
    /// and results values cross the signature too.
    pub fn apply_inside(&mut self, module: &mut Module, unguarded: &mut Vec<UnguardedFunctor>) {
        match module {
            Module::Structure(scope) if !scope.library => {
                let scope = Arc::make_mut(scope);
                for inner in scope.modules.values_mut().flatten() {
                    self.apply_inside(inner, unguarded);
                }
                for template in scope.signatures.values_mut().flatten() {
                    self.apply_to_all(&mut [(Arc::make_mut(template), false)], &mut Vec::new());
                }
            }
            Module::Functor(functor)
                if symbols_in(functor).iter().any(|symbol| self.guarded.contains(symbol)) =>
            {
                let Functor { parameter, body, .. } = Arc::make_mut(functor);
                let mut errors = Vec::new();
                let own = self.is_implemented;
                self.apply_to_all(&mut [(parameter, !own), (body, own)], &mut errors);
                if let Some(first) = errors.into_iter().min_by_key(|error| !error.specified) {
                    let mut symbols = Vec::new();
                    body.each_body(&mut |inner| {
                        symbols.extend(inner.declarations.iter().flat_map(bound_symbols));
                    });
                    unguarded.push(UnguardedFunctor { symbols, ..first });
                }
            }
            _ => {}
        }
    }

    /// Each of `templates` sees the types of those before it, and says if the structure implements it.
    fn apply_to_all(
        &mut self,
        templates: &mut [(&mut Template, bool)],
        unguarded: &mut Vec<UnguardedFunctor>,
    ) {
        let [(template, by_structure), rest @ ..] = templates else { return };
        let before = template.clone();
        let mut guards = Guards::following(self.guarded.clone(), &before, &self.catalog, |_| false);
        guards.is_implemented = *by_structure;
        for declaration in &mut template.declarations {
            if let Err(error) = guards.apply(declaration) {
                let specified = is_specified(declaration);
                unguarded.push(UnguardedFunctor { symbols: Vec::new(), error, specified });
            }
        }
        guards.apply_inside(&mut template.module, unguarded);
        guards.apply_to_all(rest, unguarded);
        self.needs_inhabitants |= guards.needs_inhabitants;
    }

    pub(super) fn concern(&self, ty: &Type) -> bool {
        ty.any(&mut |part| matches!(part, Type::Named(symbol, _) if self.guarded.contains(symbol)))
    }

    /// Adds the invariants to a declaration.
    pub fn apply(&mut self, declaration: &mut Declaration) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        declaration.rewrite(self);
        match declaration {
            Declaration::Functions { functions, .. } => {
                functions.iter_mut().for_each(|function| self.function(Arc::make_mut(function)))
            }
            Declaration::Iterator(iterator) => {
                let iterator = Arc::make_mut(iterator);
                let holds = self.of_local(&iterator.collection, iterator.span);
                iterator.requires.splice(0..0, holds);
                self.refuse(&iterator.visited.ty, iterator.span);
                self.refuse(&iterator.accumulated.ty, iterator.span);
                iterator.ensures.extend(self.of_local(&iterator.result, iterator.span));
            }
            Declaration::Exception(exception) => {
                exception.payload.iter().for_each(|payload| self.refuse(payload, Span::default()))
            }
            Declaration::Types(types) => {
                types.iter_mut().for_each(|declared| self.models(Arc::make_mut(declared)))
            }
            Declaration::Inductive(_) | Declaration::Fact(_) => {}
        }
        self.error.take().map_or(Ok(()), Err)
    }

    /// Clients take the models of an abstract type to meet the invariants of their own types.
    fn models(&mut self, declared: &mut TypeDeclaration) {
        let TypeDeclaration { body: TypeBody::Abstract(models), invariants, span, .. } = declared
        else {
            return;
        };
        invariants.extend(models.iter().flat_map(|model| self.of_local(&model.local, *span)));
    }

    /// What is said of a logical function holds only of the arguments that clients have.
    fn logical_function(&mut self, definition: &mut Definition) {
        let Definition { parameters, result, contract, body, span, .. } = definition;
        self.refuse(&result.ty, *span);
        if contract.ensures.is_empty() && contract.variant.is_empty() {
            return;
        }
        self.needs_inhabitants |= parameters.iter().any(|it| self.concern(&it.ty));
        if body.is_none() {
            let earlier = self.error.clone();
            let inputs = parameters.iter().flat_map(|it| self.of_local(it, *span));
            contract.requires.splice(0..0, inputs);
            // The structure may prove more than it is asked to.
            if self.is_implemented {
                self.error = earlier;
            }
        }
    }

    fn function(&mut self, function: &mut Function) {
        match function.role {
            Role::Program | Role::Pure => {}
            Role::Logic => return self.logical_function(&mut function.definition),
            _ => return,
        }
        let Definition { parameters, result, contract, effects, span, .. } =
            &mut function.definition;
        let inputs: Vec<Expr> =
            parameters.iter().flat_map(|parameter| self.of_local(parameter, *span)).collect();
        self.needs_inhabitants |= function.role == Role::Pure && !inputs.is_empty();
        let written = parameters.iter().filter(|&parameter| {
            effects.writes.iter().any(|place| place.root == Root::Local(parameter.clone()))
        });
        let restored: Vec<Expr> =
            written.flat_map(|parameter| self.of_local(parameter, *span)).collect();
        let returned = self.of_local(result, *span);
        if parameters.is_empty() && result.ty.is_mutable(&self.catalog) {
            self.refuse(&result.ty, *span);
        }
        contract.requires.splice(0..0, inputs);
        at_every_exit(contract, restored);
        contract.ensures.extend(returned);
    }

    pub(super) fn of_local(&mut self, local: &Local, span: Span) -> Vec<Expr> {
        self.of(&Expr::local(local, span))
    }

    /// What clients assume of `value`.
    fn of(&mut self, value: &Expr) -> Vec<Expr> {
        let span = value.span;
        match &value.ty {
            _ if !self.concern(&value.ty) => Vec::new(),
            Type::Tuple(types) => {
                let parts: Vec<Local> =
                    types.iter().map(|ty| Local::fresh("part", ty.clone())).collect();
                let pattern = Pattern::new(
                    PatternKind::Tuple(parts.iter().map(Pattern::variable).collect()),
                    value.ty.clone(),
                );
                let holds = parts.iter().flat_map(|part| self.of_local(part, span));
                holds.map(|term| term.under(pattern.clone(), value.clone())).collect()
            }
            Type::Named(symbol, arguments)
                if [&*OPTION, &*LIST, &*SEQ, &*SET].contains(&symbol) =>
            {
                let element = Local::fresh("element", arguments[0].clone());
                let variable = Expr::local(&element, span);
                let member = match &symbol.home {
                    Home::Theory(theory) if *symbol != *OPTION => {
                        Expr::theory(theory, "mem", vec![variable, value.clone()], Type::Bool, span)
                    }
                    _ => value.clone().equal(Expr::new(
                        ExprKind::Construct(Symbol::theory("Option", "Some"), vec![variable]),
                        value.ty.clone(),
                        span,
                    )),
                };
                let holds = self.of_local(&element, span).into_iter();
                holds
                    .map(|term| {
                        Expr::forall(
                            vec![element.clone()],
                            Expr { span: term.span, ..member.clone() }
                                .connect(Connective::Implies, term),
                        )
                    })
                    .collect()
            }
            Type::Named(symbol, arguments)
                if !arguments.iter().any(|argument| self.concern(argument)) =>
            {
                let Some(declaration) = self.catalog.type_declaration(symbol) else {
                    return self.refused(span);
                };
                if self.open.contains(symbol) || matches!(declaration.body, TypeBody::Variant(_)) {
                    return self.refused(span);
                }
                self.open.push(symbol.clone());
                let parts = declaration.fields().iter().map(|f| {
                    Expr::new(
                        ExprKind::Field(value.clone(), f.symbol.clone()),
                        f.ty.instantiate(arguments),
                        span,
                    )
                });
                let mut holds: Vec<Expr> = parts.flat_map(|part| self.of(&part)).collect();
                if matches!(declaration.body, TypeBody::Abstract(_)) {
                    let mut own = invariants_of(&declaration, value);
                    own.rewrite(self);
                    holds.extend(own);
                }
                self.open.pop();
                holds
            }
            _ => self.refused(span),
        }
    }

    fn refuse(&mut self, ty: &Type, span: Span) {
        if self.concern(ty) {
            self.refused(span);
        }
    }

    pub(super) fn refused(&mut self, span: Span) -> Vec<Expr> {
        let error = Diagnostic::new(
            span,
            "iterproof cannot follow the invariant of an abstract type to this place.",
        )
        .help(
            "It can in arguments and results, also inside tuples, records, options and lists. \
             Otherwise, state the invariant as a predicate in the contracts.",
        );
        self.error.get_or_insert(error);
        Vec::new()
    }
}

pub fn has_invariant(ty: &Type, catalog: &dyn Catalog) -> bool {
    let Type::Named(symbol, _) = ty else { return false };
    catalog.type_declaration(symbol).is_some_and(|it| !it.invariants.is_empty())
}

/// The invariants of `declaration`, said of `value`. Each keeps its own place.
pub fn invariants_of(declaration: &TypeDeclaration, value: &Expr) -> Vec<Expr> {
    let Type::Named(_, arguments) = &value.ty else { return Vec::new() };
    let part = |field: &Field| {
        Expr::new(
            ExprKind::Field(value.clone(), field.symbol.clone()),
            field.ty.instantiate(arguments),
            value.span,
        )
    };
    let parts: Vec<Expr> = declaration.fields().iter().map(part).collect();
    let replacements: Vec<(&Local, &Expr)> =
        declaration.fields().iter().map(|field| &field.local).zip(&parts).collect();
    let conjuncts = declaration.invariants.iter().flat_map(Expr::conjuncts);
    conjuncts.map(|term| term.transplant(arguments, &replacements, term.span)).collect()
}
