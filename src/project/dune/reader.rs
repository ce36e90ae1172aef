//! Reads all the dune files of a listing, stanza by stanza.

use super::files::{Files, ancestors, join, split};
use super::known::{self, Unconfirmed};
use super::sets::Set;
use super::settings::{self, ProjectSettings, Workspace};
use super::sexp::{Form, Sexp, forms};
use super::{Dune, Exclusion, Generated, MAX_INCLUDE_DEPTH, Stanza, Subfolders};
use crate::project::{Listing, Problem};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

impl Dune {
    /// `top` is `root`, or the dune project around it.
    pub fn read(listing: &Listing, top: &Path, root: &Path) -> Dune {
        let mut dune = Dune { files: Files::new(top, root), ..Dune::default() };
        if listing.dune_files.is_empty() {
            return dune;
        }
        let paths: Vec<_> = listing.dune_files.iter().map(|it| dune.files.path(&it.name)).collect();
        let all = || paths.iter().map(|path| split(path)).zip(&listing.dune_files);
        for ((folder, name), file) in all() {
            if name == "dune-project" {
                dune.projects.insert(folder.into(), ProjectSettings::read(file, &mut dune.files));
            } else if name == "dune-workspace" {
                dune.workspaces
                    .insert(folder.into(), Workspace::read(file, folder, &mut dune.files));
            }
        }
        if let Some(folder) = dune.files.outer_workspace() {
            let file = dune.files.file(&join(&folder, "dune-workspace"));
            dune.workspaces.insert(String::new(), Workspace::read(&file, &folder, &mut dune.files));
        }
        for ((folder, name), file) in all() {
            let prefers_other = dune.project(folder).is_some_and(|it| it.accepts_dune_file)
                && paths.contains(&join(folder, "dune-file"));
            if name == if prefers_other { "dune-file" } else { "dune" } {
                let stanzas = dune.files.parse(file);
                let outcome = stanzas.and_then(|it| dune.read_stanzas(folder, folder, &it, 0));
                dune.folders.entry(folder.into()).or_default().problem = outcome.err();
            }
        }
        let folders: Vec<_> =
            listing.folders.iter().map(|it| dune.files.path_of_folder(it)).collect();
        let folders: BTreeSet<_> = folders.iter().flat_map(|folder| ancestors(folder)).collect();
        for folder in folders {
            if let Some(exclusion) = dune.exclusion(folder).filter(|_| !folder.is_empty()) {
                dune.excluded.insert(folder.into(), exclusion);
            }
            dune.find_dialects(folder);
        }
        dune.copy_files();
        dune.complete_stanzas();
        dune
    }

    /// The hidden folders that a stanza such as `dirs` has dune enter.
    pub fn hidden_folders(&mut self) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for (folder, settings) in &self.folders {
            let sets = settings.entered.iter().chain(&settings.vendored).chain(&settings.data_only);
            let mut patterns = sets.flat_map(Set::atoms).map(Sexp::text);
            if patterns.any(|it| it.starts_with(['.', '{', '[']) || matches!(it, "**" | "not")) {
                let names = self.files.list(folder).into_iter();
                let hidden = names.filter(|name| name.starts_with('.') && name != ".git");
                found.extend(hidden.map(|name| join(folder, &name)));
            }
        }
        found.retain(|folder| self.exclusion(folder) != Some(Exclusion::Ignored));
        found.iter().map(|it| self.files.absolute(it)).filter(|it| it.is_dir()).collect()
    }

    /// Why dune, once in the folder above, does not read the dune file of `folder`.
    fn exclusion(&self, folder: &str) -> Option<Exclusion> {
        let (above, name) = split(folder);
        let is_standard = !name.starts_with(['.', '_']);
        let Some(above) = self.folders.get(above) else {
            return (!is_standard).then_some(Exclusion::Ignored);
        };
        let is_among = |sets: &[Set]| sets.iter().any(|set| set.has_folder(name, false));
        if is_among(&above.data_only) {
            return Some(Exclusion::DataOnly);
        }
        let is_entered =
            above.entered.as_ref().map_or(is_standard, |it| it.has_folder(name, is_standard));
        (!is_entered && !is_among(&above.vendored)).then_some(Exclusion::Ignored)
    }

    /// The stanzas apply to `folder`, and name included files from `base`.
    fn read_stanzas(
        &mut self,
        folder: &str,
        base: &str,
        stanzas: &[Sexp],
        depth: usize,
    ) -> Result<(), Problem> {
        for stanza in forms(stanzas) {
            let first = stanza.first_word();
            match (stanza.name, stanza.rest) {
                ("subdir", [_, inner @ ..]) => {
                    self.read_stanzas(&join(folder, first), &join(base, first), inner, depth)?;
                }
                ("include", _) if depth == MAX_INCLUDE_DEPTH => {
                    return Err(stanza.origin.problem("This dune file includes itself."));
                }
                ("include", [mention]) => {
                    let path = join(base, first);
                    let included = self.files.include(&path, mention)?;
                    self.read_stanzas(folder, split(&path).0, &included, depth + 1)?;
                }
                _ => self.read_stanza(folder, stanza)?,
            }
        }
        Ok(())
    }

    fn read_stanza(&mut self, folder: &str, stanza: Form) -> Result<(), Problem> {
        let root = self.project_root(folder).unwrap_or_default();
        let (here, files) = (self.folders.entry(folder.into()).or_default(), &mut self.files);
        match stanza.name {
            "library" | "executable" | "executables" | "test" | "tests" => {
                here.stanzas.push(self.stanzas.len());
                self.stanzas.push(Stanza::read(stanza, folder, files, &mut here.generated));
            }
            "include_subdirs" => {
                here.subfolders = Some(match stanza.word("mode").unwrap_or(stanza.first_word()) {
                    "unqualified" => Subfolders::Unqualified,
                    "qualified" => Subfolders::Qualified,
                    _ => Subfolders::No,
                });
                let fields = forms(stanza.rest);
                let unknown =
                    fields.filter_map(|it| Unconfirmed::unless_listed("mode", "field", it));
                here.unconfirmed.extend(unknown);
            }
            "rule" => here.read_targets(folder, stanza, stanza.rest),
            "ocamllex" | "ocamlyacc" | "menhir" => here.read_grammars(stanza),
            "copy_files" | "copy_files#" => here.read_copies(folder, root, stanza),
            "generate_sites_module" => {
                let file = format!("{}.ml", stanza.word("module").unwrap_or_default());
                here.generated.push(Generated::new(file, stanza));
            }
            "env" => here.environment = settings::environment(stanza, folder, files),
            "dirs" => here.entered = Some(Set::read_names(stanza.rest, folder, files)?),
            "vendored_dirs" => here.vendored.push(Set::read_names(stanza.rest, folder, files)?),
            "data_only_dirs" | "ignored_subdirs" => {
                here.data_only.push(Set::read_names(stanza.rest, folder, files)?);
            }
            "deprecated_library_name" => {
                let name = |field| stanza.word(field).unwrap_or_default().to_owned();
                self.renamed.insert(name("old_public_name"), name("new_public_name"));
            }
            _ => here.unconfirmed.extend(Unconfirmed::unless_listed(
                known::STANZAS,
                "stanza",
                stanza,
            )),
        }
        Ok(())
    }

    /// Gives each stanza what other files say of it.
    fn complete_stanzas(&mut self) {
        for (folder, settings) in &self.folders {
            for at in self.stanzas_over(folder).to_vec() {
                let stanza = &mut self.stanzas[at];
                if let Some(problem) = &settings.unknown_modules {
                    stanza.unknown_modules.get_or_insert_with(|| problem.clone());
                }
                stanza.unconfirmed.extend(settings.unconfirmed.iter().map(|it| (it.clone(), None)));
            }
        }
        for at in 0..self.stanzas.len() {
            let stanza = &self.stanzas[at];
            let project = self.project(&stanza.folder);
            let is_unwrapped = stanza.library.is_none()
                && project.is_some_and(|project| project.has_unwrapped_executables);
            let problem = project.and_then(|project| project.problem.clone());
            let private = stanza.library.iter().map(|library| &library.private_modules);
            let mut sets = stanza.modules.iter().chain(private);
            let unknown_modules = sets.find_map(|set| self.check_included(set).err());
            let effective_flags = self.flags(stanza);
            let implemented = self.implemented(at).map(|other| &self.stanzas[other]);
            let inherited = implemented.map(|other| {
                (other.is_wrapped, other.library.as_ref().is_some_and(|it| it.is_exposed))
            });

            let stanza = &mut self.stanzas[at];
            stanza.effective_flags = effective_flags;
            stanza.is_wrapped &= !is_unwrapped;
            stanza.unknown_modules = stanza.unknown_modules.take().or(unknown_modules);
            stanza.problem = problem.or(stanza.problem.take()).or(stanza.unknown_modules.clone());
            let Some(library) = &mut stanza.library else { continue };
            if let Some(inherited) = inherited {
                (stanza.is_wrapped, library.is_exposed) = inherited;
            } else if let Some((name, origin)) = &library.implements {
                // The modules of an installed virtual library may hide others here.
                stanza.unconfirmed.push((Unconfirmed::new("virtual library", name, origin), None));
            }
        }
    }
}
