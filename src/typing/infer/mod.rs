//! Hindley-Milner inference for one item. Code is typed first, then the specifications in it,
//! because what a term means depends on the types that the code has settled.

mod aliases;
mod application;
mod bindings;
mod coercion;
mod contract;
mod data;
mod declared_iterator;
mod destructured;
mod exceptions;
mod expression;
mod functions;
mod generality;
mod generalize;
mod group;
mod inspection;
mod iteration;
mod iterator_definition;
mod locals;
mod narrowed;
mod open_types;
mod overloading;
mod pattern;
mod principal;
mod type_expression;
mod unify;
mod uses;
mod variance;

pub use contract::Naming;
pub use declared_iterator::implementation;
pub use functions::{header_arity, syntactic_arity, variable_name};
pub use group::{Defined, Member};
pub use locals::Meaning;

use super::environment::{Environment, Frame};
use super::store::Store;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Exception, Expr, Local, LocalId, Symbol, Type};
use locals::Locals;
use rustc_hash::FxHashMap;
use unify::Unifier;

/// `'a` is the life of the checker, `'s` that of the syntax tree.
pub struct Infer<'a, 's> {
    store: &'a Store<'a>,
    frames: &'a [Frame],
    pub types: Unifier,
    pub locals: Locals,
    pub in_term: bool,
    /// Ghost code may call any logical function.
    pub in_ghost: bool,
    /// Whether `old` has an entry state to speak of.
    allows_old: bool,
    /// The names of a result or a payload that had another meaning at the entry.
    hidden_at_exit: Vec<String>,
    type_variables: Vec<(String, Type)>,
    /// The type variables that terms have named, and the types that they have quantified over.
    spoken_of: Vec<(Type, Span)>,
    /// In a declaration `'a` is any type; in code, as in OCaml, it is an unknown.
    rigid: bool,
    /// The number of type parameters so far.
    pub generics: u32,
    /// The specifications inside the code, typed once the code is. The key is a local function,
    /// an iteration's visited sequence or a loop's marker.
    deferred: FxHashMap<LocalId, (Locals, Deferred<'s>)>,
    /// The iterations whose consumer is being typed, the innermost last.
    enclosing: Vec<iteration::Level>,
    local_exceptions: Vec<Exception>,
    /// The variables of catch-all handlers, which can only be raised again.
    caught: Vec<Local>,
    /// The `e` of each handler `E x as e`, with the exception and the variable of its payload.
    caught_as: Vec<(Local, Symbol, Option<Local>)>,
    polymorphism: bindings::Polymorphism<'s>,
    principal: principal::Principal,
    /// The types of the values that `;` and loops drop, where nothing had settled them.
    dropped: Vec<Type>,
    /// Whether two types have failed to agree.
    mismatched: bool,
    /// What the values so far have in place of the variables of their types for OCaml.
    narrowed: Vec<Type>,
    /// Tells this item's local exceptions from those of other items.
    pub item_tag: String,
    recorded: uses::Recorded,
    inspection: inspection::Inspection,
}

enum Deferred<'s> {
    Loop(&'s crate::syntax::spec::LoopSpec),
    Iteration(&'s crate::syntax::spec::IterationClause, Vec<iteration::Level>),
    Contract(&'s crate::syntax::spec::Contract, Naming),
}

impl<'a, 's> Infer<'a, 's> {
    pub fn code(store: &'a Store<'a>, frames: &'a [Frame]) -> Self {
        Infer {
            store,
            frames,
            types: Unifier::default(),
            locals: Locals::default(),
            in_term: false,
            in_ghost: false,
            allows_old: false,
            hidden_at_exit: Vec::new(),
            type_variables: Vec::new(),
            spoken_of: Vec::new(),
            rigid: false,
            generics: 0,
            deferred: FxHashMap::default(),
            enclosing: Vec::new(),
            local_exceptions: Vec::new(),
            caught: Vec::new(),
            caught_as: Vec::new(),
            polymorphism: Default::default(),
            principal: Default::default(),
            dropped: Vec::new(),
            mismatched: false,
            narrowed: Vec::new(),
            item_tag: String::new(),
            recorded: Default::default(),
            inspection: Default::default(),
        }
    }

    /// For a `val`, a type or a logical declaration.
    pub fn declaration(store: &'a Store<'a>, frames: &'a [Frame]) -> Self {
        Infer { in_term: true, rigid: true, ..Infer::code(store, frames) }
    }

    fn environment(&self) -> Environment<'a> {
        Environment {
            local: self.locals.opened(),
            frames: self.frames,
            store: self.store,
            in_term: self.in_term,
        }
    }

    /// Runs `read`, and forgets the variables that it binds.
    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.clone();
        let result = read(self);
        self.locals = outer;
        result
    }

    /// Runs `read` on a specification. In code, the type variables that it adds are its own, so
    /// that an invariant cannot settle those of a contract.
    pub fn specification<T>(&mut self, allows_old: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.in_term, self.allows_old);
        (self.in_term, self.allows_old) = (true, allows_old);
        let variables = self.type_variables.len();
        let result = self.scoped(read);
        if !self.rigid {
            self.type_variables.truncate(variables);
        }
        (self.in_term, self.allows_old) = outer;
        result
    }

    /// Runs `read`, and undoes what it learned unless `keep` accepts its result.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> T, keep: fn(&T) -> bool) -> T {
        let snapshot = self.types.table.snapshot();
        let (variables, generics) = (self.type_variables.len(), self.generics);
        let (inspected, spoken) = (self.inspection.ty.clone(), self.spoken_of.len());
        let result = read(self);
        if keep(&result) {
            self.types.table.commit(snapshot);
        } else {
            self.types.table.rollback_to(snapshot);
            self.type_variables.truncate(variables);
            self.spoken_of.truncate(spoken);
            self.generics = generics;
            self.inspection.ty = inspected;
        }
        result
    }

    /// Types an expression that must have type `expected`, through coercions in a term.
    pub fn check(&mut self, expr: &'s ast::Expr, expected: &Type) -> Result<Expr> {
        let typed = self.infer(expr, expected)?;
        self.fit(typed, expected).inspect(|_| self.refine_inspected_type())
    }

    pub fn infer_freely(&mut self, expr: &'s ast::Expr) -> Result<Expr> {
        let unknown = self.types.fresh();
        self.infer(expr, &unknown)
    }

    pub fn formulas(&mut self, terms: &'s [ast::Expr]) -> Result<Vec<Expr>> {
        terms.iter().map(|term| self.check(term, &Type::Bool)).collect()
    }

    pub fn expect(&mut self, actual: &Type, expected: &Type, span: Span) -> Result<()> {
        if self.types.unify(actual, expected) {
            Ok(())
        } else {
            Err(self.mismatch(actual, expected, span))
        }
    }

    fn mismatch(&mut self, actual: &Type, expected: &Type, span: Span) -> Diagnostic {
        self.mismatched = true;
        let unknowns = &mut Vec::new();
        let [actual, expected] =
            [actual, expected].map(|ty| unify::show(&self.types.resolve(ty), unknowns));
        if self.types.overflowed {
            return crate::tree::type_too_large(span);
        }
        Diagnostic::new(
            span,
            format!("This has type `{actual}`, but `{expected}` is expected here."),
        )
    }

    pub fn show(&mut self, ty: &Type) -> String {
        unify::show(&self.types.resolve(ty), &mut Vec::new())
    }

    fn defer(&mut self, anchor: &Local, specification: Deferred<'s>) {
        self.deferred.insert(anchor.id, (self.locals.clone(), specification));
    }
}
