//! Finds declarations by symbol, in this unit, in other units and in the library.

use super::cursor::Cursor;
use super::library::Library;
use super::scope::{Module, Scope, Unusable};
use super::world::World;
use crate::tree::{Catalog, Declaration, Entry, Home, Role, Symbol, TypeBody};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub type Table = FxHashMap<Symbol, Entry>;

/// What other units see of a unit.
#[derive(Debug)]
pub struct Interface {
    /// Changes whenever what clients see of this unit does, and not for comments or bodies.
    pub fingerprint: [u8; 32],
    pub module: Module,
    pub table: Table,
    /// The globals whose contracts its clients see, and which hold only if their initialisers ran.
    pub must_run: Vec<Symbol>,
    /// The module types (`true`) and functors with a specification that its clients may reach.
    pub specified_names: BTreeSet<(bool, String)>,
    pub refused: FxHashMap<Symbol, Unusable>,
    /// See [`Store::may_hide_function_type`].
    pub hides_function_type: bool,
}

pub struct Store<'w> {
    pub own: Table,
    /// Symbols that helpers may mention, and that verified code must not reach.
    pub refused: FxHashMap<Symbol, Unusable>,
    pub hides_function_type: bool,
    pub unit: Arc<str>,
    pub world: &'w dyn World,
    pub cursor: Option<&'w Cursor>,
    /// Absent while the library itself is read.
    pub library: Option<&'static Library>,
    /// The installed modules that this unit has used or gives contracts to, by their homes.
    pub installed: RefCell<BTreeMap<Arc<str>, Arc<Scope>>>,
    asked: RefCell<FxHashMap<Arc<str>, Option<Arc<Interface>>>>,
}

impl<'w> Store<'w> {
    pub fn new(
        unit: Arc<str>,
        world: &'w dyn World,
        library: Option<&'static Library>,
    ) -> Store<'w> {
        Store {
            own: Table::default(),
            refused: FxHashMap::default(),
            hides_function_type: false,
            unit,
            world,
            cursor: world.cursor(),
            library,
            installed: RefCell::default(),
            asked: RefCell::default(),
        }
    }

    /// For a unit that is already typed.
    pub fn around(
        name: &Arc<str>,
        own: &Arc<Interface>,
        world: &'w dyn World,
        library: &'static Library,
    ) -> Store<'w> {
        let store = Store::new("".into(), world, Some(library));
        store.asked.borrow_mut().insert(name.clone(), Some(own.clone()));
        store
    }

    pub fn interface(&self, unit: &Arc<str>) -> Option<Arc<Interface>> {
        self.asked
            .borrow_mut()
            .entry(unit.clone())
            .or_insert_with(|| self.world.interface(unit))
            .clone()
    }

    /// The interfaces that were asked for, by name.
    pub fn interfaces(&self) -> Vec<(Arc<str>, Arc<Interface>)> {
        let asked = self.asked.borrow();
        let found = asked.iter().filter_map(|(name, it)| Some((name.clone(), it.clone()?)));
        let mut found: Vec<_> = found.collect();
        found.sort_by(|left, right| left.0.cmp(&right.0));
        found
    }

    /// Whether a function type here may be abstract to OCaml, behind a signature that we see through.
    pub fn may_hide_function_type(&self) -> bool {
        self.hides_function_type || self.interfaces().iter().any(|(_, it)| it.hides_function_type)
    }

    pub fn refuse(&mut self, symbol: &Symbol, reason: crate::diagnostic::Diagnostic) {
        self.refused.insert(symbol.clone(), Unusable::Failed(Arc::new(reason)));
    }

    pub fn refusal(&self, symbol: &Symbol) -> Option<Unusable> {
        match &symbol.home {
            Home::Section { unit, .. } if *unit != self.unit && !unit.is_empty() => {
                self.interface(unit)?.refused.get(symbol).cloned()
            }
            _ => self.refused.get(symbol).cloned(),
        }
    }

    pub fn register(&mut self, declaration: &Declaration) {
        for (symbol, entry) in entries(declaration) {
            // The library may link one WhyML symbol under several names and types.
            if !matches!(symbol.home, Home::Theory(_)) || !self.own.contains_key(&symbol) {
                self.own.insert(symbol, entry);
            }
        }
    }
}

impl Catalog for Store<'_> {
    fn entry(&self, symbol: &Symbol) -> Option<Entry> {
        match (&symbol.home, self.library) {
            (Home::Theory(_) | Home::Stdlib, Some(library)) => library.table.get(symbol).cloned(),
            // The library's module types belong to the unit with no name.
            (Home::Section { unit, .. }, Some(library)) if unit.is_empty() => {
                library.table.get(symbol).cloned()
            }
            (Home::Section { unit, .. }, _) if *unit != self.unit => {
                self.interface(unit)?.table.get(symbol).cloned()
            }
            _ => self.own.get(symbol).cloned(),
        }
    }
}

/// Drops the bodies that nothing outside their own translation reads, so that editing one rebuilds
/// no client.
pub fn for_clients(mut table: Table) -> Table {
    for entry in table.values_mut() {
        if let Entry::Function(function) = entry
            && matches!(function.role, Role::Program | Role::Implements(_))
            && !function.definition.parameters.is_empty()
        {
            *function = Arc::new(function.without_body());
        }
    }
    table
}

/// The symbols that a declaration brings, each with what it leads to.
pub fn entries(declaration: &Declaration) -> Vec<(Symbol, Entry)> {
    match declaration {
        Declaration::Types(types) => types
            .iter()
            .flat_map(|declaration| {
                let members: Vec<&Symbol> = match &declaration.body {
                    TypeBody::Abstract(fields) | TypeBody::Record(fields) => {
                        fields.iter().map(|field| &field.symbol).collect()
                    }
                    TypeBody::Variant(constructors) => {
                        constructors.iter().map(|(symbol, _)| symbol).collect()
                    }
                };
                let symbols = std::iter::once(&declaration.symbol).chain(members);
                symbols.map(|symbol| (symbol.clone(), Entry::Type(declaration.clone())))
            })
            .collect(),
        Declaration::Exception(exception) => {
            vec![(exception.symbol.clone(), Entry::Exception(exception.clone()))]
        }
        Declaration::Functions { recursive, functions } => functions
            .iter()
            .map(|function| {
                let entry = match function.role {
                    Role::Helper if *recursive => Entry::Helpers(functions.clone()),
                    _ => Entry::Function(function.clone()),
                };
                (function.symbol.clone(), entry)
            })
            .collect(),
        Declaration::Inductive(inductive) => {
            vec![(inductive.symbol.clone(), Entry::Inductive(inductive.clone()))]
        }
        Declaration::Fact(_) => Vec::new(),
        Declaration::Iterator(iterator) => {
            vec![(iterator.symbol.clone(), Entry::Iterator(iterator.clone()))]
        }
    }
}

/// Every symbol that a declaration binds.
pub fn bound_symbols(declaration: &Declaration) -> Vec<Symbol> {
    let unlisted = match declaration {
        Declaration::Fact(fact) => vec![fact.symbol.clone()],
        Declaration::Inductive(inductive) => {
            inductive.cases.iter().map(|(symbol, _)| symbol.clone()).collect()
        }
        _ => Vec::new(),
    };
    entries(declaration).into_iter().map(|(symbol, _)| symbol).chain(unlisted).collect()
}
