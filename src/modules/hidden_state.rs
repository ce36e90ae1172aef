//! Mutable state behind a signature that does not show it.
//!
//! Verified code never writes such state (see [`super::crossings`]), so it is constant during a
//! call. For a fact about it to outlast a call, it must be *frozen*: no code at all writes it once
//! its module has started. That holds if the only code that ever holds the state is code that we
//! have read, and that neither writes it nor passes it on. Nothing here asks which state a piece of
//! code can reach: one item that is not known to be inert thaws all that the signature hides.

use super::checker::Checker;
use super::crossings::each_template;
use super::seal::{Seal, State};
use super::substitution::{Substitution, symbols_in};
use super::writes::{Overlay, types_inside};
use crate::diagnostic::{self, Diagnostic};
use crate::source::Span;
use crate::tree::*;
use crate::typing::scope::{Module, Unusable};
use crate::typing::store::bound_symbols;
use crate::typing::world::InstalledPath;

/// A name that no program can spell, and so no later item can hide.
const UNREAD_ITEM: &str = "(unread item)";

impl Checker<'_> {
    /// Top-level code that we do not follow may store a function that writes the module's state.
    pub(super) fn note_unread_computation(&mut self, is_unread: bool) {
        self.unread_computations += usize::from(is_unread && !self.in_signature());
        self.startup.skips_code |= is_unread && !self.in_signature();
    }

    /// An item of a signature that has no demand, such as a class, counts as an unreadable value.
    pub(super) fn note_unread_declaration(&mut self, cause: &Unusable) {
        if self.in_signature() {
            self.scope().add_value(UNREAD_ITEM, Err(cause.clone()));
        }
    }

    /// Whether the summary of unverified `code` tells all that happens to the state it holds. The
    /// analysis takes function values, a functor's parameters and values with no contract at their
    /// word, but nothing holds them to it unless a proof uses them.
    pub(super) fn is_fully_read(&self, code: &Function) -> bool {
        let Definition { body, effects, .. } = &code.definition;
        let is_state = |part: &Expr| part.ty.is_mutable(&self.store);
        let has_contract = |symbol: &Symbol| {
            self.store.function(symbol).is_some_and(|callee| {
                callee.definition.contract.written
                    || callee.definition.parameters.is_empty()
                    || !matches!(symbol.home, Home::Section { .. })
            })
        };
        let (mut defined, mut is_read) = (Vec::new(), true);
        body.iter().for_each(|body| {
            body.walk(&mut |part| {
                match &*part.kind {
                    ExprKind::Functions { functions, .. } => {
                        defined.extend(functions.iter().map(|(name, _)| name))
                    }
                    ExprKind::Local(name) if defined.contains(&name) => return,
                    ExprKind::Call(symbol, arguments) => {
                        is_read &=
                            !arguments.iter().chain([part]).any(is_state) || has_contract(symbol)
                    }
                    _ => {}
                }
                is_read &= keeps_state_from_functions(&part.ty, &self.store);
            })
        });
        is_read && !effects.assumes.iter().any(|it| matches!(it, ParameterAssumption::Calls(_)))
    }

    /// Tells clients that no fact about the hidden state lasts, unless it is frozen.
    pub(super) fn find_changing_state(&self, seal: &mut Seal) {
        let is_frozen = seal.is_unverified_code_inert
            && has_only_demands(&seal.template.module)
            && seal.demands.iter().all(|demand| {
                matches!(demand.state, State::Met)
                    && lends_nothing(&demand.declaration, &seal.substitution, &self.store)
            });
        if is_frozen {
            return;
        }
        for symbol in &seal.hides_state {
            let representation = seal.findings.representations.entry(symbol.clone()).or_default();
            add_new(&mut representation.lacks, [Property::Stateless]);
        }
        for symbol in &seal.reads_hidden_state {
            seal.findings.effects.entry(symbol.clone()).or_default().variability.hidden_state =
                true;
        }
    }

    /// A term about a mutable `global` speaks of one moment, but clients would take it to last.
    pub(super) fn refuse_terms_about_hidden_state(
        &mut self,
        seal: &Seal,
        global: &Symbol,
        span: Span,
    ) -> diagnostic::Result<()> {
        let mut is_mentioned = false;
        each_template(&seal.template, &mut |template| {
            let mut others =
                template.declarations.iter().filter(|it| !bound_symbols(it).contains(global));
            is_mentioned |= others.any(|it| symbols_in(it).contains(global));
        });
        let signature = Overlay { template: &seal.template, catalog: &self.store };
        if !is_mentioned || !looks_constant(global, &signature) {
            return Ok(());
        }
        let message = format!(
            "The signature's specifications mention `{}`, whose type hides mutable state.",
            global.short_name()
        );
        let error = Diagnostic::new(span, message).help("Give that type a `mutable model`.");
        self.errors.push(error.clone());
        Err(error)
    }

    /// What is hidden in `function` if it is a global, which terms take to be the same for ever.
    pub(super) fn held_constant(&self, function: &Function) -> Representation {
        let Definition { parameters, result, .. } = &function.definition;
        match parameters.is_empty() && function.role != Role::Logic {
            true => Representation::hidden_in(&result.ty, &self.store),
            false => Representation::default(),
        }
    }

    /// No section declares a helper, but the proofs that copy a global's definition rest on it.
    pub(super) fn assume_constant(&mut self, helper: &Function) {
        let hidden = self.held_constant(helper);
        self.assumed.extend(hidden.assumptions(Property::Stateless));
    }

    pub(super) fn refuse_changing_global(&mut self, global: &Function) {
        if self.held_constant(global).has(Property::Stateless) {
            return;
        }
        let message = format!(
            "The global `{}` has a type that hides mutable state, which code with no contract can change.",
            global.symbol.short_name()
        );
        let help =
            "Give that type a `mutable model`, or give each value of its signature a contract.";
        let error = Diagnostic::new(global.definition.span, message).help(help);
        self.store.refuse(&global.symbol, error);
    }
}

/// Whether `signature` gives `global` an immutable type.
pub fn looks_constant(global: &Symbol, signature: &Overlay) -> bool {
    signature.function(global).is_some_and(|it| !it.definition.result.ty.is_mutable(signature))
}

/// Whether no function of a client can get mutable state through `declaration`. Even a pure one
/// could return it.
fn lends_nothing(declaration: &Declaration, behind: &Substitution, catalog: &dyn Catalog) -> bool {
    let is_kept = |ty: &Type| keeps_state_from_functions(&behind.ty(ty), catalog);
    let is_stateless = |ty: &Type| is_kept(ty) && !behind.ty(ty).is_mutable(catalog);
    match declaration {
        Declaration::Types(_) | Declaration::Inductive(_) | Declaration::Fact(_) => true,
        Declaration::Exception(exception) => exception.payload.iter().all(is_stateless),
        Declaration::Functions { functions, .. } => functions.iter().all(|function| {
            let Definition { parameters, result, .. } = &function.definition;
            function.role == Role::Logic
                || parameters.iter().chain([result]).all(|it| is_kept(&it.ty))
        }),
        Declaration::Iterator(iterator) => {
            is_kept(&iterator.collection.ty)
                && is_stateless(&iterator.visited.ty)
                && is_stateless(&iterator.accumulated.ty)
        }
    }
}

/// Whether no function in a value of type `ty` takes or gives mutable state.
fn keeps_state_from_functions(ty: &Type, catalog: &dyn Catalog) -> bool {
    every_part(ty, catalog, &|part| match part {
        Type::Int | Type::Bool | Type::Parameter(_) | Type::Tuple(_) => true,
        Type::Arrow(_, domain, range) => !domain.is_mutable(catalog) && !range.is_mutable(catalog),
        Type::Named(symbol, arguments) => {
            let hidden = Representation::hidden_in(&Type::named(symbol, []), catalog);
            let holds_state = arguments.iter().any(|it| it.is_mutable(catalog));
            hidden.has(Property::FreeOfFunctions)
                && (hidden.parameters.is_empty() || arguments.is_empty())
                && !(holds_state && part.holds_function(catalog))
        }
        Type::Unknown(_) => false,
    })
}

/// Whether `test` holds throughout `ty`, and throughout the declarations of the types in it.
pub fn every_part(ty: &Type, catalog: &dyn Catalog, test: &dyn Fn(&Type) -> bool) -> bool {
    let passes = |ty: &Type| !ty.any(&mut |part| !test(part));
    let inside = types_inside(ty, catalog);
    let mut declared = inside.iter().filter_map(|symbol| catalog.type_declaration(symbol));
    passes(ty) && declared.all(|it| it.parts().into_iter().all(passes))
}

/// Whether a signature gives its clients no code but what its demands stand for.
fn has_only_demands(module: &Module) -> bool {
    match module {
        Module::Structure(scope) => {
            scope.library
                || (scope.opaque.is_none()
                    && scope.values.values().all(Result::is_ok)
                    && scope.constructors.values().all(Result::is_ok)
                    && scope.modules.values().all(|it| it.as_ref().is_ok_and(has_only_demands)))
        }
        Module::Functor(_) => false,
        Module::Namespace(_) => InstalledPath::of_module(module).is_none(),
    }
}
