//! Defines, applies and matches functors.
//!
//! A functor is proved once, for any argument that meets its parameter. An application proves that
//! its argument does, and declares a copy of the functor's contracts about that argument.

use super::assumptions::Discharge;
use super::checker::Checker;
use super::findings::Findings;
use super::seal::{Purpose, Seal};
use super::substitution::symbols_in;
use super::templates::Justification;
use super::unchecked::asks_specification;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{ModuleExpr, ModuleType, Name};
use crate::tree::*;
use crate::typing::scope::{Functor, Module, Scope, Slot, Template, Unusable};
use crate::typing::store::bound_symbols;
use rustc_hash::FxHashSet;
use std::sync::Arc;

impl Functor {
    /// `proved` holds the declarations whose proofs may rest on the parameter.
    fn new(
        symbol: Symbol,
        parameter: Template,
        body: Template,
        proved: Vec<Declaration>,
    ) -> Functor {
        let mut uses: Vec<Symbol> = symbols_in(&proved).into_iter().collect();
        uses.sort_by_cached_key(|symbol| (symbol.name.clone(), format!("{:?}", symbol.home)));
        let (assumptions, must_run) = Default::default();
        Functor { symbol, parameter, body, uses, assumptions, must_run, runs_unread_code: true }
    }

    /// A functor that is only declared may use all of its parameter.
    pub fn declared(symbol: Symbol, parameter: Template, body: Template) -> Functor {
        let proved = [parameter.declarations.as_slice(), &body.declarations].concat();
        Functor::new(symbol, parameter, body, proved)
    }

    pub fn rest_on(&mut self, symbols: &[Symbol]) {
        for symbol in symbols {
            if !self.uses.contains(symbol) {
                self.uses.push(symbol.clone());
            }
        }
    }

    pub fn is_annotated(&self) -> bool {
        self.parameter.annotated || self.body.annotated
    }

    pub fn parameter_name(&self) -> &str {
        self.parameter.prefix.trim_end_matches('.').rsplit('.').next().unwrap_or_default()
    }
}

impl Checker<'_> {
    /// Defines a functor. With `declared`, it is proved against that, whose contracts it sees.
    pub(super) fn functor(
        &mut self,
        name: &Name,
        parameter: &ModuleType,
        body: &ModuleExpr,
        declared: Option<&Functor>,
    ) -> (Module, Findings) {
        let written = self.parameter_type(parameter);
        let was_in_functor = std::mem::replace(&mut self.in_functor, true);
        self.end_section();
        let (first, first_distinguished) = (self.sections.len(), self.distinguished.len());
        let (noted, first_step) = (self.assumed.len(), self.startup.steps.len());
        let (first_initialiser, first_relied) = (self.must_run.len(), self.relied_on.len());
        let unread = self.unread_computations;
        let (parameter, body, mut findings, renaming) = self.hidden("", |checker| {
            let signature = declared.map_or(&*written, |declared| &declared.parameter);
            let (argument, renaming) =
                checker.inside(&name.text, |checker| checker.parameter(signature, parameter.span));
            let prefix = format!("{}{}.", checker.prefix, name.text);
            let assumed = Template::new(
                argument.clone(),
                std::mem::take(&mut checker.sequence.declared),
                &prefix,
                signature.annotated,
            );
            let mut visible = Ok(argument);
            if declared.is_some() && written.annotated {
                let purpose = Purpose::Argument(Some(FxHashSet::default()));
                let asked = Arc::new(with_lemmas_asked(&written));
                checker.inside(&name.text, |checker| {
                    checker.meet_all(&visible, asked, purpose, parameter.span)
                });
            }
            if declared.is_some() {
                visible = checker.restricted(visible, &written.module);
                visible.iter().for_each(|it| checker.record_shown(it, &written.module));
            }
            checker.record_members(name, &visible);
            let ((module, findings), annotated) = checker.tracking_annotations(|checker| {
                checker.with_module(name, visible, |checker| match declared {
                    None => (checker.module(body), Findings::default()),
                    Some(declared) => {
                        let mut result = declared.body.clone();
                        checker.substitute(&mut result, &renaming, body.span);
                        let (view, findings) =
                            checker.sealed(Arc::new(result), body.span, |checker| {
                                checker.module(body)
                            });
                        (Ok(view), findings)
                    }
                })
            });
            checker.end_section();
            checker.drop_unreached_applications(first);
            let module = module
                .unwrap_or_else(|cause| Module::Structure(Arc::new(Scope::unreadable(cause))));
            let annotated = annotated || declared.is_some_and(|declared| declared.body.annotated);
            let body = Template::new(
                module,
                std::mem::take(&mut checker.sequence.declared),
                &checker.prefix,
                annotated,
            );
            (assumed, body.justified_by(Justification::Instance), findings, renaming)
        });
        self.in_functor = was_in_functor;
        // Every proof inside counts, also of what the functor does not export.
        let assumed: FxHashSet<Symbol> =
            parameter.declarations.iter().flat_map(bound_symbols).collect();
        let own = |declaration: &&Declaration| {
            !bound_symbols(declaration).iter().any(|symbol| assumed.contains(symbol))
        };
        let proved = self.sections[first..]
            .iter()
            .flat_map(|section| &section.declarations)
            .filter(own)
            .cloned()
            .collect();
        let mut functor = Functor::new(self.run_time_symbol(), parameter, body, proved);
        functor.runs_unread_code = self.unread_computations > unread;
        let declared_as = match declared {
            Some(_) => [renaming.links(), std::mem::take(&mut findings.implementations)].concat(),
            None => Vec::new(),
        };
        self.record_functor(&functor.symbol, declared_as, first_step);
        functor.assumptions = self.assumptions_since(first, noted);
        add_new(&mut findings.assumed, functor.assumptions.iter().cloned());
        functor.must_run = self.must_run[first_initialiser..].to_vec();
        add_new(&mut findings.must_run, functor.must_run.iter().cloned());
        findings.undo(&renaming);
        functor.rest_on(&self.relied_on[first_relied..]);
        self.distinguish(&functor.uses);
        functor.rest_on(&self.distinguished[first_distinguished..]);
        (Module::Functor(Arc::new(functor)), findings)
    }

    /// Whether `symbol` is an exception or a mutable global, which no second name may stand for.
    fn has_identity(&self, symbol: &Symbol) -> bool {
        match self.store.entry(symbol) {
            Some(Entry::Function(function)) => {
                let Definition { parameters, result, .. } = &function.definition;
                parameters.is_empty() && result.ty.is_mutable(&self.store)
            }
            other => matches!(other, Some(Entry::Exception(_))),
        }
    }

    /// Notes the exceptions and mutable globals among `uses`, and what its functions raise.
    fn distinguish(&mut self, uses: &[Symbol]) {
        for symbol in uses {
            if self.has_identity(symbol) {
                self.distinguished.push(symbol.clone());
            } else if let Some(function) = self.store.function(symbol) {
                let Definition { contract, effects, .. } = &function.definition;
                let listed = contract.raises.iter().map(|raises| &raises.exception);
                self.distinguished.extend(listed.chain(&effects.raises).cloned());
                if !contract.checks.is_empty() {
                    self.distinguished.push(Symbol::theory("Builtin", "Invalid_argument"));
                }
            }
        }
    }

    /// Matches a finished module against a signature.
    fn meet_all(
        &mut self,
        module: &Slot<Module>,
        template: Arc<Template>,
        purpose: Purpose,
        site: Span,
    ) -> Seal {
        let seal = Seal::new(template, purpose, self.prefix.clone(), site, &self.store);
        self.unsealed(|checker| checker.close(seal, module))
    }

    pub(super) fn apply(
        &mut self,
        functor: &Functor,
        argument: &Slot<Module>,
        site: Span,
    ) -> Slot<Module> {
        if let Home::Section { unit, .. } = &functor.symbol.home {
            add_new(&mut self.linked, [unit.clone()]);
        }
        self.note_unread_computation(functor.runs_unread_code);
        // An error that waited could keep a later argument from being checked.
        let is_specified = functor.parameter.annotated
            || asks_specification(&functor.body.module)
            || (argument.as_ref().is_ok_and(asks_specification)
                && has_functor(&functor.parameter.module));
        self.owes_proof |= is_specified;
        if functor.is_annotated() || is_specified {
            self.annotated = true;
            return match is_specified || self.asks_something(functor) {
                true => self.instance(functor, argument, site),
                false => self.deferring_errors(|checker| checker.instance(functor, argument, site)),
            };
        }
        // `Set.Make (X)` is everyday OCaml: it costs no goal and no error until a contract reaches it.
        self.end_section();
        let (first, functor) = (self.sections.len(), &without_assumptions(functor));
        let (module, declared) = self.hidden("", |checker| {
            let module =
                checker.deferring_errors(|checker| checker.instance(functor, argument, site));
            (module, std::mem::take(&mut checker.sequence.declared))
        });
        self.optional.push((first..self.sections.len(), site));
        self.sequence.declared.extend(declared);
        module
    }

    /// Whether a functor's contracts need more of an argument than its types.
    fn asks_something(&self, functor: &Functor) -> bool {
        let Functor { parameter, uses, assumptions, .. } = functor;
        let values =
            parameter.declarations.iter().filter(|it| !matches!(it, Declaration::Types(_)));
        assumptions.iter().any(|it| matches!(it, ParameterAssumption::Has(Property::Comparable, _)))
            || has_functor(&parameter.module)
            || values.flat_map(bound_symbols).any(|symbol| uses.contains(&symbol))
            || symbols_in(&parameter.module).iter().any(|symbol| self.has_identity(symbol))
    }

    /// Runs `read`, whose errors wait until a contract reaches the module.
    fn deferring_errors(&mut self, read: impl FnOnce(&mut Self) -> Slot<Module>) -> Slot<Module> {
        let errors = self.errors.len();
        let module = read(self);
        match self.errors.split_off(errors).into_iter().next() {
            Some(error) => Err(self.fail(error, false)),
            None => module,
        }
    }

    fn instance(&mut self, functor: &Functor, argument: &Slot<Module>, site: Span) -> Slot<Module> {
        let (errors, purpose) =
            (self.errors.len(), Purpose::Argument(Some(functor.uses.iter().cloned().collect())));
        let parameter = Arc::new(functor.parameter.clone());
        let seal = self.inside(functor.parameter_name(), |checker| {
            checker.meet_all(argument, parameter, purpose, site)
        });
        let arguments = seal.implementations();
        let Seal { mut substitution, findings, .. } = seal;
        if self.in_functor {
            let mut uses = functor.uses.clone();
            uses.retain(|symbol| self.has_identity(symbol));
            self.substitute(&mut uses, &substitution, site);
            self.distinguished.extend(uses);
        }
        self.errors.extend(substitution.require_small_types(&functor.body, site).err());
        let discharged = Discharge::apply(functor, &findings, site);
        let discharged = discharged.map_err(|error| self.errors.push(error));
        let Some((body, assumed)) = discharged.ok().filter(|_| self.errors.len() == errors) else {
            return Err(Unusable::Reported);
        };
        self.assumed.extend(assumed);
        self.account_for_application(functor);
        // Only helpers can mention what the argument lacks, and they are refused where they are used.
        for declaration in &functor.parameter.declarations {
            let Some(cause) =
                bound_symbols(declaration).iter().find_map(|symbol| findings.unusable.get(symbol))
            else {
                continue;
            };
            if declaration.functions().is_empty() {
                return Err(cause.clone());
            }
            for symbol in bound_symbols(declaration) {
                let fresh = self.symbol(&symbol.path);
                self.store.refused.insert(fresh.clone(), cause.clone());
                substitution.symbols.insert(symbol, fresh);
            }
        }
        let module = self.instantiate(&body, &mut substitution, site);
        let bound = body.declarations.iter().flat_map(bound_symbols);
        let copies = bound.filter_map(|own| Some((substitution.symbols.get(&own)?.clone(), own)));
        let functors = substitution.functors.iter().map(|(own, copy)| (copy.clone(), own.clone()));
        let results = copies.chain(functors).collect();
        self.record(ModuleStep::Apply { functor: functor.symbol.clone(), arguments, results });
        Ok(module)
    }

    /// Matches the functors of a signature that were not proved as they were read.
    pub(super) fn meet_functors(&mut self, seal: &mut Seal, module: &Slot<Module>) {
        let mut pending = vec![(String::new(), seal.template.module.clone(), module.clone())];
        while let Some((path, declared, actual)) = pending.pop() {
            match declared {
                Module::Structure(scope) => {
                    for (name, inner) in scope
                        .modules
                        .iter()
                        .filter_map(|(name, inner)| Some((name, inner.as_ref().ok()?)))
                    {
                        let own = match &actual {
                            Ok(Module::Structure(own)) => {
                                own.modules.get(name).cloned().unwrap_or(Err(Unusable::Foreign))
                            }
                            other => other.clone(),
                        };
                        pending.push((format!("{path}{name}."), inner.clone(), own));
                    }
                }
                Module::Functor(functor) => {
                    let same = |known: &Arc<Functor>| matches!(&actual, Ok(Module::Functor(own)) if Arc::ptr_eq(own, known));
                    if same(&functor)
                        || seal
                            .functors
                            .iter()
                            .any(|(place, proved)| *place == path && same(proved))
                    {
                        if let Ok(Module::Functor(own)) = &actual {
                            seal.run_time_links.push((functor.symbol.clone(), own.symbol.clone()));
                        }
                        continue;
                    }
                    let mut functor = Arc::unwrap_or_clone(functor);
                    let outcome = self.substitute_nested(
                        &mut functor,
                        &seal.template,
                        &seal.substitution,
                        seal.site,
                    );
                    if let Err(error) = outcome {
                        self.errors.push(error);
                        continue;
                    }
                    let length = self.prefix.len();
                    self.prefix.push_str(&path);
                    let (adapter, first_step) = (self.run_time_symbol(), self.startup.steps.len());
                    let mut findings =
                        self.hidden("", |checker| checker.meet_functor(&functor, &actual, seal));
                    self.record_functor(
                        &adapter,
                        std::mem::take(&mut findings.implementations),
                        first_step,
                    );
                    seal.run_time_links.push((functor.symbol, adapter));
                    self.prefix.truncate(length);
                    seal.findings.absorb(findings);
                }
                Module::Namespace(_) => {}
            }
        }
    }

    fn meet_functor(&mut self, declared: &Functor, actual: &Slot<Module>, seal: &Seal) -> Findings {
        let (site, first, noted) = (seal.site, self.sections.len(), self.assumed.len());
        let (first_initialiser, unread) = (self.must_run.len(), self.unread_computations);
        let (argument, renaming) = self.inside(declared.parameter_name(), |checker| {
            checker.parameter(&declared.parameter, site)
        });
        let mut taken = declared.parameter.declarations.iter().flat_map(bound_symbols);
        if !seal.is_implementation() && taken.any(|symbol| self.has_identity(&symbol)) {
            let construct =
                "a functor that takes an exception or a mutable value, as the argument of another";
            self.errors.push(Diagnostic::unsupported(site, construct));
        }
        let mut body = declared.body.clone();
        self.substitute(&mut body, &renaming, site);
        let purpose = if seal.is_implementation() {
            Purpose::Implementation
        } else {
            Purpose::Argument(None)
        };
        // A sequence of its own tells what the result defines from what its argument does.
        let mut findings = self.hidden("", |checker| {
            let result = match actual {
                Ok(Module::Functor(actual)) => checker.apply(actual, &Ok(argument), site),
                Ok(_) => Err(Unusable::Foreign),
                Err(cause) => Err(cause.clone()),
            };
            let mut seal =
                Seal::new(Arc::new(body), purpose, checker.prefix.clone(), site, &checker.store);
            seal.is_unverified_code_inert &= checker.unread_computations == unread;
            checker.unsealed(|checker| checker.close(seal, &result)).conclude(&[])
        });
        findings.implementations.extend(renaming.links());
        add_new(&mut findings.must_run, self.must_run[first_initialiser..].iter().cloned());
        add_new(&mut findings.assumed, self.assumptions_since(first, noted));
        findings.undo(&renaming);
        findings
    }
}

/// A signature of which no copy is declared proves its lemmas as it does its axioms.
fn with_lemmas_asked(signature: &Template) -> Template {
    let mut asked = signature.clone();
    for declaration in &mut asked.declarations {
        if let Declaration::Fact(fact) = declaration {
            Arc::make_mut(fact).provenance = Provenance::Parameter;
        }
    }
    asked
}

/// The values that a functor with no specification takes from a parameter state no fact, so they
/// can stand in a section that others mention.
fn without_assumptions(functor: &Functor) -> Functor {
    let mut functor = functor.clone();
    for declaration in &mut functor.body.declarations {
        let Declaration::Functions { functions, .. } = declaration else { continue };
        for function in functions.iter_mut().filter(|it| it.provenance == Provenance::Parameter) {
            Arc::make_mut(function).provenance = Provenance::Inherited;
        }
    }
    functor
}

fn has_functor(module: &Module) -> bool {
    match module {
        Module::Structure(scope) => scope.modules.values().flatten().any(has_functor),
        other => matches!(other, Module::Functor(_)),
    }
}
