//! What a module name means in each unit, by dune's rules where dune files give them.

use super::dune::{self, Folder, Stanza, Subfolders, module_name};
use super::{Listing, Problem, graph};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The modules that OCaml itself supplies, up to version 5.4.
const STANDARD_MODULES: &str = "Arg Array ArrayLabels Atomic Bigarray Bool Buffer Bytes \
    BytesLabels Callback Char Complex Condition Digest Domain Dynarray Effect Either Ephemeron \
    Filename Float Format Fun Gc Genlex Hashtbl Iarray In_channel Int Int32 Int64 Lazy Lexing \
    List ListLabels Map Marshal MoreLabels Mutex Nativeint Obj Oo Option Out_channel Pair Parsing \
    Pervasives Pqueue Printexc Printf Queue Random Repr Result Scanf Semaphore Seq Set Stack \
    StdLabels Stdlib Stream String StringLabels Sys Type Uchar Unit Weak";

#[derive(Debug, Default)]
pub struct Names {
    groups: Vec<Group>,
    /// One for each unit of the listing.
    scopes: Vec<Arc<Scope>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// An index into the listing's units.
    Unit(usize),
    /// A library's wrapper or a qualified folder.
    Namespace(usize),
    /// It exists, so it hides whatever else has its name, but it cannot be read for this reason.
    Unreadable(Arc<str>),
}

/// Modules that stand side by side.
type Group = FxHashMap<String, Meaning>;

#[derive(Debug, Default)]
struct Scope {
    /// The groups to search, innermost first.
    groups: Vec<usize>,
    /// A dune stanza owns the unit.
    owned: bool,
    opens: Vec<String>,
    /// Why the unit's dune file does not tell what the unit sees.
    problem: Option<Problem>,
}

impl Names {
    pub fn new(listing: &Listing) -> Names {
        let folders = dune::read(listing);
        let mut builder = Builder::new(listing, &folders);
        for (index, unit) in listing.units.iter().enumerate() {
            builder.place(&unit.name, Meaning::Unit(index));
        }
        for (name, reason) in unreadable_modules(listing, &folders) {
            builder.place(&name, Meaning::Unreadable(reason.into()));
        }
        builder.finish()
    }

    /// What `path` means at the top of `unit`. A path goes on only through namespaces.
    pub fn resolve(&self, unit: usize, path: &[String]) -> Option<&Meaning> {
        let (first, rest) = path.split_first()?;
        let mut meaning =
            self.scopes[unit].groups.iter().find_map(|&at| self.groups[at].get(first))?;
        // A unit does not see itself: in stack.ml, `Stack` is the standard library's.
        if *meaning == Meaning::Unit(unit) {
            let scope = &self.scopes[unit];
            let outer = scope.groups.iter().filter(|_| scope.owned);
            let mut found = outer.filter_map(|&at| self.groups[at].get(first));
            meaning = found.find(|&other| other != meaning)?;
        }
        for name in rest {
            let Meaning::Namespace(group) = meaning else { return None };
            meaning = self.groups[*group].get(name)?;
        }
        Some(meaning)
    }

    pub fn opens(&self, unit: usize) -> &[String] {
        &self.scopes[unit].opens
    }

    pub fn problem(&self, unit: usize) -> Option<&Problem> {
        self.scopes[unit].problem.as_ref()
    }

    /// The units that `mentions` may name, sorted. A mention may be relative to any namespace
    /// that the unit names as a whole, since that is what `open` and aliases do.
    pub fn dependencies(&self, unit: usize, mentions: &[Vec<String>]) -> Vec<usize> {
        let opens = self.opens(unit).iter().map(|open| open.split('.').map(String::from).collect());
        let opens: Vec<Vec<String>> = opens.collect();
        let mut units = Vec::new();
        let mut opened = vec![None];
        let mut next = 0;
        while let Some(&namespace) = opened.get(next) {
            next += 1;
            for path in opens.iter().chain(mentions) {
                let Some((first, rest)) = path.split_first() else { continue };
                let mut meaning = match namespace {
                    None => self.resolve(unit, std::slice::from_ref(first)),
                    Some(group) => Group::get(&self.groups[group], first),
                };
                let mut rest = rest.iter();
                while let Some(&Meaning::Namespace(group)) = meaning {
                    let member = rest.next();
                    if member.is_none() && !opened.contains(&Some(group)) {
                        opened.push(Some(group));
                    }
                    meaning = member.and_then(|member| self.groups[group].get(member));
                }
                if let Some(&Meaning::Unit(found)) = meaning {
                    units.push(found);
                }
            }
        }
        units.retain(|&found| found != unit);
        units.sort_unstable();
        units.dedup();
        units
    }
}

/// Adds to the listing's unreadable modules those that dune generates or copies.
fn unreadable_modules(
    listing: &Listing,
    folders: &BTreeMap<String, Folder>,
) -> BTreeMap<String, String> {
    let mut modules = listing.unreadable.clone();
    for (path, folder) in folders {
        let mut add = |stem: &str, reason: &str| {
            let name = if path.is_empty() { stem.into() } else { format!("{path}/{stem}") };
            if listing.position(&name).is_none() {
                modules.entry(name.clone()).or_insert(format!("{name}.ml {reason}"));
            }
        };
        for file in &folder.generated {
            if let Some(stem) = file.strip_suffix(".ml").or(file.strip_suffix(".mli")) {
                add(stem, "is generated by a dune rule");
            }
        }
        for pattern in &folder.copied {
            let glob = globset::GlobBuilder::new(pattern).literal_separator(true).build();
            let Ok(glob) = glob.map(|glob| glob.compile_matcher()) else { continue };
            let units = listing.units.iter().map(|unit| &*unit.name);
            for name in units.chain(listing.unreadable.keys().map(String::as_str)) {
                if ["ml", "mli", "mll", "mly"].iter().any(|e| glob.is_match(format!("{name}.{e}")))
                {
                    add(split(name).1, "is a copy that dune makes");
                }
            }
        }
    }
    modules
}

/// A stanza, with the group of its top-level modules.
struct Owner<'a> {
    folder: &'a str,
    stanza: &'a Stanza,
    group: usize,
}

/// Where a unit stands, which settles its scope.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Position<'a> {
    owner: Option<usize>,
    /// Outermost first.
    groups: Vec<usize>,
    /// The folder whose dune file governs it.
    home: Option<&'a str>,
}

struct Builder<'a> {
    listing: &'a Listing,
    folders: &'a BTreeMap<String, Folder>,
    groups: Vec<Group>,
    owners: Vec<Owner<'a>>,
    owners_by_folder: FxHashMap<&'a str, Vec<usize>>,
    /// The groups of qualified folders, by the group around them and their name.
    qualified: BTreeMap<(usize, String), usize>,
    /// The groups of the modules that no stanza owns, by folder.
    loose: BTreeMap<String, usize>,
    positions: Vec<Position<'a>>,
}

impl<'a> Builder<'a> {
    fn new(listing: &'a Listing, folders: &'a BTreeMap<String, Folder>) -> Builder<'a> {
        let mut owners = Vec::new();
        let mut owners_by_folder: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (folder, settings) in folders {
            for stanza in &settings.stanzas {
                owners_by_folder.entry(folder.as_str()).or_default().push(owners.len());
                owners.push(Owner { folder, stanza, group: owners.len() });
            }
        }
        Builder {
            listing,
            folders,
            groups: vec![Group::default(); owners.len()],
            owners,
            owners_by_folder,
            qualified: BTreeMap::new(),
            loose: BTreeMap::new(),
            positions: vec![Position::default(); listing.units.len()],
        }
    }

    fn place(&mut self, name: &str, meaning: Meaning) {
        let (folder, stem) = split(name);
        let module = module_name(stem);
        let (home, subfolders) = self.home(folder);
        let below = folder.get(home.unwrap_or(folder).len()..).unwrap_or_default();
        let qualifiers: Vec<String> = match subfolders {
            Subfolders::Qualified => {
                below.split('/').filter(|part| !part.is_empty()).map(module_name).collect()
            }
            _ => Vec::new(),
        };
        let top = qualifiers.first().unwrap_or(&module);
        let candidates = home.and_then(|home| self.owners_by_folder.get(home));
        let candidates = candidates.into_iter().flatten().copied();
        let owners: Vec<_> = candidates.filter(|&at| self.owners[at].stanza.owns(top)).collect();
        let mut position = Position { owner: owners.first().copied(), groups: Vec::new(), home };
        // Executables of one folder may share modules; the first stanza gives their scope.
        for &owner in owners.iter().rev() {
            let mut group = self.owners[owner].group;
            position.groups = vec![group];
            for qualifier in &qualifiers {
                let groups = &mut self.groups;
                let key = (group, qualifier.clone());
                group = *self.qualified.entry(key).or_insert_with(|| add_group(groups));
                position.groups.push(group);
            }
            insert(&mut self.groups[group], &module, meaning.clone(), self.listing);
        }
        if owners.is_empty() {
            let groups = &mut self.groups;
            let group = *self.loose.entry(folder.into()).or_insert_with(|| add_group(groups));
            insert(&mut self.groups[group], &module, meaning.clone(), self.listing);
            position.groups = vec![group];
        }
        if let Meaning::Unit(unit) = meaning {
            self.positions[unit] = position;
        }
    }

    /// The folder whose stanzas own the modules of `folder`.
    fn home(&self, folder: &str) -> (Option<&'a str>, Subfolders) {
        let mut above = ancestors(folder).filter_map(|path| self.folders.get_key_value(path));
        match above.find_map(|(path, settings)| Some((path, settings.subfolders?))) {
            Some((path, mode)) if mode != Subfolders::No => (Some(path), mode),
            _ => (self.folders.get_key_value(folder).map(|(path, _)| &**path), Subfolders::No),
        }
    }

    fn finish(mut self) -> Names {
        for ((outer, name), group) in std::mem::take(&mut self.qualified) {
            let meaning = self.wrapper(group, &name);
            insert(&mut self.groups[outer], &name, meaning, self.listing);
        }
        let elsewhere = self.elsewhere();
        let imports = self.imports();
        let mut known: FxHashMap<&Position, Arc<Scope>> = FxHashMap::default();
        let scope = |position| {
            let scope = known.entry(position).or_insert_with(|| {
                let Position { owner, groups, home } = position;
                let mut groups: Vec<_> = groups.iter().rev().copied().collect();
                match owner {
                    Some(owner) => groups.push(imports[*owner]),
                    None => {
                        let siblings = home.and_then(|home| self.owners_by_folder.get(home));
                        groups.extend(
                            siblings.into_iter().flatten().map(|&at| self.owners[at].group),
                        );
                        groups.push(elsewhere);
                    }
                }
                let opens = owner.map_or(Vec::new(), |owner| self.opens(&self.owners[owner]));
                let problem = home.and_then(|home| self.folders.get(home)?.problem.clone());
                Arc::new(Scope { groups, owned: owner.is_some(), opens, problem })
            });
            scope.clone()
        };
        let scopes = self.positions.iter().map(scope).collect();
        Names { groups: self.groups, scopes }
    }

    /// A group seen from outside: its module of the same name, if it has one, is its only door.
    fn wrapper(&self, group: usize, name: &str) -> Meaning {
        self.groups[group].get(name).cloned().unwrap_or(Meaning::Namespace(group))
    }

    /// The names that a library gives to those who depend on it.
    fn exports(&self, owner: &Owner) -> Vec<(String, Meaning)> {
        let Some(library) = &owner.stanza.library else { return Vec::new() };
        let mut names = Vec::new();
        if library.wrapped {
            let name = module_name(&library.name);
            names.push((name.clone(), self.wrapper(owner.group, &name)));
        }
        if library.exposed {
            names.extend(self.groups[owner.group].clone());
        }
        names
    }

    /// For each stanza, the group of what it sees through `libraries`, directly or not.
    fn imports(&mut self) -> Vec<usize> {
        let direct = |owner: &Owner| -> Vec<usize> {
            let names = owner.stanza.libraries.iter();
            names.flat_map(|name| self.libraries(owner.folder, name)).collect()
        };
        let edges: Vec<_> = self.owners.iter().map(direct).collect();
        let exports: Vec<_> = self.owners.iter().map(|owner| self.exports(owner)).collect();
        let imports = (0..edges.len()).map(|owner| {
            let group = add_group(&mut self.groups);
            let reached = exports.iter().zip(graph::reachable(&edges, [owner]));
            for (name, meaning) in reached.filter(|(_, is_seen)| *is_seen).flat_map(|(it, _)| it) {
                insert(&mut self.groups[group], name, meaning.clone(), self.listing);
            }
            group
        });
        imports.collect()
    }

    /// A private name holds inside one dune project, and a public name everywhere.
    fn libraries(&self, from: &str, name: &str) -> Vec<usize> {
        let project = |folder: &str| {
            let projects = &self.listing.dune_projects;
            ancestors(folder).find_map(|path| projects.iter().position(|known| known == path))
        };
        let matching = |test: &dyn Fn(&str, &dune::Library) -> bool| -> Vec<usize> {
            let holds = |&at: &usize| {
                let Owner { folder, stanza, .. } = self.owners[at];
                stanza.library.as_ref().is_some_and(|library| test(folder, library))
            };
            (0..self.owners.len()).filter(holds).collect()
        };
        let near =
            matching(&|folder, library| library.name == name && project(folder) == project(from));
        if !near.is_empty() {
            return near;
        }
        matching(&|_, library| library.public_name.as_deref() == Some(name))
    }

    /// What a folder with no dune file sees of the rest of the project.
    fn elsewhere(&mut self) -> usize {
        let mut group = Group::default();
        let loose = self.loose.values().flat_map(|&at| self.groups[at].clone());
        for (name, meaning) in loose.chain(self.owners.iter().flat_map(|at| self.exports(at))) {
            insert(&mut group, &name, meaning, self.listing);
        }
        for name in STANDARD_MODULES.split_whitespace() {
            let Some(meaning) = group.get_mut(name) else { continue };
            let reason = format!(
                "it could be the standard library's or {}, and no dune file says which",
                describe(meaning, self.listing)
            );
            *meaning = Meaning::Unreadable(reason.into());
        }
        self.groups.push(group);
        self.groups.len() - 1
    }

    fn opens(&self, owner: &Owner) -> Vec<String> {
        let above: Vec<_> = ancestors(owner.folder).collect();
        let inherited =
            above.iter().rev().filter_map(|&path| self.folders.get(path)?.flags.as_ref());
        let flags = inherited.chain(&owner.stanza.flags);
        flags.fold(Vec::new(), |standard, flags| dune::opens(flags, &standard))
    }
}

fn add_group(groups: &mut Vec<Group>) -> usize {
    groups.push(Group::default());
    groups.len() - 1
}

/// Two meanings of one name make it unreadable: we never guess.
fn insert(group: &mut Group, name: &str, meaning: Meaning, listing: &Listing) {
    let Some(other) = group.get_mut(name) else {
        group.insert(name.into(), meaning);
        return;
    };
    if *other != meaning && !matches!(other, Meaning::Unreadable(_)) {
        let (first, second) = (describe(other, listing), describe(&meaning, listing));
        *other = Meaning::Unreadable(format!("it could be {first} or {second}").into());
    }
}

fn describe<'a>(meaning: &Meaning, listing: &'a Listing) -> &'a str {
    match meaning {
        Meaning::Unit(unit) => &listing.units[*unit].main.name,
        Meaning::Namespace(_) => "a library or folder of that name",
        Meaning::Unreadable(_) => "a module that cannot be read",
    }
}

/// The folder and the last component.
fn split(name: &str) -> (&str, &str) {
    name.rsplit_once('/').unwrap_or(("", name))
}

fn ancestors(folder: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder), |path| (!path.is_empty()).then(|| split(path).0))
}
