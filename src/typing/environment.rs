//! Resolves names against the modules around an item.

use super::scope::{Module, Scope, Slot, Template, TypeName, UNUSABLE_FIELD, Unusable, Value};
use super::store::Store;
pub use super::term_names::Candidate;
use super::world::{InstalledModule, InstalledPath, ProjectModule};
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::ast::Path;
use crate::tree::{Home, Symbol, Type};
use std::sync::Arc;

/// One layer of names. Later layers hide earlier ones.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "there are few frames, and most are `Own`")]
pub enum Frame {
    /// Defined by a structure that is being read, which will export them.
    Own(Scope),
    Opened(Module),
    /// By `(*@ open M *)`, for specifications alone.
    LogicOpened(Arc<Scope>),
}

/// The names visible at one point.
pub struct Environment<'e> {
    /// Opened inside an expression, the innermost first.
    pub local: Vec<Frame>,
    pub frames: &'e [Frame],
    pub store: &'e Store<'e>,
    pub in_term: bool,
}

impl Environment<'_> {
    fn layers(&self) -> impl Iterator<Item = &Frame> {
        self.local.iter().chain(self.frames.iter().rev())
    }

    /// From the innermost to the standard library. Code skips what only specifications opened.
    fn scopes(&self, logical: bool) -> impl Iterator<Item = &Scope> {
        let scopes = self.layers().filter_map(move |frame| frame.scope(logical));
        scopes.chain(self.store.library.map(|library| &*library.scope))
    }

    /// Where a name is looked for, given what [`Self::qualifier`] says of its path.
    pub(super) fn searched<'s>(
        &'s self,
        qualified: &'s Option<Arc<Scope>>,
        logical: bool,
    ) -> impl Iterator<Item = &'s Scope> {
        let around = qualified.is_none().then(|| self.scopes(logical));
        qualified.as_deref().into_iter().chain(around.into_iter().flatten())
    }

    /// The first meaning that `find` gives. An unreadable module before it may hide it, unless
    /// it is `predefined` and found among the names that need no module.
    fn nearest<'s, T: Clone + 's>(
        &self,
        scopes: impl Iterator<Item = &'s Scope>,
        predefined: bool,
        find: impl Fn(&'s Scope) -> Option<&'s Slot<T>>,
    ) -> Option<Slot<T>> {
        let mut unreadable = None;
        for scope in scopes {
            if let Some(slot) = find(scope) {
                let outermost =
                    self.store.library.is_some_and(|it| std::ptr::eq(&*it.scope, scope));
                let hiding = unreadable.filter(|_| !(predefined && outermost));
                return Some(hiding.map_or_else(|| slot.clone(), Err));
            }
            unreadable = unreadable.or_else(|| scope.opaque.clone());
        }
        unreadable.map(Err)
    }

    /// The structure that a qualified path starts in.
    pub(super) fn qualifier(&self, path: &Path) -> Result<Option<Arc<Scope>>> {
        if path.modules.is_empty() {
            return Ok(None);
        }
        match self.module_named(&path.modules) {
            Some(Ok(Module::Structure(scope))) => Ok(Some(scope)),
            Some(Err(cause)) => Ok(Some(Arc::new(Scope::unreadable(cause)))),
            Some(Ok(_)) => Err(Diagnostic::new(
                path.span,
                format!("`{}` is not a structure.", path.modules.join(".")),
            )),
            None => Ok(Some(Arc::new(Scope::unreadable(Unusable::Foreign)))),
        }
    }

    fn module_named(&self, names: &[String]) -> Option<Slot<Module>> {
        let (first, rest) = names.split_first()?;
        let top = self.top_module(first)?.and_then(|module| self.loaded(module));
        rest.iter().try_fold(top, |module, name| match module {
            Ok(module) => Some(self.member(&module, name)?.and_then(|inner| self.loaded(inner))),
            Err(cause) => Some(Err(cause)),
        })
    }

    /// Reads an installed module. One that cannot be read completely is foreign as a whole.
    fn loaded(&self, module: Module) -> Slot<Module> {
        let Some(path) = InstalledPath::of_module(&module) else { return Ok(module) };
        let module = self.store.world.installed(&path).filter(|it| it.scope.opaque.is_none());
        let InstalledModule { scope, home } = module.ok_or(Unusable::Foreign)?;
        self.store.installed.borrow_mut().entry(home).or_insert_with(|| scope.clone());
        Ok(Module::Structure(scope))
    }

    /// Gives the standard module `name` the names that only the installed version of OCaml has.
    fn as_installed(&self, scope: Arc<Scope>, name: &str) -> Arc<Scope> {
        match self.store.library.and_then(|library| library.module(name)) {
            Some(Ok(Module::Structure(standard))) if Arc::ptr_eq(&standard, &scope) => {
                let installed = self.store.world.installed(&InstalledPath::standard(name));
                installed.map(|it| it.scope).filter(|it| it.library).unwrap_or(scope)
            }
            _ => scope,
        }
    }

    fn top_module(&self, name: &String) -> Option<Slot<Module>> {
        let nested = self.layers().find_map(|frame| match frame {
            Frame::Opened(namespace @ Module::Namespace(_)) => self.member(namespace, name),
            _ => frame.scope(self.in_term).and_then(|scope| submodule(scope, name)),
        });
        nested
            .or_else(|| self.project_module(std::slice::from_ref(name)))
            .or_else(|| self.store.library?.module(name))
    }

    fn member(&self, module: &Module, name: &String) -> Option<Slot<Module>> {
        match module {
            Module::Structure(scope) => submodule(scope, name),
            Module::Namespace(path) => {
                self.project_module(&[path.as_slice(), std::slice::from_ref(name)].concat())
            }
            Module::Functor(_) => None,
        }
    }

    fn project_module(&self, path: &[String]) -> Option<Slot<Module>> {
        Some(match self.store.world.resolve(path)? {
            ProjectModule::Unit(unit) => self
                .store
                .interface(&unit)
                .map(|interface| interface.module.clone())
                .ok_or(Unusable::Foreign),
            ProjectModule::Namespace => Ok(Module::Namespace(path.to_vec())),
            ProjectModule::Unreadable(reason) => Err(Unusable::Unreadable(reason)),
            ProjectModule::Installed(path) => Ok(path.into_module()),
        })
    }

    /// A module that the project does not hold is foreign, not an error.
    pub fn module(&self, path: &Path) -> Slot<Module> {
        let names = [path.modules.as_slice(), std::slice::from_ref(&path.name)].concat();
        match self.module_named(&names) {
            // To OCaml, `Sequence` can only be a library's.
            Some(Ok(Module::Structure(scope))) if scope.ghosts.whole_module && !self.in_term => {
                Err(Unusable::Foreign)
            }
            Some(Ok(Module::Structure(scope))) => {
                Ok(Module::Structure(self.as_installed(scope, &path.name)))
            }
            found => found.unwrap_or(Err(Unusable::Foreign)),
        }
    }

    pub fn value(&self, path: &Path) -> Result<Value> {
        let qualified = self.qualifier(path)?;
        let scopes = || self.searched(&qualified, self.in_term);
        match nearest_value(scopes(), &path.name) {
            Some(slot) => usable(slot, path),
            None => Err(unknown("value", path, scopes().flat_map(|scope| scope.values.keys()))),
        }
    }

    /// `None` for a type of a library that has no contracts. Code may name a ghost type only
    /// where OCaml knows none of that name.
    pub fn type_name(&self, path: &Path) -> Result<Option<TypeName>> {
        let (qualified, name) = (self.qualifier(path)?, &path.name);
        let all = || self.searched(&qualified, true);
        let in_code = || {
            self.nearest(self.searched(&qualified, false), true, |scope| {
                scope.ghosts.types.seen_by_code(&scope.types, name)
            })
        };
        let real = if self.in_term { None } else { in_code() };
        match real.or_else(|| self.nearest(all(), true, |scope| scope.types.get(name))) {
            Some(Err(cause)) if cause.is_foreign() => Ok(None),
            Some(slot) => usable(slot, path).map(Some),
            None => Err(unknown("type", path, all().flat_map(|scope| scope.types.keys()))),
        }
    }

    /// Code may name a ghost constructor only where OCaml knows none of that name.
    pub fn constructor(&self, path: &Path) -> Result<Symbol> {
        let (qualified, name) = (self.qualifier(path)?, &path.name);
        let predefined = matches!(name.as_str(), "[]" | "::" | "None" | "Some");
        let scopes = || self.searched(&qualified, self.in_term);
        let in_code = || {
            self.nearest(scopes(), predefined, |scope| {
                scope.ghosts.constructors.seen_by_code(&scope.constructors, name)
            })
        };
        let real = if self.in_term { None } else { in_code() };
        let any = || self.nearest(scopes(), predefined, |scope| scope.constructors.get(name));
        match real.or_else(any) {
            Some(slot) => usable(slot, path),
            None => {
                let known = scopes().flat_map(|scope| scope.constructors.keys());
                Err(unknown("constructor", path, known))
            }
        }
    }

    /// The fields and models of that name, the innermost first, up to one that cannot be used.
    /// For code, the fields of ghost types come last.
    pub fn fields(&self, path: &Path) -> Result<Vec<Symbol>> {
        let qualified = self.qualifier(path)?;
        let scopes = || self.searched(&qualified, self.in_term);
        let (mut found, mut ghosts) = (Vec::new(), Vec::new());
        for scope in scopes() {
            let slot = scope.fields.get(&path.name);
            let mut unusable = slot.and_then(|slot| slot.as_ref().err()).or(scope.opaque.as_ref());
            for field in slot.into_iter().flatten().flatten().rev() {
                if *field == *UNUSABLE_FIELD {
                    unusable = unusable.or(Some(&Unusable::Foreign));
                    break;
                }
                let is_ghost = !self.in_term && scope.ghosts.fields.contains(field);
                if is_ghost { &mut ghosts } else { &mut found }.push(field.clone());
            }
            match unusable {
                Some(cause) if found.is_empty() => return usable(Err(cause.clone()), path),
                Some(_) => return Ok(found),
                None => {}
            }
        }
        found.extend(ghosts);
        if found.is_empty() {
            return Err(unknown("field", path, scopes().flat_map(|scope| scope.fields.keys())));
        }
        Ok(found)
    }

    pub fn signature(&self, path: &Path) -> Result<Arc<Template>> {
        let (qualified, name) = (self.qualifier(path)?, &path.name);
        let is_absent = |scope: &Scope| !matches!(scope.signatures.get(name), Some(Ok(_)));
        if qualified.as_deref().is_some_and(|scope| scope.library && is_absent(scope)) {
            let message = format!("iterproof has no contracts for `{}`.", written(path));
            return Err(Diagnostic::new(path.span, message)
                .help("Apply the functor in a file that has no `.mli`, and use that module."));
        }
        let scopes = || self.searched(&qualified, self.in_term);
        match self.nearest(scopes(), false, |scope| scope.signatures.get(name)) {
            Some(slot) => usable(slot, path),
            None => {
                let known = scopes().flat_map(|scope| scope.signatures.keys());
                Err(unknown("module type", path, known))
            }
        }
    }

    /// Whether `path` is a module type with a specification, unless an unreadable module hides it.
    pub fn may_name_specification(&self, path: &Path) -> bool {
        let Ok(qualified) = self.qualifier(path) else { return false };
        let found =
            self.searched(&qualified, false).find_map(|scope| scope.signatures.get(&path.name));
        matches!(found, Some(Ok(template)) if template.annotated)
    }

    /// The coercions from the type `from`: those in scope, and those of the unit that defines it.
    pub fn coercions(&self, from: &Symbol) -> Vec<Value> {
        let interface = match &from.home {
            Home::Section { unit, .. } if *unit != self.store.unit && !unit.is_empty() => {
                self.store.interface(unit)
            }
            _ => None,
        };
        let defining = interface.iter().filter_map(|interface| match &interface.module {
            Module::Structure(scope) => Some(&**scope),
            _ => None,
        });
        let all = self.scopes(true).chain(defining).flat_map(|scope| scope.coercions.iter().rev());
        all.filter(|coercion| matches!(&coercion.ty, Type::Arrow(_, domain, _) if domain.is(from)))
            .cloned()
            .collect()
    }

    /// Whether OCaml knows a value by this name, even one that we cannot use.
    pub fn defines_value(&self, path: &Path) -> bool {
        let defines =
            |scope: &Scope| scope.opaque.is_some() || scope.values.contains_key(&path.name);
        match self.qualifier(path) {
            Ok(Some(scope)) => defines(&scope),
            _ => self.scopes(false).any(defines),
        }
    }

    /// Whether the user's own text brings a logical name into scope, which lets ghost code call it.
    pub fn declares_logical(&self, path: &Path) -> bool {
        let mut scopes = self.layers().filter_map(|frame| frame.scope(true));
        path.modules.is_empty() && scopes.any(|scope| scope.logic.contains_key(&path.name))
    }
}

impl Frame {
    pub(super) fn scope(&self, logical: bool) -> Option<&Scope> {
        match self {
            Frame::Own(scope) => Some(scope),
            Frame::Opened(Module::Structure(scope)) => Some(scope),
            Frame::LogicOpened(scope) if logical => Some(scope),
            _ => None,
        }
    }

    /// What `open path` adds. A module that we cannot read may hide any name.
    pub fn open(module: Slot<Module>, name: &str) -> Frame {
        Frame::Opened(module.unwrap_or_else(|cause| {
            let cause = match cause {
                Unusable::Reported => Unusable::Reported,
                _ => Unusable::Hidden(format!("the opened module `{name}`").into()),
            };
            Module::Structure(Arc::new(Scope::unreadable(cause)))
        }))
    }
}

/// The OCaml value that `name` means in the first of `scopes` that may define it.
pub(super) fn nearest_value<'s>(
    mut scopes: impl Iterator<Item = &'s Scope>,
    name: &str,
) -> Option<Slot<Value>> {
    let (scope, value) = scopes.find_map(|scope| {
        Some((scope, scope.values.get(name).cloned().or_else(|| scope.opaque.clone().map(Err))?))
    })?;
    let in_doubt = scope.version_dependent.contains(name)
        && scopes.any(|outer| outer.may_define_otherwise(name, &value));
    Some(if in_doubt { Err(Unusable::VersionDependent) } else { value })
}

fn submodule(scope: &Scope, name: &str) -> Option<Slot<Module>> {
    scope.modules.get(name).cloned().or(scope.opaque.clone().map(Err))
}

pub fn written(path: &Path) -> String {
    if path.modules.is_empty() {
        return path.name.clone();
    }
    path.modules.iter().chain([&path.name]).map(String::as_str).collect::<Vec<_>>().join(".")
}

pub fn usable<T>(slot: Slot<T>, path: &Path) -> Result<T> {
    slot.map_err(|cause| cause.at(&written(path), path.span))
}

pub(super) fn unknown<'n>(
    kind: &str,
    path: &Path,
    known: impl Iterator<Item = &'n String>,
) -> Diagnostic {
    let error =
        Diagnostic::new(path.span, format!("The {kind} `{}` is not defined here.", written(path)));
    let scored = known.map(|name| (strsim::osa_distance(name, &path.name), name));
    match scored.filter(|(distance, _)| (1..=path.name.len() / 3).contains(distance)).min() {
        Some((_, name)) => error.help(format!("Did you mean `{name}`?")),
        None => error,
    }
}
