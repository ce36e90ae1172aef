//! Types one unit for an editor's question, against the interfaces that a build has left.

use super::guard::guarded;
use super::in_memory::parse;
use super::installed::Installed;
use super::tracked::{Hash, hash};
use super::{Builder, Memory};
use crate::compile::{
    Belief, Checked, InstalledModule, InstalledPath, Interface, ProjectModule, UnitSource, World,
};
use crate::modules;
use crate::project::{Listing, Meaning, Names};
use crate::syntax::FileKind;
use crate::tree::Catalog;
use crate::typing::cursor::Cursor;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;

/// By unit, each with the hashes of its `.ml` and its `.mli`. No verdict rests on them: they save
/// time, and may be an edit behind what they depend on.
#[derive(Default)]
pub struct Interfaces(FxHashMap<Arc<str>, (Sources, Arc<Interface>)>);

type Sources = [Option<Hash>; 2];

impl Builder {
    pub fn interfaces(&self) -> Interfaces {
        let Memory { interfaces, state, .. } = &self.memory;
        let known = interfaces.iter().filter_map(|(name, interface)| {
            let sources = state.units.get(name)?.sources.each_ref();
            Some((name.clone(), (sources.map(|it| Some(it.as_ref()?.hash)), interface.clone())))
        });
        Interfaces(known.collect())
    }
}

pub struct Inspector<'a> {
    listing: &'a Listing,
    known: &'a Interfaces,
    names: Names,
    installed: Installed,
    /// `None` also while a unit is being typed, which ends a cycle.
    typed: RefCell<FxHashMap<usize, Option<Arc<Interface>>>>,
}

impl<'a> Inspector<'a> {
    pub fn new(listing: &'a Listing, known: &'a Interfaces) -> Inspector<'a> {
        let (installed, typed) = Default::default();
        Inspector { listing, known, names: Names::new(listing), installed, typed }
    }

    /// Fills `cursor` in, then gives `work` the declarations that `unit` can mention.
    pub fn inspect<T>(
        &self,
        unit: usize,
        cursor: &Cursor,
        work: impl FnOnce(&dyn Catalog) -> T,
    ) -> Option<T> {
        self.typed.borrow_mut().insert(unit, None);
        let view = View { project: self, unit, cursor: Some(cursor) };
        let Checked { name, interface, .. } = self.check(&view)?;
        Some(work(&modules::catalog(&view, &name, &interface)))
    }

    /// The project's modules that `unit` names with no path.
    pub fn modules_in_sight(&self, unit: usize) -> impl Iterator<Item = String> {
        let all = self.listing.units.iter().enumerate().filter(move |(other, _)| *other != unit);
        let names = all.map(|(_, other)| other.module_name());
        names.filter(move |name| self.names.visible(unit, name).is_some())
    }

    fn check(&self, view: &View) -> Option<Checked> {
        let listed = &self.listing.units[view.unit];
        let implementation = parse(&listed.implementation, FileKind::Implementation).ok()?;
        let interface = parse(&listed.interface, FileKind::Interface).ok()?;
        let source = UnitSource {
            name: listed.name.clone(),
            implementation: implementation.as_ref(),
            interface: interface.as_ref(),
            opens: self.names.opens(view.unit),
            belief: Belief::None,
        };
        let libraries = self.names.libraries(view.unit);
        guarded(&listed.main, || self.installed.check(listed, libraries, source, view)).ok()
    }

    fn interface(&self, unit: usize) -> Option<Arc<Interface>> {
        if let Some(typed) = self.typed.borrow().get(&unit) {
            return typed.clone();
        }
        self.typed.borrow_mut().insert(unit, None);
        let listed = &self.listing.units[unit];
        let sources = listed.files().map(|file| Some(hash(&file?.read().ok()?)));
        let known = self.known.0.get(&listed.name).filter(|(known, _)| *known == sources);
        let check = || Some(self.check(&View { project: self, unit, cursor: None })?.interface);
        let interface = known.map(|(_, interface)| interface.clone()).or_else(check);
        self.typed.borrow_mut().insert(unit, interface.clone());
        interface
    }
}

/// The project as one unit sees it.
struct View<'a> {
    project: &'a Inspector<'a>,
    unit: usize,
    cursor: Option<&'a Cursor>,
}

impl World for View<'_> {
    fn cursor(&self) -> Option<&Cursor> {
        self.cursor
    }

    fn resolve(&self, path: &[String]) -> Option<ProjectModule> {
        let Inspector { listing, names, installed, .. } = self.project;
        Some(match installed.meaning(names, self.unit, path)? {
            Meaning::Namespace(_) => ProjectModule::Namespace,
            Meaning::Unreadable(reason) => ProjectModule::Unreadable(reason),
            Meaning::Installed(path) => ProjectModule::Installed(path),
            Meaning::Unit(other) if other == self.unit => return None,
            Meaning::Unit(other) => ProjectModule::Unit(listing.units[other].name.clone()),
        })
    }

    fn installed(&self, path: &InstalledPath) -> Option<InstalledModule> {
        self.project.installed.module(path)
    }

    fn interface(&self, unit: &str) -> Option<Arc<Interface>> {
        self.project.interface(self.project.listing.position(unit)?)
    }
}
