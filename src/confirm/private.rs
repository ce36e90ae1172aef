//! Type-checks copies of the sources in a private folder, as dune would, with no preprocessor.

use super::compiler::{Compiler, Obstacle, Scratch, Tree};
use super::{Answer, CompiledCache, Inputs};
use crate::project::{file_stem, graph};
use crate::prove::cache::Key;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;

const TYPE_CHECK: [&str; 5] = ["-c", "-stop-after", "typing", "-no-alias-deps", "-bin-annot"];

struct Compilation<'a> {
    inputs: &'a Inputs<'a>,
    scratch: &'a Scratch<'a>,
    is_wanted: Vec<bool>,
    /// For each unit that has had its turn, whether clients can be compiled against it.
    has_interface: Vec<Option<bool>>,
    obstacles: FxHashMap<usize, Obstacle>,
    keys: &'a [Key],
    /// For each unit, the contents of its compiled interface, if that is kept.
    kept: Vec<Option<Key>>,
}

/// Gives an answer or an obstacle for each of `wanted`.
pub fn ask(
    inputs: &Inputs,
    scratch: &Scratch,
    keys: &[Key],
    wanted: &[usize],
) -> Result<Vec<Result<Answer, Obstacle>>, Obstacle> {
    let mut is_wanted = vec![false; inputs.units.len()];
    wanted.iter().for_each(|&unit| is_wanted[unit] = true);
    let is_needed = graph::reachable(&inputs.edges, wanted.iter().copied());
    let mut pending: Vec<usize> = (0..is_needed.len()).filter(|&unit| is_needed[unit]).collect();
    let (has_interface, obstacles) = (vec![None; is_needed.len()], FxHashMap::default());
    let kept = vec![None; is_needed.len()];
    let mut compilation =
        Compilation { inputs, scratch, is_wanted, has_interface, obstacles, keys, kept };
    compilation.aliases(&pending)?;
    pending.retain(|&unit| !compilation.restore(unit));
    while !pending.is_empty() {
        let batch = compilation.next_batch(&pending);
        let outcome = compilation.compile(&batch);
        // The compiler writes an interface whole or not at all, so a cancelled run's count too.
        batch.iter().for_each(|&unit| _ = compilation.exchange(unit, CompiledCache::keep));
        outcome?;
        pending.retain(|&unit| compilation.has_interface[unit].is_none());
    }
    let compiled = wanted.iter().filter(|unit| !compilation.obstacles.contains_key(unit));
    let trees = compiled.map(|&unit| Tree {
        folder: scratch.path().into(),
        path: compilation.copy(unit, "cmt").into(),
        source: compilation.copy(unit, "ml").into(),
        wants_names: true,
    });
    let mut texts = scratch.read(&trees.collect::<Vec<_>>())?.into_iter();
    let answer = |unit: &usize| match compilation.obstacles.get(unit) {
        Some(obstacle) => Err(obstacle.clone()),
        None => match texts.next().unwrap_or_else(|| Err(String::new())) {
            Ok(text) => Ok(Answer { text, is_from_dune: false, is_plain: false }),
            Err(error) => Err(Obstacle::rejection("its typed tree cannot be read".into(), &error)),
        },
    };
    Ok(wanted.iter().map(answer).collect())
}

impl Compilation<'_> {
    /// The path of one of a unit's files in the private folder.
    fn copy(&self, unit: usize, extension: &str) -> String {
        let compiled = self.inputs.compiled(unit);
        format!("group{}/{}.{extension}", compiled.group, compiled.stem)
    }

    /// Whether an earlier run has left all that is needed of `unit`.
    fn restore(&mut self, unit: usize) -> bool {
        let is_restored = !self.is_wanted[unit] && self.exchange(unit, CompiledCache::restore);
        self.has_interface[unit] = is_restored.then_some(true);
        is_restored
    }

    /// Keeps or restores a compiled interface. It fits only the very files that it was made against.
    fn exchange(
        &mut self,
        unit: usize,
        transfer: fn(&CompiledCache, Key, Key, &Path) -> Option<Key>,
    ) -> bool {
        self.kept[unit] = self.scratch.kept.and_then(|kept| {
            let used = self.inputs.edges[unit].iter().map(|&other| self.kept[other]);
            let parts: Vec<Key> = used.chain([Some(self.keys[unit])]).collect::<Option<_>>()?;
            let file = self.copy(unit, "cmi");
            transfer(
                kept,
                Key::of("slot", [&file]),
                Key::of("interface", parts),
                &self.scratch.path().join(file),
            )
        });
        self.kept[unit].is_some()
    }

    /// Compiles the alias modules of all the groups in sight at once.
    fn aliases(&self, units: &[usize]) -> Result<(), Obstacle> {
        let groups = &self.inputs.layout.groups;
        let own: BTreeSet<_> = units.iter().map(|&unit| self.inputs.compiled(unit).group).collect();
        let seen: BTreeSet<_> = own.iter().flat_map(|&at| &groups[at].sees).chain(&own).collect();
        let mut files = Vec::new();
        for &group in seen {
            for (alias, entries) in &groups[group].aliases {
                let lines = entries.iter().map(|(name, unit)| format!("module {name} = {unit}\n"));
                let file = format!("group{group}/{}.ml", file_stem(alias));
                self.scratch.write(&file, lines.collect::<String>().as_bytes())?;
                files.push(file);
            }
        }
        if files.is_empty() {
            return Ok(());
        }
        let files: Vec<&str> = files.iter().map(String::as_str).collect();
        let reason = "OCaml's compiler rejects the names of dune's libraries";
        self.scratch
            .compile(TYPE_CHECK, &files)?
            .map_err(|error| Obstacle::rejection(reason.into(), &error))
    }

    /// The first of `pending`, and all the others that one run of the compiler can take with it.
    /// Units come after their dependencies.
    fn next_batch(&mut self, pending: &[usize]) -> Vec<usize> {
        let inputs = self.inputs;
        let settings = |unit: usize| (inputs.compiled(unit).group, &inputs.compiled(unit).opens);
        let mut batch = BTreeSet::new();
        for &unit in pending {
            let edges = &inputs.edges[unit];
            // Without its interface, a module's name would fail or find another meaning.
            if let Some(failed) = edges.iter().find(|&&it| self.has_interface[it] == Some(false)) {
                self.obstacles.insert(unit, self.obstacles[failed].clone());
                self.has_interface[unit] = Some(false);
            } else if batch.first().is_none_or(|&first| {
                let is_ready = |it: &usize| self.has_interface[*it].is_some() || batch.contains(it);
                settings(first) == settings(unit) && edges.iter().all(is_ready)
            }) {
                batch.insert(unit);
            }
        }
        batch.into_iter().collect()
    }

    fn flags(&self, batch: &[usize]) -> Vec<OsString> {
        let (inputs, compiled) = (self.inputs, self.inputs.compiled(batch[0]));
        let group = &inputs.layout.groups[compiled.group];
        let (mut seen, mut installed) = (group.sees.clone(), group.installed.clone());
        if group.objects.is_none() {
            // What the batch names itself comes before what only its dependencies do.
            let is_used = graph::reachable(&inputs.edges, batch.iter().copied());
            let named = batch.iter().flat_map(|&unit| inputs.edges[unit].iter().copied());
            let used = named.chain((0..is_used.len()).filter(|&unit| is_used[unit]));
            for other in used.map(|unit| inputs.compiled(unit).group) {
                if !seen.contains(&other) {
                    seen.push(other);
                    installed.extend(inputs.layout.groups[other].installed.iter().cloned());
                }
            }
        }
        let own = std::iter::once(compiled.group).chain(seen).map(|at| format!("group{at}").into());
        let folders = own.chain(installed.iter().flat_map(|name| Compiler::folders_of(name)));
        let mut flags: Vec<OsString> = TYPE_CHECK.map(OsString::from).into();
        flags.extend(folders.flat_map(|folder| ["-I".into(), folder]));
        flags.extend(group.flags.iter().map(OsString::from));
        flags.extend(compiled.opens.iter().flat_map(|alias| ["-open".into(), alias.into()]));
        flags
    }

    /// Takes the units of `batch` in order, up to the first that the compiler rejects.
    fn compile(&mut self, batch: &[usize]) -> Result<(), Obstacle> {
        if batch.is_empty() {
            return Ok(());
        }
        let mut files = Vec::new();
        for &unit in batch {
            let [code, interface] = self.inputs.texts(unit)?;
            let code = code.as_ref().filter(|_| self.is_wanted[unit] || interface.is_none());
            for (extension, bytes) in [("mli", interface.as_ref()), ("ml", code)] {
                if let Some(bytes) = bytes {
                    let file = self.copy(unit, extension);
                    self.scratch.write(&file, bytes)?;
                    files.push((unit, file));
                }
            }
        }
        let names: Vec<&str> = files.iter().map(|(_, file)| file.as_str()).collect();
        let Err(error) = self.scratch.compile(self.flags(batch), &names)? else {
            batch.iter().for_each(|&unit| self.has_interface[unit] = Some(true));
            return Ok(());
        };
        // A line directive, a wrong flag or a timeout leaves the file's name out of the error.
        let has_interface = |unit: usize| self.scratch.path().join(self.copy(unit, "cmi")).exists();
        let first_line = error.lines().next().unwrap_or_default();
        let named = files.iter().find(|(_, file)| first_line.contains(&format!("\"{file}\"")));
        let unfinished = files.iter().find(|(unit, file)| {
            let tree = self.copy(*unit, if file.ends_with('i') { "cmti" } else { "cmt" });
            !has_interface(*unit) || !self.scratch.path().join(tree).exists()
        });
        let rejected = named.or(unfinished).map_or(batch[0], |(unit, _)| *unit);
        let is_usable = has_interface(rejected);
        for &unit in batch.iter().take_while(|&&unit| unit != rejected) {
            self.has_interface[unit] = Some(true);
        }
        self.has_interface[rejected] = Some(is_usable);
        let source = self.inputs.source(rejected);
        let file = source.interface.as_ref().filter(|_| !is_usable).unwrap_or(&source.main);
        let reason = format!("OCaml's compiler rejects {}", file.name);
        self.obstacles.insert(rejected, Obstacle::rejection(reason, &self.with_own_names(error)));
        Ok(())
    }

    /// Replaces the names of the copies with those of the sources.
    fn with_own_names(&self, mut error: String) -> String {
        for unit in 0..self.inputs.units.len() {
            error =
                error.replace(&self.copy(unit, ""), &format!("{}.", self.inputs.source(unit).name));
        }
        error
    }
}
