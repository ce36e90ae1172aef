//! The installed libraries, as one build sees them. A file is read when a unit first needs it.

mod disk;
mod meta;
mod packages;
mod search;

pub use disk::Observations;

use crate::build::locked;
use crate::compile::{self, Belief, Checked, InstalledModule, InstalledPath, UnitSource, World};
use crate::diagnostic::Diagnostic;
use crate::outline::{Reader, UnitName, Units};
use crate::project::{Libraries, Meaning, Names, Trust, Unit, is_standard_module};
use crate::source::Span;
use disk::Disk;
use packages::Packages;
use rustc_hash::FxHashMap;
use std::sync::Mutex;

#[derive(Default)]
pub struct Installed {
    packages: Packages,
    reader: Mutex<Reader>,
    modules: Mutex<FxHashMap<InstalledPath, Option<InstalledModule>>>,
}

impl Installed {
    pub fn disk(&self) -> &Disk {
        &self.packages.disk
    }

    /// What `path` means in `unit`. `None` for a standard module, and for one that is not found.
    pub fn meaning(&self, names: &Names, unit: usize, path: &[String]) -> Option<Meaning> {
        if let Some(own) = names.resolve(unit, path) {
            return Some(own.clone());
        }
        let ([module], libraries) = (path, names.libraries(unit)) else { return None };
        match &self.packages.providers(&libraries.all, module)[..] {
            [first, second, ..] => {
                let reason = format!("the libraries {first} and {second} both have such a module");
                return Some(Meaning::Unreadable(reason.into()));
            }
            [only] if is_standard_module(module) && !self.is_surely_seen(libraries, only) => {
                let reason = format!(
                    "it could be the standard library's or that of {only}, and dune may choose either"
                );
                return Some(Meaning::Unreadable(reason.into()));
            }
            _ => {}
        }
        let found = self.packages.find(&libraries.all, module)?;
        let is_about_it = |&contracts: &usize| {
            let subject = self.packages.find(&names.libraries(contracts).all, module);
            contracts != unit
                && subject.is_some_and(|subject| {
                    subject.module == found.module
                        && self.packages.folder(&subject) == self.packages.folder(&found)
                })
        };
        match names.contracts(module).filter(is_about_it) {
            Some(contracts) => Some(Meaning::Unit(contracts)),
            None if found.standard_name().is_some() => None,
            None => Some(Meaning::Installed(path_of(found))),
        }
    }

    fn is_surely_seen(&self, libraries: &Libraries, library: &String) -> bool {
        let mut required = self.packages.closure(&libraries.sure).into_iter();
        libraries.sure.contains(library)
            || (libraries.is_transitive && required.any(|(name, _)| name == *library))
    }

    /// The libraries that `unit` may see and that are not installed.
    pub fn missing(&self, names: &Names, unit: usize) -> Vec<String> {
        let all = self.packages.closure(&names.libraries(unit).all).into_iter();
        all.filter(|(_, package)| package.is_none()).map(|(name, _)| name).collect()
    }

    pub fn module(&self, path: &InstalledPath) -> Option<InstalledModule> {
        let mut modules = locked(&self.modules);
        let read = || locked(&self.reader).module(&self.packages, path);
        modules.entry(path.clone()).or_insert_with(read).clone()
    }

    /// Types a unit, and compares a file of contracts with the module that it is about.
    pub fn check(
        &self,
        unit: &Unit,
        libraries: &Libraries,
        mut source: UnitSource,
        world: &dyn World,
    ) -> Checked {
        let (module, mut errors) = (unit.module_name(), Vec::new());
        source.belief = match unit.trust {
            Trust::Checked => Belief::None,
            Trust::Assumed => Belief::Interface,
            Trust::Contracts => {
                let found = self.packages.find(&libraries.all, &module);
                let path = found.filter(|it| self.packages.folder(it).is_some()).map(path_of);
                let items = source.interface.map_or(&[][..], |file| &file.items);
                errors = match &path {
                    Some(path) => locked(&self.reader).disagreements(
                        &self.packages,
                        &libraries.all,
                        (&module, path),
                        items,
                    ),
                    None => vec![not_installed(unit)],
                };
                Belief::Contracts(path)
            }
        };
        let mut checked = compile::check(&source, world);
        checked.errors.extend(errors);
        checked
    }
}

fn path_of(unit: UnitName) -> InstalledPath {
    InstalledPath { library: unit.library, modules: vec![unit.module] }
}

fn not_installed(unit: &Unit) -> Diagnostic {
    let message = format!(
        "These are contracts for `{}`, but iterproof finds no single installed module of that name.",
        unit.module_name()
    );
    Diagnostic::new(Span { source: unit.main.id(), start: 0, end: 0 }, message).help(
        "Install its library and name it under `libraries` in a dune file. \
         OCAMLPATH adds folders to search.",
    )
}
