//! What one unit can ask of the rest of the project.

use super::cursor::Cursor;
use super::scope::{Module, Scope};
use super::store::Interface;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// What a module name of the project stands for.
pub enum ProjectModule {
    /// The unit with this name.
    Unit(Arc<str>),
    /// A dune library's wrapper or a qualified folder, whose members are found by a longer path.
    Namespace,
    /// The module exists, so it hides any other of its name, but it cannot be read. The reason is
    /// a clause with no capital or full stop: "lib/lexer.mll is a lexer, whose OCaml is generated".
    Unreadable(Arc<str>),
    /// A module of an installed library that has no contracts.
    Installed(InstalledPath),
}

/// An installed module, by a name that means the same in every unit.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct InstalledPath {
    /// Empty for what comes with the compiler.
    pub library: String,
    /// A compiled module, and then the submodules that lead to this one.
    pub modules: Vec<String>,
}

#[derive(Clone)]
pub struct InstalledModule {
    pub scope: Arc<Scope>,
    /// Where it is defined once aliases are followed, such as `Base.Int.O`.
    pub home: Arc<str>,
}

/// Starts the first name of a namespace that is an installed module.
const INSTALLED: char = '\0';

impl InstalledPath {
    /// `Stdlib`, or one of its modules.
    pub fn standard(name: &str) -> InstalledPath {
        let module = if name == "Stdlib" { name.into() } else { format!("Stdlib__{name}") };
        InstalledPath { library: String::new(), modules: vec![module] }
    }

    pub fn member(&self, name: &str) -> InstalledPath {
        let mut inner = self.clone();
        inner.modules.push(name.into());
        inner
    }

    /// Stands for the module until a path leads to it, so that only what is used is read.
    pub fn into_module(mut self) -> Module {
        self.modules.insert(0, format!("{INSTALLED}{}", self.library));
        Module::Namespace(self.modules)
    }

    pub fn of_module(module: &Module) -> Option<InstalledPath> {
        let Module::Namespace(path) = module else { return None };
        let (library, modules) = path.split_first()?;
        let library = library.strip_prefix(INSTALLED)?.into();
        Some(InstalledPath { library, modules: modules.into() })
    }
}

/// The rest of the project, seen from one unit.
pub trait World {
    /// Whether the unit is typed to be run, which needs more of it than proofs do.
    fn runs_code(&self) -> bool {
        false
    }

    /// The place in this unit that an editor asks about.
    fn cursor(&self) -> Option<&Cursor> {
        None
    }

    /// What `path` means at the top of this unit: `["Foo"]`, or `["Lib", "Foo"]` in a namespace.
    fn resolve(&self, path: &[String]) -> Option<ProjectModule>;
    /// Any unit that this one depends on, directly or not. The unit depends on each one asked for.
    fn interface(&self, unit: &str) -> Option<Arc<Interface>>;
    /// The names of an installed module. `None` for a functor, or if nothing is known of it.
    fn installed(&self, _: &InstalledPath) -> Option<InstalledModule> {
        None
    }
}
