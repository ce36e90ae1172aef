//! Reads the items of a structure or a signature, in order.

mod declared;
mod definitions;
mod finishing;
mod logic;
mod type_rules;
mod type_specs;
mod types;

pub use type_rules::mark_mutable;

use super::checker::Checker;
use super::unchecked::is_specified_functor;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Binds, Item, ItemKind, ModuleKind, Namespace, Nature};
use crate::typing::environment::{Frame, written};
use crate::typing::scope::{Module, Scope, Slot, Unusable};
use std::sync::Arc;

impl Checker<'_> {
    /// Reads a structure or signature that starts with the names of `scope`, and returns its exports.
    pub fn structure_from(&mut self, scope: Scope, items: &[Item]) -> Scope {
        let outer = std::mem::replace(&mut self.structure_start, self.frames.len());
        self.frames.push(Frame::Own(scope));
        self.items(items);
        self.record_own_names();
        let mut own = self.frames.drain(self.structure_start..).filter_map(|frame| match frame {
            Frame::Own(scope) => Some(scope),
            _ => None,
        });
        let mut exports = own.next().unwrap_or_default();
        own.for_each(|scope| exports.include(scope));
        self.structure_start = outer;
        exports
    }

    pub fn structure(&mut self, items: &[Item]) -> Module {
        let scope = Scope { library: self.in_library(), ..Scope::default() };
        Module::Structure(Arc::new(self.structure_from(scope, items)))
    }

    pub fn items(&mut self, items: &[Item]) {
        self.expect_items(items);
        for item in items {
            self.meet_what_is_ready();
            self.annotated |= item.annotated && !self.in_library();
            self.item(item);
            self.record_declarations(item);
            self.refuse_unread_specifications(item.span);
            self.passed(item);
        }
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Let { recursive, bindings } => self.definitions(*recursive, bindings),
            ItemKind::Value(value) => self.declared_value(value, item.annotated),
            ItemKind::Types { recursive, definitions } => {
                self.types(*recursive, definitions, item.annotated);
                self.record_private_types(definitions);
            }
            ItemKind::Exception(constructor) => self.exception(constructor),
            ItemKind::ExceptionAlias { name, target } => {
                let symbol = self.environment(false).constructor(target);
                let symbol = symbol.map_err(|error| self.fail(error, false));
                self.scope().add_constructor(&name.text, symbol, false);
            }
            ItemKind::Logic(functions) => self.logic_functions(functions),
            ItemKind::Inductive(inductive) => self.inductive(inductive),
            ItemKind::Fact { lemma, name, statement } => self.fact(*lemma, name, statement),
            ItemKind::Module { name, body } => {
                let module = self.inside(&name.text, |checker| checker.module(body));
                self.define_module(&name.text, module);
            }
            ItemKind::ModuleDeclaration { name, signature } => {
                let module = self.inside(&name.text, |checker| {
                    checker.declared_module(signature, item.annotated)
                });
                self.define_module(&name.text, module);
            }
            ItemKind::ModuleType { name, definition } => {
                let template = self.named_module_type(name, definition, item.annotated);
                if template.as_ref().is_ok_and(|template| template.annotated) {
                    self.unread.add_specified(true, &name.text);
                }
                self.scope().signatures.insert(name.text.clone(), template);
            }
            ItemKind::Open(module) => {
                let name = match &*module.kind {
                    ModuleKind::Path(path) => written(path),
                    _ => "…".into(),
                };
                let module = self.unsealed(|checker| checker.module(module));
                self.frames.push(Frame::open(module, &name));
            }
            ItemKind::Include(module) => {
                let module = self.unsealed(|checker| checker.module(module));
                self.include(module);
            }
            ItemKind::IncludeSignature(signature) => {
                let module = self.declared_module(signature, item.annotated);
                self.include(module);
            }
            ItemKind::LogicOpen(path) => match self.environment(true).module(path) {
                Ok(Module::Structure(scope)) => self.frames.push(Frame::LogicOpened(scope)),
                _ => self.errors.push(Diagnostic::new(
                    path.span,
                    format!("The structure `{}` is not defined here.", written(path)),
                )),
            },
            ItemKind::Unsupported { construct, binds, nature } => {
                let is_local = *nature == Nature::Substitution;
                if is_local {
                    self.frames.push(Frame::Own(Scope::default()));
                }
                let cause =
                    Unusable::Failed(Arc::new(Diagnostic::unsupported(item.span, construct)));
                let is_only_types = matches!(binds, Binds::Names(names) if names.iter().all(|(space, _)| {
                    matches!(space, Namespace::Type | Namespace::Field | Namespace::ModuleType)
                }));
                self.note_unread_computation(*nature == Nature::Code);
                if *nature == Nature::Code || !is_only_types {
                    self.note_unread_declaration(&cause);
                }
                match binds {
                    Binds::Names(names) => names
                        .iter()
                        .for_each(|(space, name)| self.mark_unusable(*space, name, &cause)),
                    Binds::Unknown => self
                        .scope()
                        .include(Scope::unreadable(Unusable::Hidden(construct.as_str().into()))),
                }
                if is_local && let Some(Frame::Own(scope)) = self.frames.pop() {
                    self.frames.push(Frame::Opened(Module::Structure(Arc::new(scope))));
                }
            }
        }
    }

    fn define_module(&mut self, name: &str, module: Slot<Module>) {
        if is_specified_functor(&module) {
            self.unread.add_specified(false, name);
        }
        self.scope().add_module(name, module);
    }

    fn include(&mut self, module: Slot<Module>) {
        let mut scope = match module {
            Ok(Module::Structure(scope)) => Arc::unwrap_or_clone(scope),
            Err(cause @ (Unusable::Reported | Unusable::Failed(_))) => Scope::unreadable(cause),
            Err(Unusable::ForeignFunctor(functor)) => {
                Scope::unreadable(Unusable::Hidden(format!("the result of `{functor}`").into()))
            }
            _ => Scope::unreadable(Unusable::Hidden("an included module".into())),
        };
        scope.included = scope.types.keys().chain(scope.signatures.keys()).cloned().collect();
        self.scope().include(scope);
    }

    fn mark_unusable(&mut self, space: Namespace, name: &str, cause: &Unusable) {
        let (scope, cause) = (self.scope(), cause.clone());
        match space {
            Namespace::Value => scope.add_value(name, Err(cause)),
            Namespace::Type => drop(scope.types.insert(name.into(), Err(cause))),
            Namespace::Constructor => drop(scope.constructors.insert(name.into(), Err(cause))),
            Namespace::Field => drop(scope.fields.insert(name.into(), Err(cause))),
            Namespace::Module => drop(scope.modules.insert(name.into(), Err(cause))),
            Namespace::ModuleType => drop(scope.signatures.insert(name.into(), Err(cause))),
        }
    }
}
