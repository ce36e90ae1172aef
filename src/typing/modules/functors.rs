//! Defines, applies and matches functors.
//!
//! A functor is proved once, for any argument that meets its parameter. An application proves that
//! its argument does, and declares a copy of the functor's contracts about that argument.

use super::findings::Findings;
use super::seal::{Purpose, Seal};
use super::signatures::restricted;
use super::substitution::{Substitution, symbols_in};
use super::templates::Belief;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{ModuleExpr, ModuleType, Name};
use crate::tree::*;
use crate::typing::checker::Checker;
use crate::typing::scope::{Functor, Module, Poison, Scope, Slot, Template};
use crate::typing::store::bound_symbols;
use rustc_hash::FxHashSet;
use std::sync::Arc;

impl Functor {
    /// `proved` holds the declarations whose proofs may rest on the parameter.
    fn new(parameter: Template, body: Template, proved: Vec<Declaration>) -> Functor {
        let mut uses: Vec<Symbol> = symbols_in(&proved).into_iter().collect();
        uses.sort_by_cached_key(|symbol| (symbol.name.clone(), format!("{:?}", symbol.home)));
        let functions = proved.iter().flat_map(Declaration::functions);
        let compares = functions
            .flat_map(|function| function.definition.effects.compares_abstract.clone())
            .collect();
        Functor { parameter, body, uses, compares }
    }

    /// A functor that is only declared may use all of its parameter.
    pub fn declared(parameter: Template, body: Template) -> Functor {
        let proved = [parameter.declarations.as_slice(), &body.declarations].concat();
        Functor::new(parameter, body, proved)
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
        let first = self.sections.len();
        let (parameter, body, findings) = self.hidden("", |checker| {
            let mut renaming = Substitution::default();
            let signature = declared.map_or(&*written, |declared| &declared.parameter);
            let argument = checker.inside(&name.text, |checker| {
                checker.instantiate(signature, &mut renaming, parameter.span)
            });
            let prefix = format!("{}{}.", checker.prefix, name.text);
            let assumed = Template::new(
                argument.clone(),
                std::mem::take(&mut checker.chain.declared),
                &prefix,
                signature.annotated,
            );
            let mut visible = Ok(argument);
            if declared.is_some() && written.annotated {
                let purpose = Purpose::Argument(Some(FxHashSet::default()));
                checker.inside(&name.text, |checker| {
                    checker.meet_all(&visible, written.clone(), purpose, parameter.span)
                });
            } else if declared.is_some() {
                visible = restricted(visible, &written.module);
            }
            let ((module, mut findings), annotated) = checker.noting(|checker| {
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
            findings.undo(&renaming);
            let module = module
                .unwrap_or_else(|poison| Module::Structure(Arc::new(Scope::unreadable(poison))));
            let annotated = annotated || declared.is_some_and(|declared| declared.body.annotated);
            let body = Template::new(
                module,
                std::mem::take(&mut checker.chain.declared),
                &checker.prefix,
                annotated,
            );
            (assumed, body.believed(Belief::Instance), findings)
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
        (Module::Functor(Arc::new(Functor::new(parameter, body, proved))), findings)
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
        if functor.is_annotated() {
            self.annotated = true;
            return self.instance(functor, argument, site);
        }
        // `Set.Make (X)` is everyday OCaml: it costs no goal and no error until a contract reaches it.
        self.end_section();
        let (first, errors) = (self.sections.len(), self.errors.len());
        let (module, declared) = self.hidden("", |checker| {
            (checker.instance(functor, argument, site), std::mem::take(&mut checker.chain.declared))
        });
        self.optional.push((first..self.sections.len(), site));
        self.chain.declared.extend(declared);
        match self.errors.split_off(errors).into_iter().next() {
            Some(error) => Err(self.fail(error, false)),
            None => module,
        }
    }

    fn instance(&mut self, functor: &Functor, argument: &Slot<Module>, site: Span) -> Slot<Module> {
        let (errors, purpose) =
            (self.errors.len(), Purpose::Argument(Some(functor.uses.iter().cloned().collect())));
        let parameter = Arc::new(functor.parameter.clone());
        let Seal { mut substitution, findings, .. } = self
            .inside(functor.parameter_name(), |checker| {
                checker.meet_all(argument, parameter, purpose, site)
            });
        if let Some(symbol) =
            functor.compares.iter().find(|symbol| findings.incomparable.contains(symbol))
        {
            let message = format!(
                "The functor compares values of `{}` with `=`, which is not equality on the type given for it.",
                symbol.short_name()
            );
            self.errors.push(Diagnostic::new(site, message));
        }
        if self.errors.len() > errors {
            return Err(Poison::Reported);
        }
        // Only helpers can mention what the argument lacks, and they are refused where they are used.
        for declaration in &functor.parameter.declarations {
            let Some(poison) =
                bound_symbols(declaration).iter().find_map(|symbol| findings.unusable.get(symbol))
            else {
                continue;
            };
            if declaration.functions().is_empty() {
                return Err(poison.clone());
            }
            for symbol in bound_symbols(declaration) {
                let fresh = self.symbol(&symbol.path);
                self.store.refused.insert(fresh.clone(), poison.clone());
                substitution.symbols.insert(symbol, fresh);
            }
        }
        Ok(self.instantiate(&functor.body, &mut substitution, site))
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
                                own.modules.get(name).cloned().unwrap_or(Err(Poison::Foreign))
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
                        continue;
                    }
                    let mut functor = Arc::unwrap_or_clone(functor);
                    self.substitute(&mut functor, &seal.substitution, seal.site);
                    let length = self.prefix.len();
                    self.prefix.push_str(&path);
                    let findings =
                        self.hidden("", |checker| checker.meet_functor(&functor, &actual, seal));
                    self.prefix.truncate(length);
                    seal.findings.absorb(findings);
                }
                Module::Namespace(_) => {}
            }
        }
    }

    fn meet_functor(&mut self, declared: &Functor, actual: &Slot<Module>, seal: &Seal) -> Findings {
        let (site, mut renaming) = (seal.site, Substitution::default());
        let argument = self.inside(declared.parameter_name(), |checker| {
            checker.instantiate(&declared.parameter, &mut renaming, site)
        });
        let result = match actual {
            Ok(Module::Functor(actual)) => self.apply(actual, &Ok(argument), site),
            Ok(_) => Err(Poison::Foreign),
            Err(poison) => Err(poison.clone()),
        };
        let mut body = declared.body.clone();
        self.substitute(&mut body, &renaming, site);
        let purpose = if seal.is_implementation() {
            Purpose::Implementation
        } else {
            Purpose::Argument(None)
        };
        let mut findings = self.meet_all(&result, Arc::new(body), purpose, site).findings;
        findings.undo(&renaming);
        findings
    }
}
