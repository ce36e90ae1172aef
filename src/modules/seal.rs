//! The state of matching a structure against a signature.
//!
//! A structure that is written under its signature is matched as it is read, so that its
//! functions take their contracts from the signature and its invariants can use the signature's
//! logic. Whatever is left is matched at the end.

use super::checker::Checker;
use super::closing::Identity;
use super::findings::Findings;
use super::guards::{Guards, UnguardedFunctor};
use super::meet_values::is_mutable_value;
use super::substitution::{Substitution, symbols_in};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{Binds, Item, ItemKind, Namespace};
use crate::tree::*;
use crate::typing::environment::Frame;
use crate::typing::infer::variable_name;
use crate::typing::scope::{Functor, Module, Names, Scope, Slot, Template, TypeName, split_path};
use crate::typing::store::bound_symbols;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Seal {
    pub template: Arc<Template>,
    pub purpose: Purpose,
    pub site: Span,
    /// The path of the structure, with a final dot.
    pub prefix: String,
    pub substitution: Substitution,
    /// One for each declaration of the template.
    pub demands: Vec<Demand>,
    /// The last demand of each kind and relative path.
    pub by_path: FxHashMap<(Kind, String), usize>,
    /// The pending demands that need not wait for the end.
    early: Vec<usize>,
    /// How many definitions of each path the structure has yet to read.
    pub upcoming: FxHashMap<(Kind, String), usize>,
    /// How many `include`s it has yet to read.
    pub includes: usize,
    /// The logical symbols that the structure leaves as the signature declares them.
    pub adopted: FxHashSet<Symbol>,
    /// The functors that were proved against their declaration as they were read.
    pub functors: Vec<(String, Arc<Functor>)>,
    /// The identity of what met each symbol.
    pub met_by: FxHashMap<Symbol, Identity>,
    /// What implements the symbols that proofs need no counterpart for.
    pub run_time_links: Links,
    /// The abstract types whose invariant would prove anything if the structure's had no value.
    pub must_be_inhabited: Vec<Symbol>,
    /// The immutable abstract types that stand for mutable ones.
    pub hides_state: Vec<Symbol>,
    /// Whether all unverified code is fully read, and its functions neither write nor share state.
    pub is_unverified_code_inert: bool,
    /// The functions that read a mutable global which the signature hides.
    pub reads_hidden_state: Vec<Symbol>,
    pub unguarded: Vec<UnguardedFunctor>,
    pub findings: Findings,
}

pub enum Purpose {
    /// The structure stands behind the signature.
    Implementation,
    /// It is a functor's argument, of which the functor's proofs use these symbols, or all.
    Argument(Option<FxHashSet<Symbol>>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Type,
    Exception,
    Value,
    Logic,
    Fact,
}

pub struct Demand {
    pub declaration: Declaration,
    pub kind: Kind,
    pub symbols: Vec<Symbol>,
    /// The demands whose symbols it mentions.
    pub needs: Vec<usize>,
    /// Whether another demand mentions it.
    pub needed: bool,
    pub state: State,
}

pub enum State {
    Pending,
    Met,
    Failed(Diagnostic),
}

impl Seal {
    pub fn new(
        template: Arc<Template>,
        purpose: Purpose,
        prefix: String,
        site: Span,
        catalog: &dyn Catalog,
    ) -> Seal {
        let mut guards =
            matches!(purpose, Purpose::Implementation).then(|| Guards::new(&template, catalog));
        let (mut demands, mut by_path, mut owners) =
            (Vec::<Demand>::new(), FxHashMap::default(), FxHashMap::default());
        for (index, declaration) in template.declarations.iter().enumerate() {
            let mut declaration = declaration.clone();
            let guarded = guards.as_mut().map_or(Ok(()), |guards| guards.apply(&mut declaration));
            let (kind, symbols) = (kind_of(&declaration), bound_symbols(&declaration));
            let mut needs: Vec<usize> = symbols_in(&declaration)
                .iter()
                .filter_map(|symbol| owners.get(symbol).copied())
                .collect();
            needs.sort_unstable();
            needs.dedup();
            needs.iter().for_each(|need| demands[*need].needed = true);
            owners.extend(symbols.iter().map(|symbol| (symbol.clone(), index)));
            by_path.extend(
                named(&declaration)
                    .into_iter()
                    .map(|symbol| ((kind, template.relative(&symbol.path).to_owned()), index)),
            );
            let state = guarded.map_or_else(State::Failed, |()| State::Pending);
            demands.push(Demand { declaration, kind, symbols, needs, needed: false, state });
        }
        let mut unguarded = Vec::new();
        let mut must_be_inhabited = Vec::new();
        let guarded = guards.filter(|guards| !guards.is_empty()).map(|mut guards| {
            let mut guarded = (*template).clone();
            guards.apply_inside(&mut guarded.module, &mut unguarded);
            must_be_inhabited = guards.must_be_inhabited();
            Arc::new(guarded)
        });
        let is_early = |demand: &Demand| {
            demand.kind != Kind::Value
                || demand.needed
                || is_mutable_value(&demand.declaration, catalog)
        };
        let early = (0..demands.len()).filter(|index| is_early(&demands[*index])).collect();
        let (substitution, upcoming, includes, adopted, functors, met_by, findings) =
            Default::default();
        Seal {
            template: guarded.unwrap_or(template),
            unguarded,
            purpose,
            site,
            prefix,
            substitution,
            demands,
            by_path,
            early,
            upcoming,
            includes,
            adopted,
            functors,
            met_by,
            must_be_inhabited,
            run_time_links: Vec::new(),
            hides_state: Vec::new(),
            is_unverified_code_inert: true,
            reads_hidden_state: Vec::new(),
            findings,
        }
    }

    pub fn is_implementation(&self) -> bool {
        matches!(self.purpose, Purpose::Implementation)
    }

    /// Whether its users take the structure's exceptions and mutable values to be new. Those who
    /// apply a functor's parameter do, of its result.
    pub fn promises_new(&self) -> bool {
        matches!(self.purpose, Purpose::Implementation | Purpose::Argument(None))
    }

    /// The findings, with `distinguished` also under the signature's names.
    pub fn conclude(self, distinguished: &[Symbol]) -> Findings {
        let is_distinguished = |symbol: &&Symbol| {
            self.substitution.symbols.get(symbol).is_some_and(|own| distinguished.contains(own))
        };
        let shown = self.demands.iter().flat_map(|demand| &demand.symbols).filter(is_distinguished);
        let distinguished = shown.chain(distinguished).cloned().collect();
        Findings { distinguished, implementations: self.implementations(), ..self.findings }
    }

    /// Whether all that a demand mentions has its counterpart.
    pub fn is_ready(&self, index: usize) -> bool {
        let demand = &self.demands[index];
        matches!(demand.state, State::Pending)
            && demand.needs.iter().all(|need| matches!(self.demands[*need].state, State::Met))
    }

    /// Whether a substituted piece of the template mentions nothing that is still to be matched.
    pub fn is_closed(&self, tree: &(impl Rewrite + Clone)) -> bool {
        let mentioned = symbols_in(tree);
        !self
            .demands
            .iter()
            .flat_map(|demand| &demand.symbols)
            .any(|symbol| mentioned.contains(symbol))
    }
}

fn kind_of(declaration: &Declaration) -> Kind {
    match declaration {
        Declaration::Types(_) => Kind::Type,
        Declaration::Exception(_) => Kind::Exception,
        Declaration::Functions { functions, .. }
            if functions.iter().any(|f| matches!(f.role, Role::Logic | Role::Helper)) =>
        {
            Kind::Logic
        }
        Declaration::Inductive(_) => Kind::Logic,
        Declaration::Functions { .. } | Declaration::Iterator(_) => Kind::Value,
        Declaration::Fact(_) => Kind::Fact,
    }
}

/// The symbols by which a structure is asked for a declaration.
pub fn named(declaration: &Declaration) -> Vec<Symbol> {
    match declaration {
        Declaration::Types(types) => types.iter().map(|declared| declared.symbol.clone()).collect(),
        Declaration::Inductive(inductive) => vec![inductive.symbol.clone()],
        other => bound_symbols(other),
    }
}

/// The names that an item defines, as far as its text shows.
fn defined(item: &Item) -> Vec<(Kind, String)> {
    let inline_records = |owner: &str, constructor: &crate::syntax::ast::Constructor| {
        (Kind::Type, format!("{owner}.{}", constructor.name.text))
    };
    match &item.kind {
        ItemKind::Let { bindings, .. } => bindings
            .iter()
            .filter_map(|binding| Some((binding, variable_name(&binding.pattern)?)))
            .flat_map(|(binding, name)| {
                [
                    Some((Kind::Value, name.into())),
                    binding.attributes.logic.then(|| (Kind::Logic, name.into())),
                ]
            })
            .flatten()
            .collect(),
        ItemKind::Value(value) => vec![(Kind::Value, value.name.text.clone())],
        ItemKind::Types { definitions, .. } => definitions
            .iter()
            .map(|definition| (Kind::Type, definition.name.text.clone()))
            .collect(),
        ItemKind::Exception(constructor) => vec![
            (Kind::Exception, constructor.name.text.clone()),
            inline_records("exn", constructor),
        ],
        ItemKind::ExceptionAlias { name, .. } => vec![(Kind::Exception, name.text.clone())],
        ItemKind::Logic(functions) => {
            functions.iter().map(|function| (Kind::Logic, function.name.text.clone())).collect()
        }
        ItemKind::Inductive(inductive) => vec![(Kind::Logic, inductive.name.text.clone())],
        ItemKind::Unsupported { binds: Binds::Names(names), .. } => {
            let values = names.iter().filter(|(space, _)| *space == Namespace::Value);
            values.map(|(_, name)| (Kind::Value, name.clone())).collect()
        }
        _ => Vec::new(),
    }
}

impl Checker<'_> {
    /// The path of `name` in the structure being read, from the top of the sealed one.
    pub(super) fn sealed_path(&self, seal: &Seal, name: &str) -> String {
        format!("{}{name}", self.prefix.strip_prefix(&seal.prefix).unwrap_or(&self.prefix))
    }

    /// The path of a template's symbol from the structure being read.
    pub(super) fn local_path<'p>(&self, seal: &Seal, symbol: &'p Symbol) -> &'p str {
        let path = seal.template.relative(&symbol.path);
        path.strip_prefix(&self.sealed_path(seal, "")).unwrap_or(path)
    }

    /// Runs `read` on a module that the current signature does not describe.
    pub fn unsealed<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let seal = self.seal.take();
        let result = read(self);
        self.seal = seal;
        result
    }

    /// Runs `read` with the seal in hand, if there is one.
    pub(super) fn with_seal<T>(
        &mut self,
        read: impl FnOnce(&mut Self, &mut Seal) -> T,
    ) -> Option<T> {
        let mut seal = self.seal.take()?;
        let result = read(self, &mut seal);
        self.seal = Some(seal);
        Some(result)
    }

    pub fn expect_items(&mut self, items: &[Item]) {
        self.with_seal(|checker, seal| {
            seal.includes +=
                items.iter().filter(|item| matches!(item.kind, ItemKind::Include(_))).count();
            for (kind, name) in items.iter().flat_map(defined) {
                *seal.upcoming.entry((kind, checker.sealed_path(seal, &name))).or_default() += 1;
            }
        });
    }

    pub fn passed(&mut self, item: &Item) {
        self.with_seal(|checker, seal| {
            seal.includes -= usize::from(matches!(item.kind, ItemKind::Include(_)));
            for (kind, name) in defined(item) {
                seal.upcoming
                    .entry((kind, checker.sealed_path(seal, &name)))
                    .and_modify(|count| *count -= 1);
            }
        });
    }

    /// Meets the demands that the structure has settled so far.
    pub fn meet_what_is_ready(&mut self) {
        self.with_seal(|checker, seal| {
            for index in seal.early.clone() {
                if seal.is_ready(index) && checker.is_settled(seal, index) {
                    checker.meet(seal, index, false);
                }
            }
            seal.early.retain(|index| matches!(seal.demands[*index].state, State::Pending));
        });
    }

    /// Whether the structure will not define a demand's names again.
    fn is_settled(&self, seal: &Seal, index: usize) -> bool {
        let (demand, here) = (&seal.demands[index], self.sealed_path(seal, ""));
        named(&demand.declaration).iter().all(|symbol| {
            // A constructor may have the name of an exception that an `include` is yet to give.
            if demand.kind == Kind::Exception && seal.includes > 0 {
                let found = self.counterpart(seal, symbol, |scope| &scope.constructors);
                if matches!(found, Some(Ok(own)) if self.store.exception(&own).is_none()) {
                    return false;
                }
            }
            let path = seal.template.relative(&symbol.path);
            let Some((modules, _)) = path.strip_prefix(&here).map(split_path) else { return false };
            match modules.first() {
                Some(module) => self.own_scopes().any(|scope| scope.modules.contains_key(*module)),
                None => seal
                    .upcoming
                    .get(&(demand.kind, path.to_owned()))
                    .is_none_or(|count| *count == 0),
            }
        })
    }

    pub(super) fn own_scopes(&self) -> impl Iterator<Item = &Scope> {
        self.frames[self.structure_start..].iter().rev().filter_map(|frame| match frame {
            Frame::Own(scope) => Some(scope),
            _ => None,
        })
    }

    /// What the structure has under the name of the template's `symbol`.
    pub(super) fn counterpart<T: Clone>(
        &self,
        seal: &Seal,
        symbol: &Symbol,
        names: fn(&Scope) -> &Names<T>,
    ) -> Option<Slot<T>> {
        fn find<T: Clone>(
            scope: &Scope,
            modules: &[&str],
            name: &str,
            names: fn(&Scope) -> &Names<T>,
        ) -> Option<Slot<T>> {
            let Some((first, rest)) = modules.split_first() else {
                return names(scope).get(name).cloned();
            };
            match scope.modules.get(*first)? {
                Ok(Module::Structure(inner)) => {
                    find(inner, rest, name, names).or(inner.opaque.clone().map(Err))
                }
                Ok(_) => None,
                Err(cause) => Some(Err(cause.clone())),
            }
        }
        let (modules, name) = split_path(self.local_path(seal, symbol));
        let hideable = seal
            .by_path
            .contains_key(&(Kind::Value, seal.template.relative(&symbol.path).to_owned()));
        self.own_scopes().find_map(|scope| {
            find(scope, &modules, name, names).or(scope
                .opaque
                .clone()
                .filter(|_| hideable)
                .map(Err))
        })
    }

    /// As [`Self::counterpart`], for a type. A ghost type does not hide the one that OCaml matches.
    pub(super) fn type_counterpart(&self, seal: &Seal, symbol: &Symbol) -> Option<Slot<TypeName>> {
        let latest = self.counterpart(seal, symbol, |scope| &scope.types)?;
        let (modules, name) = split_path(self.local_path(seal, symbol));
        // An `open` starts a new scope, so the structure itself may have several.
        let scopes: Vec<&Scope> = match modules.is_empty() {
            true => self.own_scopes().collect(),
            false => {
                self.own_scopes().find_map(|scope| scope.descend(&modules)).into_iter().collect()
            }
        };
        let real = scopes.iter().find_map(|it| it.ghosts.types.seen_by_code(&it.types, name));
        let unreadable = || scopes.iter().find_map(|it| it.opaque.clone().map(Err));
        Some(latest.and_then(|latest| real.cloned().or_else(unreadable).unwrap_or(Ok(latest))))
    }

    /// `span` if it is in this unit's files.
    pub(super) fn place(&self, span: Span, site: Span) -> Span {
        if self.sources.contains(&span.source) { span } else { site }
    }
}
