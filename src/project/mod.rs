//! A project on disk: its manifest, its files, and what its module names mean.

mod buffers;
mod discover;
mod doubts;
mod dune;
pub mod graph;
mod layout;
mod listing;
mod manifest;
mod names;
mod occurrences;
mod problem;
mod scopes;
mod surroundings;
mod trust;

pub use buffers::Buffers;
pub use discover::{holds_sources, is_relevant, is_skipped};
pub use doubts::Doubts;
pub use dune::{Unconfirmed, module_name};
pub use layout::{Compiled, Group, Layout, file_stem};
pub use listing::{Listing, SourceFile, Unit};
pub use manifest::{MANIFEST, Manifest, timeout_from_seconds};
pub use names::{Libraries, Meaning, Names};
pub use problem::Problem;
pub use scopes::is_standard_module;
pub use trust::Trust;

use std::path::{Component, Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Project {
    /// Absolute, with no symbolic link.
    pub root: PathBuf,
    pub manifest: Manifest,
    /// The files and folders that the user named, from the root. Empty means everything.
    pub selection: Vec<PathBuf>,
    pub buffers: Option<Buffers>,
}

impl Project {
    /// Finds the project that holds `paths`, or else the one around the absolute folder `start`.
    pub fn locate(start: &Path, paths: &[PathBuf]) -> Result<Project, Vec<Problem>> {
        let paths: Result<Vec<_>, _> = paths.iter().map(|path| absolute(start, path)).collect();
        let paths = paths.map_err(|problem| vec![problem])?;
        let Some(common) = common_folder(&paths) else {
            return match folder_with(start, MANIFEST) {
                Some(root) => Project::open(root, Vec::new()),
                None => Err(vec![no_manifest(start)]),
            };
        };
        let holds_all = |folder: &&Path| common.starts_with(folder);
        let selection = |root: &Path| -> Vec<PathBuf> {
            paths.iter().filter_map(|path| Some(path.strip_prefix(root).ok()?.into())).collect()
        };
        if let Some(root) = folder_with(&common, MANIFEST) {
            return Project::open(root, selection(root));
        }
        if let Some(root) = paths.iter().find_map(|path| folder_with(path, MANIFEST)) {
            let message =
                format!("Only some of these paths are in the project {}.", root.display());
            return Err(vec![Problem::new(message).help("Run iterproof once for each project.")]);
        }
        let dune_root = folder_with(&common, "dune-project");
        let root = dune_root.or(Some(start).filter(holds_all)).unwrap_or(&common);
        // With nothing to say where the project ends, only the named files' folders are read.
        let sources = if dune_root.is_some() { vec![PathBuf::new()] } else { Vec::new() };
        let manifest = Manifest { sources, ..Manifest::default() };
        Ok(Project { root: root.into(), manifest, selection: selection(root), buffers: None })
    }

    fn open(root: &Path, selection: Vec<PathBuf>) -> Result<Project, Vec<Problem>> {
        Ok(Project { root: root.into(), manifest: Manifest::read(root)?, selection, buffers: None })
    }

    pub fn output(&self) -> PathBuf {
        normalize(&self.root.join(&self.manifest.output))
    }

    pub fn cache(&self) -> PathBuf {
        match &self.manifest.cache {
            Some(cache) => normalize(&self.root.join(cache)),
            None => self.output().join(".cache"),
        }
    }
}

/// The current folder. In a dune action, it is the source folder that the build folder mirrors.
pub fn working_folder() -> std::io::Result<PathBuf> {
    let current = std::env::current_dir()?;
    let mirrored = || {
        let inside = current.strip_prefix(dune_context()?).ok()?;
        dune_source_root()?.join(inside).canonicalize().ok()
    };
    Ok(mirrored().unwrap_or(current))
}

/// In a dune action, the root of the sources.
pub fn dune_source_root() -> Option<PathBuf> {
    std::fs::canonicalize(std::env::var_os("DUNE_SOURCEROOT")?).ok()
}

/// In a dune action, the build folder that mirrors that root.
pub fn dune_context() -> Option<PathBuf> {
    std::fs::canonicalize(std::env::var_os("INSIDE_DUNE")?).ok()
}

/// The nearest folder at or above `start` that holds `file`.
pub fn folder_with<'a>(start: &'a Path, file: &str) -> Option<&'a Path> {
    start.ancestors().find(|folder| folder.join(file).symlink_metadata().is_ok())
}

fn no_manifest(start: &Path) -> Problem {
    Problem::new(format!("There is no {MANIFEST} in {} or above it.", start.display()))
        .help("Run `iterproof init` at the top of the project, or name a .ml file.")
}

/// Resolves links in the folders only: a linked file is a module of the folder that links to it.
fn absolute(start: &Path, given: &Path) -> Result<PathBuf, Problem> {
    let path = start.join(given);
    let unreadable = |error| Problem::io("read", given, &error);
    if path.metadata().map_err(unreadable)?.is_dir() {
        return path.canonicalize().map_err(unreadable);
    }
    match (path.parent(), path.file_name(), path.extension()) {
        (Some(folder), Some(name), Some(extension)) if extension == "ml" || extension == "mli" => {
            Ok(folder.canonicalize().map_err(unreadable)?.join(name))
        }
        _ => Err(Problem::new(format!("{} is not an OCaml source.", given.display()))
            .help("Name a .ml file, a .mli file or a folder.")),
    }
}

fn common_folder(paths: &[PathBuf]) -> Option<PathBuf> {
    let holds_all = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    paths.first()?.ancestors().filter(|folder| folder.is_dir()).find(holds_all).map(Path::to_owned)
}

/// Removes `.` and `..` without asking the file system.
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}
