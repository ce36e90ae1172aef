//! `with type`, `with module` and `with function` on a signature.

use super::checker::Checker;
use super::comparisons::refuse_comparing_models;
use super::guards::invariants_of;
use super::substitution::Substitution;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast::{Constraint, Name, Path};
use crate::tree::*;
use crate::typing::environment::{usable, written};
use crate::typing::scope::{Module, Scope, Template, TypeName, Unusable};
use std::sync::Arc;

impl Checker<'_> {
    pub(super) fn constrained(
        &mut self,
        template: &Template,
        constraint: &Constraint,
        site: Span,
    ) -> Result<Arc<Template>> {
        let Module::Structure(top) = &template.module else {
            return Err(Diagnostic::new(site, "`with` applies only to a signature."));
        };
        let (mut substitution, mut template) = (Substitution::default(), template.clone());
        let removed = match constraint {
            Constraint::Type { path, parameters, ty, destructive } => {
                let arity = parameters.len() as u32;
                let target = TypeName { arity, body: self.defined_type(parameters, ty, false)? };
                let scope =
                    top.descend(&path.modules.iter().map(String::as_str).collect::<Vec<_>>());
                let declared = usable(
                    scope
                        .and_then(|scope| scope.types.get(&path.name))
                        .ok_or_else(|| absent(path))?
                        .clone(),
                    path,
                )?;
                self.equate(&mut template, &mut substitution, &declared, target, path.span)?;
                destructive.then_some((path, true))
            }
            Constraint::Module { path, target, destructive } => {
                let names: Vec<&str> =
                    path.modules.iter().chain([&path.name]).map(String::as_str).collect();
                let declared = top.descend(&names).ok_or_else(|| absent(path))?;
                let Module::Structure(target) =
                    usable(self.environment(false).module(target), target)?
                else {
                    let construct = "`with module` on anything but a structure";
                    return Err(Diagnostic::unsupported(target.span, construct));
                };
                self.unread.mark_read(path);
                self.record_equated(declared, &target);
                self.equate_modules(
                    &mut template,
                    &mut substitution,
                    declared,
                    &target,
                    path.span,
                )?;
                let mut place = Some(&mut template.module);
                for name in names {
                    place = place.and_then(|module| match module {
                        Module::Structure(scope) => {
                            Arc::make_mut(scope).modules.get_mut(name)?.as_mut().ok()
                        }
                        _ => None,
                    });
                }
                if let Some(Module::Structure(scope)) = place {
                    self.add_names(Arc::make_mut(scope), &target);
                }
                destructive.then_some((path, false))
            }
            Constraint::Logic { name, target } => {
                self.equate_logic(&template, &mut substitution, name, target)?;
                None
            }
        };
        let (mut module, declarations) = self.collecting_declarations("", |checker| {
            checker.instantiate(&template, &mut substitution, site)
        });
        if let (Some((path, is_type)), Module::Structure(scope)) = (removed, &mut module) {
            self.record_removal(path.span);
            match (path.modules.is_empty(), is_type) {
                (true, true) => drop(Arc::make_mut(scope).types.remove(&path.name)),
                (true, false) => drop(Arc::make_mut(scope).modules.remove(&path.name)),
                (false, _) => {
                    return Err(Diagnostic::unsupported(
                        path.span,
                        "`:=` on a name inside a submodule",
                    ));
                }
            }
        }
        Ok(Arc::new(Template::new(module, declarations, "", template.annotated)))
    }

    /// Makes an abstract type of `template` stand for `target`. Its invariant becomes an axiom of
    /// the signature, which whatever meets the signature must prove.
    fn equate(
        &mut self,
        template: &mut Template,
        substitution: &mut Substitution,
        declared: &TypeName,
        target: TypeName,
        span: Span,
    ) -> Result<()> {
        let found = template.declarations.iter().enumerate().find_map(|(index, declaration)| {
            match declaration {
                Declaration::Types(group) => {
                    Some((index, group.iter().find(|own| declared.body.is(&own.symbol))?.clone()))
                }
                _ => None,
            }
        });
        let Some((index, own)) = found.filter(|(_, own)| !substitution.binds(&own.symbol)) else {
            return Ok(());
        };
        if !matches!(own.body, TypeBody::Abstract(_))
            || own.arity != target.arity
            || declared.body != TypeName::nominal(&own.symbol, own.arity).body
        {
            return Err(Diagnostic::unsupported(
                span,
                "`with type` on a type that is not abstract, or with other parameters",
            ));
        }
        self.require_visible_state(&own, &target, span)?;
        self.require_comparable(&own, &target, span)?;
        substitution.types.insert(own.symbol.clone(), (own.clone(), target.clone()));
        substitution.require_small_types(template, span)?;
        let models = self.bind_models(substitution, &own, &target, &[], span)?;
        refuse_comparing_models(&own, &models, span)?;
        if !own.invariants.is_empty() {
            let value = Local::fresh("value", declared.body.clone());
            let holds = Expr::conjunction(invariants_of(&own, &Expr::local(&value, span)), span);
            let (symbol, _) = self.collecting_declarations("", |checker| {
                checker.symbol(&format!("{}_invariant", own.symbol.path))
            });
            let statement = Expr::forall(vec![value], holds);
            let fact = Fact {
                item: own.symbol.path.clone(),
                symbol,
                statement,
                provenance: Provenance::Parameter,
                span,
            };
            template.declarations.insert(index + 1, Declaration::Fact(Arc::new(fact)));
        }
        Ok(())
    }

    fn equate_modules(
        &mut self,
        template: &mut Template,
        substitution: &mut Substitution,
        declared: &Scope,
        target: &Scope,
        span: Span,
    ) -> Result<()> {
        for (name, own) in &declared.types {
            match (own, target.type_for_code(name)) {
                (Ok(own), Some(Ok(target))) => {
                    self.equate(template, substitution, own, target, span)?
                }
                (Ok(own), Some(Err(_)) | None) => equate_with_unreadable(template, own),
                (Err(_), _) => {}
            }
        }
        for name in declared.modules.keys() {
            if let Some((declared, target)) = declared.descend(&[name]).zip(target.descend(&[name]))
            {
                self.equate_modules(template, substitution, declared, target, span)?;
            }
        }
        Ok(())
    }

    /// `with module X = M` gives `X` the signature of `M`: the same types, and values and
    /// exceptions of its own, which have no contract.
    fn add_names(&self, scope: &mut Scope, target: &Scope) {
        for name in target.values.keys() {
            scope.values.entry(name.clone()).or_insert(Err(Unusable::Unspecified));
        }
        for name in target.types.keys() {
            if let Some(ty) = target.type_for_code(name).filter(|_| !scope.types.contains_key(name))
            {
                let is_ghost = target.ghosts.types.seen_by_code(&target.types, name).is_none();
                scope.add_type(name, ty, is_ghost);
            }
        }
        for (name, latest) in &target.constructors {
            let Some(constructor) =
                target.ghosts.constructors.seen_by_code(&target.constructors, name)
            else {
                scope.add_constructor(name, latest.clone(), true);
                continue;
            };
            match constructor {
                Ok(symbol) if self.store.exception(symbol).is_some() => {
                    let own = scope.constructors.get(name).and_then(|own| own.as_ref().ok());
                    if own.is_none_or(|own| self.store.exception(own).is_none()) {
                        scope.constructors.insert(name.clone(), Err(Unusable::Unspecified));
                    }
                }
                _ => drop(scope.constructors.insert(name.clone(), constructor.clone())),
            }
        }
        scope.ghosts.fields.extend(target.ghosts.fields.iter().cloned());
        for (name, fields) in &target.fields {
            let is_model = |field: &Symbol| {
                let owner = self.store.type_declaration(field);
                owner.is_none_or(|owner| matches!(owner.body, TypeBody::Abstract(_)))
            };
            if !fields.as_ref().is_ok_and(|fields| fields.iter().all(is_model)) {
                scope.fields.insert(name.clone(), fields.clone());
            }
        }
        for (name, signature) in &target.signatures {
            scope.signatures.entry(name.clone()).or_insert_with(|| signature.clone());
        }
        for (name, inner) in &target.modules {
            let blank = match inner {
                Ok(Module::Structure(_)) => Ok(Module::Structure(Arc::default())),
                _ => Err(Unusable::Unspecified),
            };
            match (scope.modules.entry(name.clone()).or_insert(blank), inner) {
                (Ok(Module::Structure(own)), Ok(Module::Structure(inner))) => {
                    self.add_names(Arc::make_mut(own), inner)
                }
                (Ok(Module::Structure(own)), Err(cause)) => {
                    Arc::make_mut(own).opaque = Some(cause.clone())
                }
                _ => {}
            }
        }
        scope.opaque = scope.opaque.take().or(target.opaque.clone());
    }

    fn equate_logic(
        &mut self,
        template: &Template,
        substitution: &mut Substitution,
        name: &Name,
        target: &Path,
    ) -> Result<()> {
        let declared =
            template.declarations.iter().rev().find_map(|declaration| match declaration {
                Declaration::Functions { functions, .. } => {
                    functions.iter().find(|f| f.role == Role::Logic && f.symbol.path == name.text)
                }
                _ => None,
            });
        let Some(declared) = declared
            .filter(|f| f.definition.body.is_none() && f.definition.contract.ensures.is_empty())
        else {
            return Err(Diagnostic::new(
                name.span,
                format!("The signature has no undefined logical function `{}`.", name.text),
            ));
        };
        let candidates = self.environment(true).logical(target, None)?;
        let mut fitting = candidates.iter().filter(|candidate| {
            self.forwarding(&candidate.value, &declared.definition, target.span).is_ok()
        });
        let Some(symbol) = fitting
            .find_map(|candidate| self.logical_symbol(&candidate.value, &declared.definition))
        else {
            return Err(Diagnostic::new(
                target.span,
                format!(
                    "`{}` is not a logical function of the type of `{}`.",
                    written(target),
                    name.text
                ),
            ));
        };
        substitution.symbols.insert(declared.symbol.clone(), symbol);
        Ok(())
    }
}

/// The type stays abstract for us, but OCaml lets any code write what is behind it.
fn equate_with_unreadable(template: &mut Template, name: &TypeName) {
    for declaration in &mut template.declarations {
        let Declaration::Types(group) = declaration else { continue };
        for declared in group.iter_mut().filter(|declared| name.body.is(&declared.symbol)) {
            add_new(&mut Arc::make_mut(declared).representation.lacks, [Property::Stateless]);
        }
    }
}

fn absent(path: &Path) -> Diagnostic {
    Diagnostic::new(path.span, format!("The signature has no `{}`.", written(path)))
}
