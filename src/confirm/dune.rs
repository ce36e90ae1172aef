//! Uses the typed trees that dune has left, where they are those of the present sources. It only
//! reads files, so it never waits for dune.

use super::compiler::{Obstacle, Scratch, Tree};
use super::facts::Facts;
use super::{Answer, Inputs};
use crate::project::{
    Group, Layout, Listing, SourceFile, dune_context, dune_source_root, file_stem, graph,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Where dune keeps the compiled files of one stanza.
struct Objects {
    /// The folder that it runs the compiler in.
    context: PathBuf,
    folder: PathBuf,
    /// When a dune file that governs the stanza last changed.
    configured: Option<SystemTime>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}

impl Objects {
    /// `None` unless dune has built the group, from no module that has gone since.
    fn find(listing: &Listing, group: &Group) -> Option<Objects> {
        let (sources, objects) = group.objects.as_ref()?;
        let running = dune_source_root().zip(dune_context());
        let usual = sources.ancestors().map(|root| (root.into(), root.join("_build/default")));
        let (context, folder) = running.into_iter().chain(usual).find_map(|(root, context)| {
            let folder = context.join(sources.strip_prefix::<PathBuf>(root).ok()?).join(objects);
            folder.is_dir().then_some((context, folder))
        })?;
        let stems: FxHashSet<_> = group.modules.iter().map(|module| file_stem(module)).collect();
        let mut names = std::fs::read_dir(&folder).ok()?.flatten().map(|entry| entry.file_name());
        let has_gone = |name: &str| name.strip_suffix(".cmi").is_some_and(|it| !stems.contains(it));
        if names.any(|name| name.to_str().is_some_and(has_gone)) {
            return None;
        }
        let settings = listing.dune.files.inputs.iter();
        let governs = |file: &&PathBuf| file.parent().is_some_and(|it| sources.starts_with(it));
        let settings = settings.filter(governs).filter(|file| file.is_file());
        Some(Objects { context, folder, configured: settings.filter_map(|it| modified(it)).max() })
    }
}

/// The trees of the `.ml` and the `.mli` of each of `units`, if dune made them with the present
/// settings.
pub fn trees(listing: &Listing, layout: &Layout, units: &[usize]) -> Vec<[Option<Tree>; 2]> {
    let mut found = FxHashMap::default();
    let of_unit = |&unit: &usize| {
        let compiled = &layout.units[unit];
        let group = compiled.group;
        let objects =
            found.entry(group).or_insert_with(|| Objects::find(listing, &layout.groups[group]));
        std::array::from_fn(|side| {
            let (objects, source) = (objects.as_ref()?, listing.units[unit].files()[side]?);
            source.is_saved().then_some(())?;
            let path = objects.folder.join(format!("{}.{}", compiled.stem, ["cmt", "cmti"][side]));
            let (folder, source) = (objects.context.clone(), source.path.to_path_buf());
            (Some(modified(&path)?) >= objects.configured).then_some(Tree {
                folder,
                path,
                source,
                wants_names: side == 0,
            })
        })
    };
    units.iter().map(of_unit).collect()
}

/// The answers for those of `wanted` whose tree, and the interfaces under it, are up to date.
pub fn ask(
    inputs: &Inputs,
    scratch: &Scratch,
    wanted: &[usize],
) -> Result<FxHashMap<usize, Answer>, Obstacle> {
    let all = 0..inputs.units.len();
    // The side whose tree gives the unit's interface.
    let interface_side = |unit: usize| usize::from(inputs.source(unit).interface.is_some());
    let dependants = graph::reversed(&inputs.edges);
    let absent = all.clone().filter(|&unit| inputs.trees[unit][interface_side(unit)].is_none());
    let is_incomplete = graph::reachable(&dependants, absent);
    let is_built = |&unit: &usize| !is_incomplete[unit] && inputs.trees[unit][0].is_some();
    let wanted: FxHashSet<usize> = wanted.iter().copied().filter(is_built).collect();
    let is_needed = graph::reachable(&inputs.edges, wanted.iter().copied());

    let (mut positions, mut trees) = (Vec::new(), Vec::new());
    for unit in all.clone().filter(|&unit| is_needed[unit]) {
        for (side, tree) in inputs.trees[unit].iter().enumerate() {
            let wants_names = side == 0 && wanted.contains(&unit);
            if let Some(tree) = tree.clone().filter(|_| wants_names || side == interface_side(unit))
            {
                positions.push((unit, side));
                trees.push(Tree { wants_names, ..tree });
            }
        }
    }
    let texts = positions.into_iter().zip(scratch.read(&trees)?);
    let read = texts.filter_map(|(position, text)| {
        let text = text.ok()?;
        Some((position, (Facts::parse(&text).ok()?, text)))
    });
    let read: FxHashMap<(usize, usize), (Facts, String)> = read.collect();

    let mut digests: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for (&(unit, _), (facts, _)) in read.iter().filter(|(at, _)| at.1 == interface_side(at.0)) {
        let module = &inputs.compiled(unit).module;
        let own = facts.imports.iter().filter(|(name, _)| name == module);
        digests.entry(module).or_default().extend(own.map(|(_, digest)| digest.as_str()));
    }
    // A tree holds the places that the interfaces under it had when it was made.
    let is_current = |unit: usize, side: usize| {
        let agrees = |(name, digest): &(String, String)| {
            digests.get(name.as_str()).is_none_or(|known| known.contains(&digest.as_str()))
        };
        read.get(&(unit, side)).is_some_and(|(facts, _)| facts.imports.iter().all(agrees))
            // The reader compared the tree with the disk, which may have changed under an editor.
            && inputs.source(unit).files()[side].is_some_and(SourceFile::is_saved)
    };
    let stale = all.filter(|&unit| is_needed[unit] && !is_current(unit, interface_side(unit)));
    let is_stale = graph::reachable(&dependants, stale);
    let current = wanted.into_iter().filter(|&unit| !is_stale[unit] && is_current(unit, 0));
    let answer = |unit: usize| {
        let is_plain =
            [0, interface_side(unit)].iter().all(|&side| read[&(unit, side)].0.has_plain_flags());
        (unit, Answer { text: read[&(unit, 0)].1.clone(), is_from_dune: true, is_plain })
    };
    Ok(current.map(answer).collect())
}
