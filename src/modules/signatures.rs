//! Module types, and modules that are only declared.

use super::checker::Checker;
use super::crossings::each_template;
use super::ephemeral::modified_types;
use super::substitution::Substitution;
use super::templates::{Justification, is_specified};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{Constraint, Item, ModuleType, ModuleTypeKind, Name};
use crate::tree::{Declaration, Symbol};
use crate::typing::environment::Frame;
use crate::typing::scope::{Functor, Module, Scope, Slot, Template};
use std::sync::Arc;

impl Checker<'_> {
    pub fn module_type(&mut self, written: &ModuleType) -> Result<Arc<Template>> {
        match &*written.kind {
            ModuleTypeKind::Path(path) => {
                let is_specified = self.environment(false).may_name_specification(path);
                let template = self.environment(false).signature(path);
                self.annotated |= is_specified;
                if is_specified || template.is_ok() {
                    self.unread.mark_read(path);
                }
                let places = template.iter().flat_map(|it| specified_places(it)).map(|(_, it)| it);
                let foreign: Vec<Span> =
                    places.filter(|span| !self.sources.contains(&span.source)).collect();
                self.borrowed.extend((!foreign.is_empty()).then_some((path.span, foreign)));
                template
            }
            ModuleTypeKind::Signature(items) => Ok(self.signature(items)),
            ModuleTypeKind::With(base, constraints) => {
                let base = self.module_type(base)?;
                constraints.iter().try_fold(base, |template, constraint| {
                    self.constrained(&template, constraint, written.span)
                })
            }
            ModuleTypeKind::Functor(name, parameter, body) => {
                let (prefix, signature) =
                    (format!("{}.", name.text), self.parameter_type(parameter));
                let (module, mut declarations) = self.collecting_declarations(&prefix, |checker| {
                    checker.instantiate(&signature, &mut Substitution::default(), parameter.span)
                });
                let body = self
                    .with_module(name, Ok(module.clone()), |checker| checker.module_type(body))?;
                self.mark_compared(&mut declarations);
                let mut functor = Functor::declared(
                    self.run_time_symbol(),
                    Template::new(module, declarations, &prefix, signature.annotated),
                    Arc::unwrap_or_clone(body),
                );
                functor.runs_unread_code = !self.in_library();
                let annotated = functor.is_annotated();
                Ok(Arc::new(Template::new(
                    Module::Functor(Arc::new(functor)),
                    Vec::new(),
                    "",
                    annotated,
                )))
            }
            ModuleTypeKind::Unsupported(construct) => {
                Err(Diagnostic::unsupported(written.span, construct))
            }
        }
    }

    /// A module type that something may have to meet. If it cannot be read, a specification in it
    /// or in one that it names would go unchecked, which is an error at once.
    pub(super) fn promised_type(
        &mut self,
        written: &ModuleType,
        annotated: bool,
    ) -> Slot<Arc<Template>> {
        let (template, specified) =
            self.tracking_annotations(|checker| checker.module_type(written));
        self.owes_proof |= specified && template.is_err();
        template.map_err(|error| self.fail(error, annotated || specified))
    }

    pub fn signature(&mut self, items: &[Item]) -> Arc<Template> {
        let outer = std::mem::replace(&mut self.modified_types, modified_types(items));
        let ((module, mut declarations), annotated) = self.tracking_annotations(|checker| {
            checker.collecting_declarations("", |checker| checker.structure(items))
        });
        self.modified_types = outer;
        self.mark_compared(&mut declarations);
        Arc::new(Template::new(module, declarations, "", annotated))
    }

    /// A parameter whose signature cannot be read is an error only where a contract uses it.
    pub(super) fn parameter_type(&mut self, written: &ModuleType) -> Arc<Template> {
        self.promised_type(written, is_annotated(written)).unwrap_or_else(|cause| {
            Arc::new(Template::new(
                Module::Structure(Arc::new(Scope::unreadable(cause))),
                Vec::new(),
                "",
                false,
            ))
        })
    }

    /// Runs `read` with one more module in scope.
    pub(super) fn with_module<T>(
        &mut self,
        name: &Name,
        module: Slot<Module>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut scope = Scope::default();
        scope.modules.insert(name.text.clone(), module);
        self.frames.push(Frame::Opened(Module::Structure(Arc::new(scope))));
        let result = read(self);
        self.frames.pop();
        result
    }

    /// An implementation need not repeat the contracts of a module type that its interface defines.
    pub fn named_module_type(
        &mut self,
        name: &Name,
        written: &ModuleType,
        annotated: bool,
    ) -> Slot<Arc<Template>> {
        let own = self.promised_type(written, annotated);
        let declared = self.seal.as_ref().filter(|_| !annotated).and_then(|seal| {
            let mut template =
                self.declared_here(seal, |scope| scope.signatures.get(&name.text)?.clone().ok())?;
            // The module types that it names may have specifications of their own.
            let covered = self.origins(&template);
            let is_covered =
                own.iter().flat_map(|own| self.origins(own)).all(|it| covered.contains(&it));
            let shown = Arc::make_mut(&mut template);
            self.substitute_nested(shown, &seal.template, &seal.substitution, seal.site).ok()?;
            Some(template).filter(|it| is_covered && it.annotated && seal.is_closed(it))
        });
        if let (Some(declared), Ok(own)) = (&declared, &own) {
            self.record_shown(&declared.module, &own.module);
        }
        declared.map_or(own, Ok)
    }

    /// As [`specified_places`], where a copy from another unit stands for the places in that unit.
    fn origins(&self, template: &Template) -> Vec<(String, Span)> {
        let mut origins = Vec::new();
        for (path, place) in specified_places(template) {
            let named = self.borrowed.iter().filter(|(name, _)| {
                name.source == place.source && (place.start..place.end).contains(&name.start)
            });
            let mut spans: Vec<Span> = named.flat_map(|(_, spans)| spans).copied().collect();
            spans.extend(spans.is_empty().then_some(place));
            origins.extend(spans.into_iter().map(|span| (path.clone(), span)));
        }
        origins
    }

    pub fn declared_module(&mut self, written: &ModuleType, annotated: bool) -> Slot<Module> {
        let template = self.promised_type(written, annotated)?;
        Ok(self.assume(&template, written.span))
    }

    /// Declares a module that nothing implements.
    pub fn assume(&mut self, template: &Template, site: Span) -> Module {
        let template =
            template.clone().justified_by(Justification::Declared(self.undefined_provenance()));
        let module = self.instantiate(&template, &mut Substitution::default(), site);
        if !self.in_signature() && !self.in_library() {
            self.show_functors(&module, site);
        }
        module
    }

    /// Translates declared functors once, so that their lemmas are proved and their assumptions listed.
    fn show_functors(&mut self, module: &Module, site: Span) {
        match module {
            Module::Functor(functor) if functor.body.annotated => self.hidden("", |checker| {
                let mut substitution = Substitution::default();
                checker.inside(functor.parameter_name(), |checker| {
                    checker.instantiate(&functor.parameter, &mut substitution, site)
                });
                let body = checker.instantiate(&functor.body, &mut substitution, site);
                checker.show_functors(&body, site);
            }),
            Module::Structure(scope) if !scope.library => {
                for (name, module) in scope
                    .modules
                    .iter()
                    .filter_map(|(name, module)| Some((name, module.as_ref().ok()?)))
                {
                    self.inside(name, |checker| checker.show_functors(module, site));
                }
            }
            _ => {}
        }
    }
}

/// The declarations of `template` that have a specification: their paths, and where they stand.
fn specified_places(template: &Template) -> Vec<(String, Span)> {
    let mut places = Vec::new();
    each_template(template, &mut |part| {
        let mut add =
            |symbol: &Symbol, span| places.push((part.relative(&symbol.path).into(), span));
        for declaration in part.declarations.iter().filter(|it| is_specified(it)) {
            declaration.functions().iter().for_each(|it| add(&it.symbol, it.definition.span));
            match declaration {
                Declaration::Types(types) => types.iter().for_each(|it| add(&it.symbol, it.span)),
                Declaration::Fact(fact) => add(&fact.symbol, fact.span),
                Declaration::Iterator(iterator) => add(&iterator.symbol, iterator.span),
                _ => {}
            }
        }
    });
    places
}

/// Whether a specification stands in the module type's own text.
pub fn is_annotated(written: &ModuleType) -> bool {
    match &*written.kind {
        ModuleTypeKind::Signature(items) => items.iter().any(|item| item.annotated),
        ModuleTypeKind::Functor(_, parameter, body) => {
            is_annotated(parameter) || is_annotated(body)
        }
        ModuleTypeKind::With(base, constraints) => {
            is_annotated(base) || constraints.iter().any(|c| matches!(c, Constraint::Logic { .. }))
        }
        ModuleTypeKind::Path(_) | ModuleTypeKind::Unsupported(_) => false,
    }
}
