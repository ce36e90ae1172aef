//! How OCaml's compiler sees each unit: under which name, with which flags, beside which others.

use super::dune::{Stanza, module_name, split};
use super::{Listing, graph};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub struct Layout {
    /// One for each stanza, then one for each folder with modules that no stanza owns.
    pub groups: Vec<Group>,
    /// One for each unit of the listing.
    pub units: Vec<Compiled>,
}

/// Modules whose compiled files lie side by side.
#[derive(Default)]
pub struct Group {
    /// The other groups in sight. With no stanza, so is whichever its modules use.
    pub sees: Vec<usize>,
    /// The libraries in sight that are not the project's.
    pub installed: BTreeSet<String>,
    pub flags: Vec<String>,
    /// Dune's alias modules: for each, the compilation unit behind each name.
    pub aliases: BTreeMap<String, BTreeMap<String, String>>,
    /// Its compilation units, with those that we cannot read.
    pub modules: BTreeSet<String>,
    /// The folder of its dune file, and where dune puts compiled files from that folder's mirror.
    pub objects: Option<(PathBuf, String)>,
}

pub struct Compiled {
    pub group: usize,
    /// Such as `Lib__Foo`.
    pub module: String,
    /// What its files are called, such as `lib__Foo`.
    pub stem: String,
    /// The alias modules that are opened for it, the outermost first.
    pub opens: Vec<String>,
}

const EXECUTABLES: &str = "Dune__exe";

impl Layout {
    pub fn new(listing: &Listing) -> Layout {
        let dune = &listing.dune;
        let generated = dune.generated_sources().map(|(path, ..)| path);
        let unread = listing.unreadable.keys().map(|name| dune.files.path(name)).chain(generated);
        let paths = listing.units.iter().map(|unit| dune.files.path(&unit.name)).chain(unread);
        let mut layout = Layout { groups: stanza_groups(listing), units: Vec::new() };
        let mut loose = BTreeMap::new();
        let mut positions = Vec::new();
        for path in paths {
            let (owners, qualifiers) = dune.owners(&path);
            let (folder, stem) = split(&path);
            let position = |at: usize| {
                (at, wrapper(listing, at).into_iter().chain(qualifiers.clone()).collect::<Vec<_>>())
            };
            let mut places: Vec<_> = owners.into_iter().map(position).collect();
            if places.is_empty() {
                let group = *loose.entry(folder.to_owned()).or_insert_with(|| {
                    layout.groups.push(Group::default());
                    layout.groups.len() - 1
                });
                places.push((group, Vec::new()));
            }
            positions.push((places, module_name(stem)));
        }
        // A module with the name of its library or folder takes the alias module's place.
        let main_modules: BTreeSet<_> = positions
            .iter()
            .flat_map(|(places, name)| places.iter().filter(move |it| it.1.last() == Some(name)))
            .collect();
        let alias = |group: usize, levels: &[String]| {
            let name = levels.join("__");
            match dune.stanzas.get(group).filter(|_| dune.implemented(group).is_some()) {
                Some(stanza) if levels.len() == 1 => format!("{name}__{}__", stanza.name()),
                _ if main_modules.contains(&(group, levels.to_vec())) => name + "__",
                _ => name,
            }
        };
        for (places, name) in &positions {
            let mut all = places.iter().map(|(group, levels)| {
                let opens = (1..=levels.len()).map(|depth| alias(*group, &levels[..depth]));
                layout.groups[*group].add(*group, levels, name, opens.collect())
            });
            let first = all.next();
            all.for_each(drop);
            layout.units.extend(first);
        }
        layout.units.truncate(listing.units.len());
        layout.share_virtual_libraries(listing);
        for (folder, group) in loose {
            // A module that no stanza owns sees those of the stanzas beside it.
            for &stanza in dune.stanzas_over(&folder).iter().rev() {
                let Some(outermost) = wrapper(listing, stanza) else { continue };
                let alias = alias(stanza, &[outermost]);
                if layout.groups[stanza].aliases.contains_key(&alias) {
                    layout.groups[group].flags.extend(["-open".into(), alias]);
                    layout.groups[group].sees.push(stanza);
                }
            }
        }
        layout
    }

    /// An implementation finds the modules of its virtual library by their short names.
    fn share_virtual_libraries(&mut self, listing: &Listing) {
        for stanza in 0..listing.dune.stanzas.len() {
            let Some(implemented) = listing.dune.implemented(stanza) else { continue };
            let shared = self.groups[implemented].aliases.values().next().cloned();
            for alias in self.groups[stanza].aliases.values_mut() {
                for (name, module) in shared.iter().flatten() {
                    alias.entry(name.clone()).or_insert_with(|| module.clone());
                }
            }
        }
    }
}

impl Group {
    /// Adds the module `name`, which stands inside `levels`: a wrapper and qualified folders.
    fn add(&mut self, group: usize, levels: &[String], name: &str, opens: Vec<String>) -> Compiled {
        let mut path = levels.to_vec();
        if levels.last().is_none_or(|last| last != name) {
            path.push(name.into());
        }
        for (depth, alias) in opens.iter().enumerate() {
            let entries = self.aliases.entry(alias.clone()).or_default();
            let is_name = |name: &&String| {
                name.starts_with(|first: char| first.is_ascii_uppercase())
                    && name.chars().all(|it| it.is_ascii_alphanumeric() || "_'".contains(it))
            };
            if let Some(member) = path.get(depth + 1).filter(is_name) {
                entries.insert(member.clone(), path[..depth + 2].join("__"));
            }
        }
        let whole = path.join("__");
        let module = whole.split('.').next().unwrap_or_default().to_owned();
        self.modules.extend(opens.iter().chain([&module]).cloned());
        Compiled { group, module, stem: file_stem(&whole), opens }
    }
}

/// What dune calls the files of a compilation unit.
pub fn file_stem(module: &str) -> String {
    let mut stem = module.to_owned();
    if let Some(first) = stem.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    stem
}

/// What dune puts before the names of a stanza's modules.
fn wrapper(listing: &Listing, stanza: usize) -> Option<String> {
    let stanza = &listing.dune.stanzas[listing.dune.implemented(stanza).unwrap_or(stanza)];
    let name = if stanza.library.is_some() { stanza.name() } else { EXECUTABLES };
    stanza.is_wrapped.then(|| module_name(name))
}

fn stanza_groups(listing: &Listing) -> Vec<Group> {
    let dune = &listing.dune;
    let found = |stanza: &Stanza| -> Vec<(String, Vec<usize>)> {
        let names = stanza.dependencies.iter().map(|dependency| &dependency.name);
        names.map(|name| (name.clone(), dune.libraries(&stanza.folder, name))).collect()
    };
    let found: Vec<_> = dune.stanzas.iter().map(found).collect();
    let edges: Vec<Vec<usize>> =
        found.iter().map(|all| all.iter().flat_map(|it| it.1.clone()).collect()).collect();
    let group = |(at, stanza): (usize, &Stanza)| {
        let is_reached = graph::reachable(&edges, [at]);
        let reached = || (0..edges.len()).filter(|&other| is_reached[other]);
        let installed = reached().flat_map(|other| &found[other]).filter(|it| it.1.is_empty());
        let mut flags = Vec::new();
        if let Ok(effective) = &stanza.effective_flags {
            flags.extend_from_slice(&effective.for_typing);
            flags.extend(effective.opened().flat_map(|module| ["-open".into(), module.into()]));
        }
        let kind = if stanza.library.is_some() { "objs" } else { "eobjs" };
        let objects = format!(".{}.{kind}/byte", stanza.name());
        // Clients are compiled against a virtual library, whichever implementation they link.
        let is_seen = |&other: &usize| other != at && dune.implemented(other).is_none();
        Group {
            sees: reached().filter(is_seen).collect(),
            installed: installed.map(|(name, _)| name.clone()).collect(),
            flags,
            objects: Some((dune.files.absolute(&stanza.folder), objects)),
            ..Group::default()
        }
    };
    dune.stanzas.iter().enumerate().map(group).collect()
}
