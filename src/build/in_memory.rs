//! Takes a project's units as far as the core, in memory and writing nothing, for the interpreter.

use super::guard::guarded;
use super::installed::Installed;
use super::threads::locked;
use super::tracked::{Hash, hash};
use super::{Build, Resolved};
use crate::check::lint;
use crate::compile::{
    self, Belief, Checked, InstalledModule, InstalledPath, Interface, ProjectModule, UnitSource,
    World,
};
use crate::core::Visible;
use crate::elaborate::lower::{self, LoweredProgram};
use crate::project::{Doubts, Layout, Listing, Meaning, Names, Problem, SourceFile, graph};
use crate::run::Linker;
use crate::syntax::{self, File, FileKind};
use crate::{core, modules};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

/// Each unit is typed when it is first needed.
pub struct InMemory<'a> {
    listing: &'a Listing,
    names: Names,
    installed: Installed,
    layout: OnceLock<Layout>,
    units: Vec<Entry>,
    /// Held while units are typed, so that one that is started and unfinished means a cycle.
    typing: Mutex<()>,
    /// For each unit, those that it mentions, if a build has found them.
    mentions: &'a [Vec<usize>],
    kept: Option<(&'a LoweredCache, FxHashMap<usize, Version<'a>>)>,
}

/// The units that earlier rounds of `watch` or of the server have lowered, by name.
#[derive(Default)]
pub struct LoweredCache(Mutex<FxHashMap<Arc<str>, CachedUnit>>);

#[derive(Clone)]
struct CachedUnit {
    key: Hash,
    lowered: Arc<Lowered>,
    dependencies: Vec<Arc<str>>,
}

struct Version<'a> {
    /// Covers the text of the unit, the meaning of its names, and the same of all that it mentions.
    key: Hash,
    built: &'a Resolved,
}

#[derive(Default)]
struct Entry {
    is_started: AtomicBool,
    lowered: OnceLock<Result<Arc<Lowered>, Obstacle>>,
    dependencies: Mutex<Vec<usize>>,
}

struct Lowered {
    checked: Checked,
    core: core::Unit,
    startup: core::Startup,
    says_unsafe: bool,
}

/// Why a unit has no core.
#[derive(Clone)]
pub enum Obstacle {
    /// The first error in its sources.
    Error(Problem),
    Bug(Problem),
}

impl<'a> InMemory<'a> {
    pub fn new(listing: &'a Listing) -> InMemory<'a> {
        let units = listing.units.iter().map(|_| Entry::default()).collect();
        let (installed, layout, typing) = Default::default();
        let (names, mentions, kept) = (Names::new(listing), &[], None);
        InMemory { listing, names, installed, layout, units, typing, mentions, kept }
    }

    pub fn after(build: &'a Build) -> InMemory<'a> {
        InMemory { mentions: &build.dependencies, ..InMemory::new(&build.listing) }
    }

    /// Takes from `kept` what has not changed, and adds to it. `units` come dependencies first.
    pub fn keeping(self, kept: &'a LoweredCache, units: &'a [Resolved]) -> InMemory<'a> {
        let mut versions = FxHashMap::<usize, Version>::default();
        for built in units {
            let mentioned = self.mentions[built.unit].iter().filter_map(|it| versions.get(it));
            let sources = built.sources.map(Option::unwrap_or_default);
            let parts = mentioned.map(|it| it.key).chain(sources).chain([hash(&built.resolutions)]);
            let key = hash(parts.collect::<Vec<_>>().as_flattened());
            versions.insert(built.unit, Version { key, built });
        }
        InMemory { kept: Some((kept, versions)), ..self }
    }

    /// Gives `work` the core of a unit, and a linker for it and all that it depends on.
    pub fn link<T>(
        &self,
        unit: usize,
        work: impl FnOnce(&core::Unit, &Linker) -> T,
    ) -> Result<T, Obstacle> {
        self.link_for(unit, unit, work)
    }

    /// As [`Self::link`], with the names that mean something after the text of `reader`.
    pub fn link_for<T>(
        &self,
        unit: usize,
        reader: usize,
        work: impl FnOnce(&core::Unit, &Linker) -> T,
    ) -> Result<T, Obstacle> {
        self.link_with(unit, reader, None, work)
    }

    /// As [`Self::link_for`], with `version` in the place of the core of `reader`.
    pub fn link_with<T>(
        &self,
        unit: usize,
        reader: usize,
        version: Option<&core::Unit>,
        work: impl FnOnce(&core::Unit, &Linker) -> T,
    ) -> Result<T, Obstacle> {
        let Lowered { checked, core, .. } = self.typed(unit)?;
        let mut linked = Vec::new();
        self.dependencies_first(unit, &mut FxHashSet::default(), &mut linked);
        let units: Vec<_> = linked
            .iter()
            .map(|(at, it)| (version.filter(|_| *at == reader).unwrap_or(&it.core), &it.startup))
            .collect();
        let view = View { project: self, unit };
        let catalog = modules::catalog(&view, &checked.name, &checked.interface);
        let program = LoweredProgram::new(&catalog);
        guarded(&self.listing.units[unit].main, || {
            let mut linker = Linker::new(&program, &units);
            linker.names = self.visible(&linked, reader, reader == unit);
            linker.may_skip_bounds = linked.iter().any(|(_, lowered)| lowered.says_unsafe);
            work(core, &linker)
        })
        .map_err(Obstacle::Bug)
    }

    /// What the interface of `reader` shows comes first. Without `is_inside`, `reader` is named
    /// like any other unit, since the units that depend on it know only that copy of its types.
    fn visible(&self, linked: &[(usize, &Lowered)], reader: usize, is_inside: bool) -> Visible {
        let mut visible = Visible::default();
        for (unit, Lowered { startup, .. }) in linked.iter().rev() {
            if *unit == reader {
                visible.hidden.clone_from(&startup.own.hidden);
            }
            if *unit != reader || !is_inside {
                visible.include(&self.prefix(*unit, reader), &startup.exported);
                continue;
            }
            let mut shown = startup.exported.clone();
            let values: FxHashSet<_> = startup.own.values.iter().map(|it| &it.path).collect();
            let members: FxHashSet<_> = startup.own.members.iter().map(|(path, _)| path).collect();
            shown.values.retain(|value| values.contains(&value.path));
            shown.members.retain(|(path, _)| members.contains(path));
            shown.seen_through.clear();
            visible.include("", &shown);
            visible.include("", &startup.own);
            visible.unit = Some(self.listing.units[reader].name.clone());
        }
        visible
    }

    /// The path by which `reader` names `unit`, with a final dot.
    fn prefix(&self, unit: usize, reader: usize) -> String {
        let name = self.listing.units[unit].module_name();
        let meaning = Some(&Meaning::Unit(unit));
        if unit == reader || self.names.visible(reader, &name) == meaning {
            return name + ".";
        }
        let means_unit = |path: &[String]| self.names.resolve(reader, path) == meaning;
        let compiled = &self.layout.get_or_init(|| Layout::new(self.listing)).units[unit].module;
        let path: Vec<String> = compiled.split("__").map(String::from).collect();
        let start = (0..path.len()).rev().find(|start| means_unit(&path[*start..]));
        path[start.unwrap_or(0)..].join(".") + "."
    }

    pub fn core(&self, unit: usize) -> Result<(&core::Unit, &core::Startup), Obstacle> {
        self.typed(unit).map(|lowered| (&lowered.core, &lowered.startup))
    }

    /// Gives `work` the core of a unit, and the declarations that it mentions.
    pub fn reopen<T>(
        &self,
        unit: usize,
        work: impl FnOnce(&core::Unit, &dyn core::Program) -> T,
    ) -> Result<T, Obstacle> {
        let Lowered { checked, core, .. } = self.typed(unit)?;
        let view = View { project: self, unit };
        let catalog = modules::catalog(&view, &checked.name, &checked.interface);
        let main = &self.listing.units[unit].main;
        guarded(main, || work(core, &LoweredProgram::new(&catalog))).map_err(Obstacle::Bug)
    }

    fn dependencies_first<'s>(
        &'s self,
        unit: usize,
        seen: &mut FxHashSet<usize>,
        units: &mut Vec<(usize, &'s Lowered)>,
    ) {
        if let Some(Ok(lowered)) = self.units[unit].lowered.get().filter(|_| seen.insert(unit)) {
            let dependencies = locked(&self.units[unit].dependencies).clone();
            for other in dependencies {
                self.dependencies_first(other, seen, units);
            }
            units.push((unit, lowered));
        }
    }

    fn doubts(&self) -> Doubts<'_> {
        Doubts::new(self.listing, &self.names)
    }

    fn typed(&self, unit: usize) -> Result<&Lowered, Obstacle> {
        if self.units[unit].lowered.get().is_none() {
            let _alone = locked(&self.typing);
            // From the bottom up, a long chain of units takes no deep stack.
            let start = Some(unit).filter(|_| !self.mentions.is_empty()).into_iter();
            for other in graph::dependencies_first(self.mentions, start).into_iter().chain([unit]) {
                self.lowered(other);
            }
        }
        self.lowered(unit).as_deref().map_err(Clone::clone)
    }

    fn lowered(&self, unit: usize) -> &Result<Arc<Lowered>, Obstacle> {
        self.units[unit].is_started.store(true, Ordering::Relaxed);
        self.units[unit].lowered.get_or_init(|| match self.recall(unit) {
            Some(lowered) => Ok(lowered),
            None => self.lower(unit).map(Arc::new).inspect(|lowered| self.keep(unit, lowered)),
        })
    }

    fn recall(&self, unit: usize) -> Option<Arc<Lowered>> {
        let (LoweredCache(all), versions) = self.kept.as_ref()?;
        let kept = locked(all).get(&self.listing.units[unit].name)?.clone();
        let dependencies = kept.dependencies.iter().map(|name| self.listing.position(name));
        let dependencies: Vec<_> = dependencies.collect::<Option<_>>()?;
        let is_typed = |other: &usize| matches!(self.units[*other].lowered.get(), Some(Ok(_)));
        if kept.key != versions.get(&unit)?.key || !dependencies.iter().all(is_typed) {
            return None;
        }
        *locked(&self.units[unit].dependencies) = dependencies;
        Some(kept.lowered)
    }

    fn keep(&self, unit: usize, lowered: &Arc<Lowered>) {
        let Some((LoweredCache(all), versions)) = &self.kept else { return };
        let Some(Version { key, built }) = versions.get(&unit) else { return };
        let units = &self.listing.units;
        // A save since the build would put its text under the key of the text before it.
        let is_as_built = units[unit].files().iter().enumerate().all(|(side, file)| {
            file.iter().all(|file| file.read().is_ok_and(|text| built.has_source(side, &text)))
        });
        if is_as_built {
            let dependencies = locked(&self.units[unit].dependencies);
            let dependencies = dependencies.iter().map(|it| units[*it].name.clone()).collect();
            let kept = CachedUnit { key: *key, lowered: lowered.clone(), dependencies };
            locked(all).insert(units[unit].name.clone(), kept);
        }
    }

    fn lower(&self, unit: usize) -> Result<Lowered, Obstacle> {
        if let Some(problem) = self.doubts().refusal(unit) {
            return Err(Obstacle::Error(problem));
        }
        let listed = &self.listing.units[unit];
        let implementation = parse(&listed.implementation, FileKind::Implementation)?;
        let interface = parse(&listed.interface, FileKind::Interface)?;
        let source = UnitSource {
            name: listed.name.clone(),
            implementation: implementation.as_ref(),
            interface: interface.as_ref(),
            opens: self.names.opens(unit),
            belief: Belief::None,
        };
        let view = View { project: self, unit };
        let located = |diagnostic| Problem::located(&listed.main, diagnostic);
        let lower = || {
            let checked = self.installed.check(listed, self.names.libraries(unit), source, &view);
            if let Some(error) = checked.errors.first() {
                return Err(Obstacle::Error(located(error.clone())));
            }
            let catalog = modules::catalog(&view, &checked.name, &checked.interface);
            let core = lower::unit(&checked.unit, &catalog)
                .and_then(|core| lint::unit(&core, &LoweredProgram::new(&catalog)).map(|()| core));
            let core = core.map_err(|bug| Obstacle::Bug(located(bug)))?;
            let text = listed.implementation.iter().flat_map(SourceFile::read).next();
            let says_unsafe =
                text.is_some_and(|it| memchr::memmem::find(&it, b"unsafe_").is_some());
            Ok(Lowered { core, startup: compile::startup(&checked, &view), checked, says_unsafe })
        };
        guarded(&listed.main, lower).map_err(Obstacle::Bug)?
    }
}

pub(super) fn parse(file: &Option<SourceFile>, kind: FileKind) -> Result<Option<File>, Obstacle> {
    let Some(file) = file else { return Ok(None) };
    let text = syntax::decode(&file.read().map_err(Obstacle::Error)?)
        .map_err(|error| Obstacle::Error(Problem::located(file, error.diagnostic(file.id()))))?;
    guarded(file, || Some(syntax::parse(file.id(), &text, kind))).map_err(Obstacle::Bug)
}

/// The project as one unit sees it.
struct View<'a> {
    project: &'a InMemory<'a>,
    unit: usize,
}

impl View<'_> {
    /// The interface of `other`, or why it has none.
    fn depend_on(&self, other: usize) -> Result<Arc<Interface>, String> {
        let InMemory { listing, units, .. } = self.project;
        let name = &listing.units[other].main.name;
        if units[other].is_started.load(Ordering::Relaxed) && units[other].lowered.get().is_none() {
            return Err(format!("{name} depends on this file in turn"));
        }
        let lowered = self.project.lowered(other).as_ref();
        let lowered = lowered.map_err(|_| format!("{name} has errors"))?;
        let mut dependencies = locked(&units[self.unit].dependencies);
        if !dependencies.contains(&other) {
            dependencies.push(other);
        }
        Ok(lowered.checked.interface.clone())
    }
}

impl World for View<'_> {
    fn runs_code(&self) -> bool {
        true
    }

    fn resolve(&self, path: &[String]) -> Option<ProjectModule> {
        Some(match &self.project.installed.meaning(&self.project.names, self.unit, path)? {
            Meaning::Namespace(_) => ProjectModule::Namespace,
            Meaning::Unreadable(reason) => ProjectModule::Unreadable(reason.clone()),
            Meaning::Installed(path) => ProjectModule::Installed(path.clone()),
            Meaning::Unit(other) if *other == self.unit => return None,
            Meaning::Unit(other) => match self.depend_on(*other) {
                Ok(_) => match self.project.doubts().unread_interface(self.unit, *other) {
                    Some(interface) => ProjectModule::Unreadable(interface.reason.into()),
                    None => ProjectModule::Unit(self.project.listing.units[*other].name.clone()),
                },
                Err(reason) => ProjectModule::Unreadable(reason.into()),
            },
        })
    }

    fn installed(&self, path: &InstalledPath) -> Option<InstalledModule> {
        self.project.installed.module(path)
    }

    fn interface(&self, unit: &str) -> Option<Arc<Interface>> {
        let other = self.project.listing.position(unit).filter(|other| *other != self.unit)?;
        self.depend_on(other).ok()
    }
}
