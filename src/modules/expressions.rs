//! Module expressions. Modules leave no trace in the typed tree but its sections.

use super::checker::Checker;
use super::findings::Findings;
use super::seal::{Purpose, Seal};
use super::signatures;
use super::substitution::Substitution;
use super::templates::Justification;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{ModuleExpr, ModuleKind, ModuleType};
use crate::tree::ModuleStep;
use crate::typing::environment;
use crate::typing::scope::{Functor, Module, Scope, Slot, Template, Unusable};
use std::sync::Arc;

impl Checker<'_> {
    /// Reads a module. A structure is read under the current seal, if there is one.
    pub fn module(&mut self, written: &ModuleExpr) -> Slot<Module> {
        match &*written.kind {
            ModuleKind::Path(path) => {
                let module = self.environment(false).module(path);
                module.inspect(|_| self.unread.mark_read(path))
            }
            ModuleKind::Structure(items) => Ok(self.structure(items)),
            ModuleKind::Functor(name, parameter, body) => {
                let declared = self.declared_functor();
                let (module, findings) = self.unsealed(|checker| {
                    checker.functor(name, parameter, body, declared.as_deref())
                });
                self.with_seal(|checker, seal| {
                    if let (Some(_), Module::Functor(proved)) = (declared, &module) {
                        seal.functors.push((checker.sealed_path(seal, ""), proved.clone()));
                        seal.findings.absorb(findings);
                    }
                });
                Ok(module)
            }
            ModuleKind::Apply(functor, argument) => self.unsealed(|checker| {
                let functor =
                    checker.module(functor).map_err(|cause| match (cause, &*functor.kind) {
                        (Unusable::Foreign, ModuleKind::Path(path)) => {
                            Unusable::ForeignFunctor(environment::written(path).into())
                        }
                        (cause, _) => cause,
                    });
                let argument = checker.inside("Argument", |checker| checker.module(argument));
                let is_standard = matches!(&argument, Ok(Module::Structure(it)) if it.library);
                checker.note_unread_computation(
                    !is_standard && !matches!(functor, Ok(Module::Functor(_))),
                );
                match functor? {
                    Module::Functor(functor) => checker.apply(&functor, &argument, written.span),
                    Module::Structure(scope) if scope.opaque.is_some() => {
                        Ok(Module::Structure(scope))
                    }
                    _ => Err(checker.fail(
                        Diagnostic::new(written.span, "This module is not a functor."),
                        false,
                    )),
                }
            }),
            ModuleKind::Constraint(body, signature) => self.constrained_module(body, signature),
            ModuleKind::Unsupported(construct) => {
                self.note_unread_computation(true);
                Err(Unusable::Failed(Arc::new(Diagnostic::unsupported(written.span, construct))))
            }
        }
    }

    fn constrained_module(&mut self, body: &ModuleExpr, signature: &ModuleType) -> Slot<Module> {
        match self.promised_type(signature, signatures::is_annotated(signature)) {
            // A signature with no specification only hides names.
            Ok(template)
                if !template.annotated && matches!(template.module, Module::Structure(_)) =>
            {
                let module = self.module(body);
                let module = self.restricted(module, &template.module);
                module.inspect(|module| self.record_shown(module, &template.module))
            }
            Ok(template) => Ok(self
                .unsealed(|checker| {
                    checker.sealed(template, signature.span, |checker| checker.module(body))
                })
                .0),
            Err(cause) => {
                drop(self.unsealed(|checker| checker.module(body)));
                Err(cause)
            }
        }
    }

    /// Proves what `read` defines against `template`, and declares what clients see of it.
    pub fn sealed(
        &mut self,
        template: Arc<Template>,
        site: Span,
        read: impl FnOnce(&mut Self) -> Slot<Module>,
    ) -> (Module, Findings) {
        self.owes_proof |= template.annotated;
        let mut findings = self.hidden("_implementation", |checker| {
            checker.seal = Some(Seal::new(
                template.clone(),
                Purpose::Implementation,
                checker.prefix.clone(),
                site,
                &checker.store,
            ));
            let first = checker.distinguished.len();
            let unread = checker.unread_computations;
            let module = read(checker);
            let seal = checker.seal.take().map(|mut seal| {
                seal.is_unverified_code_inert &= checker.unread_computations == unread;
                checker.close(seal, &module)
            });
            seal.map(|seal| seal.conclude(&checker.distinguished[first..])).unwrap_or_default()
        });
        let view =
            findings.applied_to(Arc::unwrap_or_clone(template)).justified_by(Justification::Sealed);
        let mut substitution =
            Substitution { symbols: findings.shared.clone(), ..Substitution::default() };
        let module = self.instantiate(&view, &mut substitution, site);
        let own = std::mem::replace(&mut findings.implementations, substitution.links());
        let links = own.into_iter().filter_map(|(declared, own)| {
            let shown =
                substitution.symbols.get(&declared).or(substitution.functors.get(&declared));
            Some((shown?.clone(), own))
        });
        self.record(ModuleStep::Link(links.collect()));
        (module, findings)
    }

    /// What the current signature declares in the structure being read.
    pub(super) fn declared_here<T>(
        &self,
        seal: &Seal,
        find: impl FnOnce(&Scope) -> Option<T>,
    ) -> Option<T> {
        let Module::Structure(top) = &seal.template.module else { return None };
        find(top.descend(&self.sealed_path(seal, "").split_terminator('.').collect::<Vec<_>>())?)
    }

    /// The current signature's declaration of the functor being read, if it can be stated yet.
    fn declared_functor(&self) -> Option<Arc<Functor>> {
        let seal = self.seal.as_ref()?;
        let path = self.sealed_path(seal, "");
        let declared = path.split_terminator('.').try_fold(
            &seal.template.module,
            |module, name| match module {
                Module::Structure(scope) => scope.modules.get(name)?.as_ref().ok(),
                _ => None,
            },
        );
        let Module::Functor(mut functor) = declared?.clone() else { return None };
        let own = Arc::make_mut(&mut functor);
        self.substitute_nested(own, &seal.template, &seal.substitution, seal.site).ok()?;
        seal.is_closed(&functor).then_some(functor)
    }
}
