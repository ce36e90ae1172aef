//! The units that the proofs rest on, and a key for all that the compiler's answer depends on.

use super::compiler::{Compiler, Obstacle, READER, Tree};
use super::dune;
use crate::build::{Build, Resolved, Stamp};
use crate::project::{Compiled, Layout, Trust, Unit};
use crate::prove::cache::Key;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// The bytes of the `.ml` and the `.mli`.
type Texts = [Option<Vec<u8>>; 2];

/// Units are named by their positions in `units`, where each follows its dependencies.
pub struct Inputs<'a> {
    pub build: &'a Build,
    pub units: &'a [Resolved],
    pub edges: Vec<Vec<usize>>,
    pub layout: Layout,
    /// Dune's own, for the `.ml` and the `.mli`.
    pub trees: Vec<[Option<Tree>; 2]>,
    texts: Vec<OnceCell<Result<Texts, Obstacle>>>,
}

impl<'a> Inputs<'a> {
    pub fn new(build: &'a Build, units: &'a [Resolved]) -> Inputs<'a> {
        let listed: Vec<usize> = units.iter().map(|resolved| resolved.unit).collect();
        let positions: FxHashMap<usize, usize> = listed.iter().copied().zip(0..).collect();
        let edges = listed.iter().enumerate().map(|(at, &unit)| {
            // The compiler reads the installed module, and never its contracts.
            let is_compiled =
                |&&other: &&usize| build.listing.units[other].trust != Trust::Contracts;
            let compiled = build.dependencies[unit].iter().filter(is_compiled);
            let found = compiled.filter_map(|other| positions.get(other));
            found.copied().filter(|&other| other < at).collect()
        });
        let layout = Layout::new(&build.listing);
        let trees = dune::trees(&build.listing, &layout, &listed);
        let texts = vec![OnceCell::new(); units.len()];
        Inputs { build, units, edges: edges.collect(), layout, trees, texts }
    }

    pub fn source(&self, unit: usize) -> &'a Unit {
        &self.build.listing.units[self.units[unit].unit]
    }

    pub fn compiled(&self, unit: usize) -> &Compiled {
        &self.layout.units[self.units[unit].unit]
    }

    /// The sources as the build read them.
    pub fn texts(&self, unit: usize) -> Result<&Texts, Obstacle> {
        let read = |side: usize| {
            let Some(file) = self.source(unit).files()[side] else { return Ok(None) };
            let is_same = |bytes: &Vec<u8>| self.units[unit].has_source(side, bytes);
            let changed = || Obstacle::transient(format!("{} changed during this run", file.name));
            file.read().ok().filter(is_same).map(Some).ok_or_else(changed)
        };
        self.texts[unit].get_or_init(|| Ok([read(0)?, read(1)?])).as_ref().map_err(Clone::clone)
    }

    /// For each unit, a key that changes whenever the compiler's answer may.
    pub fn keys(&self, compiler: &Compiler) -> Vec<Key> {
        let setting =
            Key::of("compiler", [env!("CARGO_PKG_VERSION"), READER, &compiler.identity()]);
        let groups = &self.layout.groups;
        let mut group_keys = FxHashMap::default();
        let mut keys: Vec<Key> = Vec::new();
        for (unit, resolved) in self.units.iter().enumerate() {
            let Compiled { group, stem, opens, .. } = self.compiled(unit);
            let group = *group_keys.entry(*group).or_insert_with(|| {
                let own = &groups[*group];
                let seen = std::iter::once(own).chain(own.sees.iter().map(|&at| &groups[at]));
                let aliases = seen.map(|group| format!("{:?}", group.aliases));
                let installed = own.installed.iter().map(|name| compiler.identity_of(name));
                Key::of("group", aliases.chain(installed).chain(own.flags.iter().cloned()))
            });
            let trees = self.trees[unit].each_ref().map(|it| Stamp::of(&it.as_ref()?.path));
            let name = &self.source(unit).name;
            let own =
                Key::of("unit", [format!("{:?}", (name, stem, opens, resolved.sources, trees))]);
            let used = self.edges[unit].iter().map(|&other| keys[other]);
            keys.push(Key::of("compiler's answer", [setting, group, own].into_iter().chain(used)));
        }
        keys
    }
}
