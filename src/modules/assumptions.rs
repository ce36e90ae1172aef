//! Records what a functor's proofs assume of its parameter besides its contracts, and checks that
//! against each argument.
//!
//! A parameter's types and values are labelled with their own symbols. The labels spread through
//! effect summaries and through the representations of abstract types, past any signature. An
//! application replaces them with the [`Findings`] about its argument, in [`Discharge`] alone.

use super::checker::Checker;
use super::findings::Findings;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::tree::ParameterAssumption::{Calls, Deterministic, Gives, Has, Instantiates};
use crate::tree::*;
use crate::typing::scope::{Functor, Template};
use crate::typing::store::bound_symbols;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Makes the uses of a parameter's declaration leave a trace.
pub fn label(declaration: &mut Declaration) {
    let uses = |symbol: &Symbol, generics: u32| {
        let instantiates = |index| Instantiates {
            value: symbol.clone(),
            index,
            given: Representation::default(),
            variables: vec![index],
        };
        (0..generics).map(instantiates).chain([Calls(symbol.clone())]).collect()
    };
    match declaration {
        Declaration::Types(types) => {
            for declared in types.iter_mut().map(Arc::make_mut) {
                declared.representation = Representation::of_parameter(&declared.symbol);
            }
        }
        Declaration::Functions { functions, .. } => {
            let given = functions
                .iter_mut()
                .filter(|it| matches!(it.role, Role::Program | Role::Pure | Role::Logic));
            for Function { symbol, role, generics, definition, .. } in given.map(Arc::make_mut) {
                definition.effects.assumes = uses(symbol, *generics);
                definition.effects.assumes.retain(|it| *role != Role::Logic || it.is_instance());
            }
        }
        Declaration::Iterator(iterator) => {
            let iterator = Arc::make_mut(iterator);
            iterator.effects.assumes = uses(&iterator.symbol, iterator.generics);
        }
        _ => {}
    }
}

/// Labels the results of the functors in a parameter, and makes each assume the worst of what it
/// is given: we know nothing of their bodies.
pub fn label_functors(parameter: &mut Template) {
    parameter.each_functor(&mut |functor| {
        functor.body.declarations.iter_mut().for_each(label);
        let own_types = types_of(&functor.parameter);
        let given =
            own_types.map(|symbol| Gives(symbol.clone(), Representation::of_parameter(symbol)));
        let mut assumed: Vec<_> = given.collect();
        assume_anything(&mut functor.parameter.clone(), &mut assumed);
        add_new(&mut functor.assumptions, assumed);
    });
}

fn assume_anything(template: &mut Template, assumed: &mut Vec<ParameterAssumption>) {
    let mut of_values = |template: &Template| {
        for declaration in &template.declarations {
            let mut labelled = declaration.clone();
            label(&mut labelled);
            for assumption in summaries(&labelled).flat_map(|effects| &effects.assumes) {
                assumed.push(match assumption.clone() {
                    Instantiates { value, index, .. } => {
                        let given = Representation::unknown();
                        Instantiates { value, index, given, variables: Vec::new() }
                    }
                    Calls(value) => Deterministic(Variability::default(), vec![value]),
                    other => other,
                });
            }
        }
    };
    template.each_body(&mut |body| of_values(body));
    template.each_functor(&mut |functor| {
        let taken = types_of(&functor.parameter);
        assumed.extend(taken.map(|symbol| Gives(symbol.clone(), Representation::unknown())));
        for symbol in types_of(&functor.body) {
            assumed.extend(Property::ALL.map(|property| Has(property, symbol.clone())));
        }
        assume_anything(&mut functor.parameter, assumed);
    });
}

fn types_of(template: &Template) -> impl Iterator<Item = &Symbol> {
    let groups = template.declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Types(types) => Some(types),
        _ => None,
    });
    let abstract_types = groups.flatten().filter(|it| matches!(it.body, TypeBody::Abstract(_)));
    abstract_types.map(|declared| &declared.symbol)
}

fn summaries(declaration: &Declaration) -> impl Iterator<Item = &Effects> {
    let iterator = match declaration {
        Declaration::Iterator(iterator) => Some(&iterator.effects),
        _ => None,
    };
    declaration.functions().iter().map(|function| &function.definition.effects).chain(iterator)
}

impl Checker<'_> {
    /// What the proofs from section `first` on assume, with what was noted from position `noted` on.
    pub(super) fn assumptions_since(&self, first: usize, noted: usize) -> Vec<ParameterAssumption> {
        let mut assumed = Vec::new();
        add_new(&mut assumed, self.assumed[noted..].iter().cloned());
        let declarations = self.sections[first..].iter().flat_map(|section| &section.declarations);
        let functions = declarations.flat_map(Declaration::functions);
        for function in functions.filter(|function| function.provenance != Provenance::Parameter) {
            let effects = &function.definition.effects;
            // What depends on a function's own type variables is checked where it is called.
            let lasting = effects.assumes.iter().filter(|assumption| match assumption {
                Instantiates { given, .. } => *given != Representation::default(),
                other => !matches!(other, Calls(_)),
            });
            add_new(&mut assumed, lasting.cloned());
            add_new(&mut assumed, self.determinism(function));
            add_new(&mut assumed, self.held_constant(function).assumptions(Property::Stateless));
        }
        assumed
    }

    /// Notes that proofs count on what `function` does, though no section declares its body.
    pub(super) fn rely_on(&mut self, function: &Function) {
        self.rely_on_calls(function, |_, _| true);
        self.assumed.extend(self.determinism(function));
    }

    pub(super) fn rely_on_calls(&mut self, function: &Function, picks: fn(&Self, &Expr) -> bool) {
        let mut called = Vec::new();
        function.definition.body.iter().for_each(|body| {
            body.walk(&mut |part| match &*part.kind {
                ExprKind::Call(symbol, _) if picks(self, part) => called.push(symbol.clone()),
                ExprKind::Iterate(it) if picks(self, part) => called.push(it.iterator.clone()),
                _ => {}
            })
        });
        self.relied_on.extend(called);
    }

    /// Terms take a pure function, and each function value, to be a function of its arguments.
    fn determinism(&self, function: &Function) -> Vec<ParameterAssumption> {
        let Definition { result, body, effects, .. } = &function.definition;
        let of = |summaries: &[Effects], result: &Type| {
            let walks_table = result.is_mutable(&self.store);
            let mut variability = Variability { walks_table, ..Variability::default() };
            let mut calls = Vec::new();
            for effects in summaries {
                variability = variability.with(effects.variability);
                add_new(&mut calls, called_parameters(effects));
            }
            (!calls.is_empty()).then_some(Deterministic(variability, calls))
        };
        if called_parameters(effects).next().is_none() {
            return Vec::new();
        }
        if matches!(function.role, Role::Pure | Role::Lemma) {
            return of(std::slice::from_ref(effects), &result.ty).into_iter().collect();
        }
        let (mut lambdas, mut local_functions) = (Vec::new(), Vec::new());
        body.iter().for_each(|body| {
            body.walk(&mut |part| match &*part.kind {
                ExprKind::Lambda(_, body) => lambdas.push(body),
                ExprKind::Functions { functions, .. } => {
                    local_functions.extend(functions.iter().map(|(name, _)| name))
                }
                _ => {}
            })
        });
        let assumption = |lambda: &Expr| {
            let mut called = Vec::new();
            lambda.walk(&mut |part| match &*part.kind {
                ExprKind::Call(symbol, arguments) if !arguments.is_empty() => called
                    .extend(self.store.function(symbol).map(|it| it.definition.effects.clone())),
                ExprKind::Iterate(iteration) => called
                    .extend(self.store.iterator(&iteration.iterator).map(|it| it.effects.clone())),
                ExprKind::Local(local) if local_functions.contains(&local) => {
                    called.push(effects.clone())
                }
                _ => {}
            });
            // The library's own variability shows only in the summary of the whole function.
            let variability =
                Variability { physical: false, hidden_state: false, ..effects.variability };
            called.push(Effects { variability, ..Effects::default() });
            of(&called, &lambda.ty)
        };
        lambdas.into_iter().filter_map(assumption).collect()
    }
}

fn called_parameters(effects: &Effects) -> impl Iterator<Item = Symbol> {
    effects.assumes.iter().filter_map(|assumption| match assumption {
        Calls(value) => Some(value.clone()),
        _ => None,
    })
}

/// Checks a functor's assumptions against one argument.
pub struct Discharge<'f> {
    findings: &'f Findings,
    /// What the parameter itself declares. The labels of the functors in it stay, since the
    /// instance may export those functors and apply them again.
    bound: FxHashSet<Symbol>,
    representations: FxHashMap<Symbol, Representation>,
    site: Span,
    error: Option<Diagnostic>,
}

impl Discharge<'_> {
    /// The functor's body as it is for this argument, and what is still assumed of other
    /// parameters: those of the functors around the application, and of those inside the body.
    pub fn apply(
        functor: &Functor,
        findings: &Findings,
        site: Span,
    ) -> Result<(Template, Vec<ParameterAssumption>), Diagnostic> {
        let bound = functor.parameter.declarations.iter().flat_map(bound_symbols).collect();
        let representations = findings.representations.clone();
        let mut this = Discharge { findings, bound, representations, site, error: None };
        for assumption in &functor.assumptions {
            if let Gives(symbol, given) = assumption
                && !this.bound.contains(symbol)
            {
                this.representations.entry(symbol.clone()).or_default().absorb(given);
            }
        }
        let assumes = [functor.assumptions.as_slice(), &findings.assumed].concat();
        let mut whole = Effects { assumes, ..Effects::default() };
        this.summary(&mut whole);
        let mut body = functor.body.clone();
        body.each_body(&mut |body| {
            body.declarations.iter_mut().for_each(|declaration| this.declaration(declaration))
        });
        body.each_functor(&mut |inner| {
            let assumes = std::mem::take(&mut inner.assumptions);
            let mut own = Effects { assumes, ..Effects::default() };
            this.summary(&mut own);
            add_new(&mut inner.assumptions, own.assumes.iter().chain(&whole.assumes).cloned());
            // It may apply a functor of the argument, and so run that one's initialisers.
            add_new(&mut inner.must_run, findings.must_run.iter().cloned());
        });
        this.error.map_or(Ok((body, whole.assumes)), Err)
    }

    fn declaration(&mut self, declaration: &mut Declaration) {
        match declaration {
            Declaration::Types(types) => {
                for declared in types.iter_mut().map(Arc::make_mut) {
                    declared.representation = self.representation(&declared.representation);
                }
            }
            Declaration::Functions { functions, .. } => {
                let labelled =
                    functions.iter_mut().filter(|it| !it.definition.effects.assumes.is_empty());
                labelled.for_each(|it| self.summary(&mut Arc::make_mut(it).definition.effects));
            }
            Declaration::Iterator(iterator) => self.summary(&mut Arc::make_mut(iterator).effects),
            _ => {}
        }
    }

    fn representation(&self, labelled: &Representation) -> Representation {
        let (mut whole, mut next) = (labelled.clone(), 0);
        while let Some(symbol) = whole.parameters.get(next) {
            next += 1;
            if let Some(found) = self.representations.get(symbol) {
                whole.absorb(found);
            }
        }
        whole.parameters.retain(|symbol| !self.bound.contains(symbol));
        whole
    }

    /// Replaces the assumptions of `effects` with what follows from them for this argument.
    fn summary(&mut self, effects: &mut Effects) {
        let (mut pending, mut next) = (std::mem::take(&mut effects.assumes), 0);
        while let Some(assumption) = pending.get(next).cloned() {
            next += 1;
            let kept = match assumption {
                Has(property, symbol) => {
                    let found = self.representation(&Representation::of_parameter(&symbol));
                    if !found.has(property) {
                        self.refuse(lacking(property, &symbol));
                    }
                    found.assumptions(property).collect()
                }
                Gives(symbol, given) => vec![Gives(symbol, self.representation(&given))],
                Calls(value) => {
                    if let Some(found) = self.findings.effects.get(&value) {
                        effects.variability = effects.variability.with(found.variability);
                        add_new(&mut pending, called_parameters(found).map(Calls));
                    }
                    self.unless_bound(&value, Calls(value.clone()))
                }
                Instantiates { value, index, given, variables } => {
                    let given = self.representation(&given);
                    let found = self.findings.effects.get(&value);
                    if found.is_some_and(|found| found.compares.contains(&index)) {
                        if !given.has(Property::Comparable) {
                            self.refuse(compares_polymorphically(&value));
                        }
                        add_new(&mut effects.compares, variables.iter().copied());
                        add_new(&mut pending, given.assumptions(Property::Comparable));
                    }
                    let at = |value: &Symbol, index: u32| Instantiates {
                        value: value.clone(),
                        index,
                        given: given.clone(),
                        variables: variables.clone(),
                    };
                    for inner in found.iter().flat_map(|found| &found.assumes) {
                        if let Instantiates { value, index: inner, variables, .. } = inner
                            && variables.contains(&index)
                        {
                            add_new(&mut pending, [at(value, *inner)]);
                        }
                    }
                    self.unless_bound(&value, at(&value, index))
                }
                Deterministic(variability, calls) => self.deterministic(variability, calls),
            };
            add_new(&mut effects.assumes, kept);
        }
    }

    fn deterministic(
        &mut self,
        variability: Variability,
        calls: Vec<Symbol>,
    ) -> Vec<ParameterAssumption> {
        let assumes = calls.iter().cloned().map(Calls).collect();
        let mut whole = Effects { assumes, ..Effects::default() };
        self.summary(&mut whole);
        let argument_varies = whole.variability != Variability::default();
        whole.variability = whole.variability.with(variability);
        let varies = |value: &&Symbol| {
            self.findings
                .effects
                .get(value)
                .is_some_and(|it| it.variability != Variability::default())
        };
        if let Some(value) = calls.iter().find(varies).or(calls.first())
            && argument_varies
            && !whole.variability.is_deterministic()
        {
            self.refuse(format!(
                "The functor takes `{}` to give equal results on equal arguments, but the one given may not.",
                value.short_name()
            ));
        }
        let calls: Vec<Symbol> = called_parameters(&whole).collect();
        (!calls.is_empty()).then_some(Deterministic(whole.variability, calls)).into_iter().collect()
    }

    fn unless_bound(&self, symbol: &Symbol, kept: ParameterAssumption) -> Vec<ParameterAssumption> {
        if self.bound.contains(symbol) { Vec::new() } else { vec![kept] }
    }

    fn refuse(&mut self, message: String) {
        self.error.get_or_insert(Diagnostic::new(self.site, message).help(
            "The functor was proved once for all arguments. Write its code out for this one.",
        ));
    }
}

fn lacking(property: Property, symbol: &Symbol) -> String {
    let name = symbol.short_name();
    match property {
        Property::Comparable => format!(
            "The functor compares values of `{name}` with `=`, which is not equality on the type given for it."
        ),
        Property::Stateless => format!(
            "The functor keeps a global of type `{name}`, but unverified code can change the values of the type given for it."
        ),
        Property::FreeOfFunctions => format!(
            "The functor takes values of `{name}` to hold no function, but those of the type given for it may."
        ),
    }
}

fn compares_polymorphically(value: &Symbol) -> String {
    format!(
        "The `{}` given to the functor compares its arguments with `=`, which is not equality on a type at which the functor may use it.",
        value.short_name()
    )
}
