//! Finds global declarations, and checks that the current section may mention them.

use super::{Checked, fault, require};
use crate::core::*;
use crate::tree::Entry;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Globals<'a> {
    unit: &'a Unit,
    program: &'a dyn Program,
    /// The unit's own symbols, each with its section and its declaration.
    own: FxHashMap<&'a Symbol, Own<'a>>,
    unit_name: Option<&'a str>,
    /// For each section so far, the one that it follows.
    follows: Vec<Option<usize>>,
    /// For each section so far, whether it assumes something of a functor's parameter.
    assumes: Vec<bool>,
    /// For each section so far, whether the current one may mention it.
    visible: Vec<bool>,
    /// How many declarations have begun.
    reached: usize,
}

struct Own<'a> {
    section: usize,
    rank: usize,
    declaration: &'a Declaration,
}

/// What a call can name.
pub enum Callee<'a> {
    Function(Arc<Function>),
    /// The catalog does not keep the parameters of another unit's predicate.
    Inductive(Option<&'a Inductive>),
}

fn symbols(declaration: &Declaration) -> Vec<&Symbol> {
    match declaration {
        Declaration::Types(types) => types.iter().map(|declared| &declared.symbol).collect(),
        Declaration::Exception(exception) => vec![&exception.symbol],
        Declaration::Functions { functions, .. } => functions.iter().map(|it| &it.symbol).collect(),
        Declaration::Inductive(inductive) => vec![&inductive.symbol],
        Declaration::Fact(fact) => vec![&fact.symbol],
        Declaration::Iterator(iterator) => vec![&iterator.symbol],
    }
}

fn is_assumption(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Fact(fact) => fact.provenance == Provenance::Parameter,
        Declaration::Iterator(iterator) => iterator.provenance == Provenance::Parameter,
        other => {
            other.functions().iter().any(|function| function.provenance == Provenance::Parameter)
        }
    }
}

impl<'a> Globals<'a> {
    pub fn new(unit: &'a Unit, program: &'a dyn Program) -> Self {
        let sections = unit.sections.iter().enumerate();
        let all = sections.flat_map(|(index, it)| it.declarations.iter().map(move |d| (index, d)));
        let (mut own, mut unit_name) = (FxHashMap::default(), None);
        for (rank, (section, declaration)) in all.enumerate() {
            for symbol in symbols(declaration) {
                own.entry(symbol).or_insert(Own { section, rank, declaration });
                if let Home::Section { unit, .. } = &symbol.home {
                    unit_name = Some(&**unit);
                }
            }
        }
        let (follows, assumes, visible) = Default::default();
        Globals { unit, program, own, unit_name, follows, assumes, visible, reached: 0 }
    }

    /// To mention a section is to believe its facts. So a section may mention one that it does not
    /// follow, such as that of `Set.Make (Int)`, only if this brings in no assumption.
    pub fn enter_section(&mut self, index: usize) -> Checked {
        let (earlier, section) = (&self.unit.sections[..index], &self.unit.sections[index]);
        let followed = earlier.iter().rposition(|it| Some(&it.name) == section.follows.as_ref());
        let is_ordered = followed.is_some() == section.follows.is_some();
        require!(is_ordered, "the section `{}` follows no earlier one", section.name);
        self.follows.push(followed);
        self.assumes.push(section.declarations.iter().any(is_assumption));
        self.visible = vec![false; index + 1];
        for own in std::iter::successors(Some(index), |own| self.follows[*own]) {
            self.visible[own] = true;
        }
        for other in 0..index {
            let follows_visible = self.follows[other].is_none_or(|it| self.visible[it]);
            self.visible[other] |= follows_visible && !self.assumes[other];
        }
        Ok(())
    }

    /// Lets what follows mention the next declaration.
    pub fn declare(&mut self, declaration: &Declaration) -> Checked {
        for symbol in symbols(declaration) {
            let is_first = self.own.get(symbol).is_some_and(|own| own.rank == self.reached);
            require!(is_first, "`{}` is declared twice", symbol.path);
        }
        self.reached += 1;
        Ok(())
    }

    /// Checks a mention of `symbol`, and gives its declaration if that is in this unit.
    fn mention(&self, symbol: &Symbol) -> Checked<Option<&'a Declaration>> {
        let path = &symbol.path;
        if let Some(own) = self.own.get(symbol) {
            require!(own.rank < self.reached, "`{path}` is used before its declaration");
            require!(self.visible[own.section], "`{path}` belongs to a hidden section");
            return Ok(Some(own.declaration));
        }
        let is_elsewhere = match &symbol.home {
            Home::Section { unit, .. } => self.unit_name != Some(&**unit),
            Home::Theory(_) | Home::Stdlib => true,
            Home::Nowhere => false,
        };
        require!(is_elsewhere, "`{path}` is not in scope");
        Ok(None)
    }

    pub fn callee(&self, symbol: &Symbol) -> Checked<Callee<'a>> {
        let entry = || self.program.catalog().entry(symbol);
        let found = match self.mention(symbol) {
            Ok(Some(Declaration::Inductive(inductive))) => Some(Callee::Inductive(Some(inductive))),
            Ok(Some(declaration)) => {
                let function = declaration.functions().iter().find(|it| it.symbol == *symbol);
                function.cloned().map(Callee::Function)
            }
            Ok(None) => self.program.function(symbol).map(Callee::Function).or_else(|| {
                matches!(entry(), Some(Entry::Inductive(_))).then_some(Callee::Inductive(None))
            }),
            Err(_) if is_helper(entry()) => None,
            Err(fault) => return Err(fault),
        };
        require!(found.is_some() || !is_helper(entry()), "the helper `{}` is called", symbol.path);
        known(found, "function", symbol)
    }

    pub fn type_declaration(&self, symbol: &Symbol) -> Checked<Arc<TypeDeclaration>> {
        let found = match self.mention(symbol)? {
            Some(Declaration::Types(types)) => {
                types.iter().find(|it| it.symbol == *symbol).cloned()
            }
            Some(_) => None,
            None => self.program.type_declaration(symbol).filter(|it| it.symbol == *symbol),
        };
        known(found, "type", symbol)
    }

    /// For questions about a type that need not be in scope, as it is only part of another.
    pub fn any_type_declaration(&self, symbol: &Symbol) -> Option<Arc<TypeDeclaration>> {
        self.program.type_declaration(symbol)
    }

    pub fn iterator(&self, symbol: &Symbol) -> Checked<Arc<IteratorDeclaration>> {
        let found = match self.mention(symbol)? {
            Some(Declaration::Iterator(iterator)) => Some(iterator.clone()),
            Some(_) => None,
            None => self.program.iterator(symbol),
        };
        known(found, "iterator", symbol)
    }

    pub fn exception(&self, symbol: &Symbol) -> Checked<Arc<Exception>> {
        let found = match self.mention(symbol)? {
            Some(Declaration::Exception(exception)) => Some(exception.clone()),
            Some(_) => None,
            None => self.program.catalog().exception(symbol),
        };
        known(found, "exception", symbol)
    }
}

fn is_helper(entry: Option<Entry>) -> bool {
    match entry {
        Some(Entry::Function(function)) => matches!(function.role, crate::tree::Role::Helper),
        other => matches!(other, Some(Entry::Helpers(_))),
    }
}

fn known<T>(found: Option<T>, kind: &str, symbol: &Symbol) -> Checked<T> {
    found.map_or_else(|| fault(format!("no {kind} `{}` is declared", symbol.path)), Ok)
}
