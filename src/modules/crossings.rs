//! The places in a signature where a type that hides mutable state may stand.
//!
//! Clients take such a value to be immutable, and copy it freely. The structure takes it to be
//! state with one owner. Both are right as long as verified code holds no way to write a value that
//! a client has. So the value may cross only as an argument that the function does not write, as a
//! result, which `check_boundary` shows to be new, or as the argument of a client's function that
//! can keep nothing of it.

use super::checker::Checker;
use super::guards::UnguardedFunctor;
use super::hidden_state::{every_part, looks_constant};
use super::seal::Seal;
use super::writes::{Overlay, types_inside};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::{Functor, Module, Template};
use crate::typing::store::bound_symbols;

impl Checker<'_> {
    pub(super) fn check_crossings(&self, seal: &Seal, demand: usize) -> Result<()> {
        let catalog = Overlay { template: &seal.template, catalog: &self.store };
        let crossings = Crossings { seal, catalog: &catalog };
        crossings.check(&seal.demands[demand].declaration, Side::Structure)
    }

    /// A functor of the signature has no demand, and its argument is a client.
    pub(super) fn check_crossings_in_functors(&self, seal: &mut Seal) {
        if !seal.is_implementation()
            || (seal.hides_state.is_empty() && seal.reads_hidden_state.is_empty())
        {
            return;
        }
        // One catalog for the types of all its functors, since each may mention the others'.
        let mut all = Template { declarations: Vec::new(), ..(*seal.template).clone() };
        each_template(&seal.template, &mut |it| all.declarations.extend(it.declarations.clone()));
        let catalog = Overlay { template: &all, catalog: &self.store };
        let (crossings, mut refused) = (Crossings { seal, catalog: &catalog }, Vec::new());
        (*seal.template).clone().each_functor(&mut |functor| {
            let mut outcome = Ok(());
            let mut check = |template: &Template, side| {
                let mut declarations = template.declarations.iter();
                outcome =
                    outcome.clone().and(declarations.try_for_each(|it| crossings.check(it, side)));
            };
            each_template(&functor.parameter, &mut |it| check(it, Side::Client));
            check(&functor.body, Side::Structure);
            let Err(error) = outcome else { return };
            let mut symbols = Vec::new();
            functor.body.each_body(&mut |body| {
                symbols.extend(body.declarations.iter().flat_map(bound_symbols));
            });
            refused.push(UnguardedFunctor { symbols, error, specified: functor.is_annotated() });
        });
        seal.unguarded.extend(refused);
    }
}

/// Who implements a declaration.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Structure,
    Client,
}

struct Crossings<'c> {
    seal: &'c Seal,
    catalog: &'c dyn Catalog,
}

impl Crossings<'_> {
    fn check(&self, declaration: &Declaration, side: Side) -> Result<()> {
        match declaration {
            // A type gives no value, and logic does not run.
            Declaration::Types(_) | Declaration::Inductive(_) | Declaration::Fact(_) => Ok(()),
            Declaration::Exception(exception) => {
                let mut payload = exception.payload.iter();
                payload.try_for_each(|ty| self.absent(ty, &exception.symbol, self.seal.site))
            }
            Declaration::Functions { functions, .. } => {
                functions.iter().try_for_each(|function| match function.role {
                    Role::Logic | Role::Helper => Ok(()),
                    Role::Program | Role::Pure | Role::Lemma | Role::Implements(_) => {
                        self.function(function, side)
                    }
                })
            }
            Declaration::Iterator(iterator) => {
                let IteratorDeclaration {
                    symbol,
                    collection,
                    visited,
                    accumulated,
                    result,
                    span,
                    ..
                } = &**iterator;
                let mut passed = vec![visited, accumulated, result];
                passed.extend((!self.is_only_read(&collection.ty)).then_some(collection));
                passed.into_iter().try_for_each(|it| self.absent(&it.ty, symbol, *span))
            }
        }
    }

    fn function(&self, function: &Function, side: Side) -> Result<()> {
        let Function { symbol, definition, .. } = function;
        let Definition { parameters, result, effects, span, .. } = definition;
        let has_no_payload =
            |it: &Symbol| self.catalog.exception(it).is_none_or(|it| it.payload.is_none());
        let is_accounted_for = side == Side::Structure
            || (is_scalar(&result.ty)
                && effects.writes.is_empty()
                && effects.raises.iter().all(has_no_payload));
        for Local { ty, .. } in parameters.iter().chain([result]) {
            if !is_accounted_for || !self.is_only_read(ty) {
                self.absent(ty, symbol, *span)?;
            }
        }
        for place in &effects.writes {
            let written = match &place.root {
                Root::Local(local) => Some(local.ty.clone()),
                Root::Global(it) => {
                    self.catalog.function(it).map(|it| it.definition.result.ty.clone())
                }
            };
            written.iter().try_for_each(|ty| self.absent(ty, symbol, *span))?;
        }
        let takes_state = parameters.iter().any(|it| it.ty.is_mutable(self.catalog));
        match self.seal.reads_hidden_state.first() {
            Some(reader) if side == Side::Client && takes_state => {
                let message = format!(
                    "A functor may give `{}` the mutable global that `{}` reads, which the signature hides.",
                    symbol.short_name(),
                    reader.short_name()
                );
                Err(Diagnostic::new(*span, message).help("Show that global in the signature."))
            }
            _ => Ok(()),
        }
    }

    /// Whether each hidden value in `ty` is plain data, or goes to a function that cannot keep it.
    fn is_only_read(&self, ty: &Type) -> bool {
        let is_free = |ty: &Type| self.hidden_in(ty).is_none();
        is_free(ty)
            || every_part(ty, self.catalog, &|part| match part {
                Type::Int | Type::Bool | Type::Parameter(_) | Type::Tuple(_) => true,
                Type::Arrow(_, _, range) => is_free(part) || is_scalar(last_range(range)),
                Type::Named(symbol, arguments) => {
                    arguments.iter().all(is_free) || self.is_data(symbol, arguments.len())
                }
                Type::Unknown(_) => false,
            })
    }

    /// Whether the type `symbol` is seen to hold its arguments in no function.
    fn is_data(&self, symbol: &Symbol, arity: usize) -> bool {
        let bare = Type::named(symbol, vec![Type::unit(); arity]);
        every_part(&bare, self.catalog, &|part| match part {
            Type::Int | Type::Bool | Type::Parameter(_) | Type::Tuple(_) => true,
            Type::Named(symbol, arguments) => {
                let declared = self.catalog.type_declaration(symbol);
                arguments.is_empty()
                    || matches!(symbol.home, Home::Theory(_))
                    || declared.is_some_and(|it| !matches!(it.body, TypeBody::Abstract(_)))
            }
            Type::Arrow(..) | Type::Unknown(_) => false,
        })
    }

    /// A type that we cannot read has no counterpart, and is immutable to the structure too.
    fn hidden_in(&self, ty: &Type) -> Option<&Symbol> {
        let Seal { hides_state, substitution, .. } = self.seal;
        let mut hidden = hides_state.iter().filter(|it| substitution.types.contains_key(it));
        hidden.find(|it| types_inside(ty, self.catalog).contains(it))
    }

    fn absent(&self, ty: &Type, item: &Symbol, span: Span) -> Result<()> {
        let Some(hidden) = self.hidden_in(ty) else { return Ok(()) };
        let message = format!(
            "Values of `{}` may be shared or written through `{}`, but that type hides mutable state.",
            hidden.short_name(),
            item.short_name()
        );
        let help = "Declare the type `ephemeral`, or give it a `mutable model`.";
        Err(Diagnostic::new(span, message).help(help))
    }
}

fn is_scalar(ty: &Type) -> bool {
    matches!(ty, Type::Int | Type::Bool) || ty.is_unit()
}

fn last_range(ty: &Type) -> &Type {
    if let Type::Arrow(_, _, range) = ty { last_range(range) } else { ty }
}

impl Seal {
    /// Gives the globals that the structure's functors read the names that clients know them by.
    pub(super) fn show_read_globals(&mut self, catalog: &dyn Catalog) {
        let signature = Overlay { template: &self.template, catalog };
        for root in self.findings.effects.values_mut().flat_map(|effects| &mut effects.reads) {
            let Root::Global(global) = root else { continue };
            if let Some((shown, _)) =
                self.substitution.symbols.iter().find(|(_, own)| *own == global)
                && !looks_constant(shown, &signature)
            {
                *global = shown.clone();
            }
        }
    }
}

/// Visits `template`, and the parameters and results of the functors in it.
pub fn each_template(template: &Template, visit: &mut dyn FnMut(&Template)) {
    visit(template);
    let mut pending = vec![&template.module];
    while let Some(module) = pending.pop() {
        match module {
            Module::Structure(scope) => pending.extend(scope.modules.values().flatten()),
            Module::Functor(functor) => {
                let Functor { parameter, body, .. } = &**functor;
                each_template(parameter, visit);
                each_template(body, visit);
            }
            Module::Namespace(_) => {}
        }
    }
}
