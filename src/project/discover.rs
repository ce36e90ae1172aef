//! Finds the OCaml and dune files of a project.

use super::dune::split;
use super::{Listing, MANIFEST, Problem, Project, SourceFile, Trust, Unit};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, VecDeque};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use walkdir::WalkDir;

impl Listing {
    pub fn discover(project: &Project) -> Listing {
        let mut walk = Walk {
            project,
            output: project.output(),
            cache: project.cache(),
            listing: Listing::default(),
            units: BTreeMap::new(),
            seen: FxHashSet::default(),
            links: VecDeque::new(),
        };
        // Dune sees the whole tree, so a module outside the sources can still hide another.
        let named = project.manifest.sources.iter().chain(&project.manifest.contracts);
        let named = named.chain(&project.selection);
        let starts = named.clone().map(PathBuf::as_path);
        let wholes: Vec<_> = starts.clone().filter_map(|path| walk.dune_root(path)).collect();
        for path in wholes.into_iter().chain(starts) {
            if project.root.join(path).is_dir() {
                walk.folder(path, usize::MAX);
            }
        }
        for path in named {
            if let Some(folder) = path.parent().filter(|_| !project.root.join(path).is_dir()) {
                walk.folder(folder, 1);
            }
        }
        while let Some(link) = walk.links.pop_front() {
            walk.folder(&link, usize::MAX);
        }
        walk.new_buffers();
        let mut listing = walk.listing;
        listing.unreadable.retain(|name, _| !walk.units.contains_key(name.as_str()));
        listing.units = walk.units.into_values().collect();
        listing.read_dune(&project.root);
        listing.mark_trust(&project.manifest);
        listing
    }
}

/// Whether a change to a file of this name can change a build.
pub fn is_relevant(file_name: &OsStr) -> bool {
    let name = file_name.to_string_lossy();
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is_source = matches!(extension, "ml" | "mli") || generator(extension).is_some();
    !name.starts_with('.') && (is_source || name == MANIFEST || is_dune_file(&name))
}

pub(super) fn is_dune_file(name: &str) -> bool {
    matches!(name, "dune" | "dune-file" | "dune-project" | "dune-workspace")
}

/// Whether a folder of this name is never searched.
pub fn is_skipped(folder_name: &OsStr) -> bool {
    matches!(folder_name.as_encoded_bytes(), [b'.', ..] | b"_build" | b"_opam" | b"_why")
}

struct Walk<'a> {
    project: &'a Project,
    output: PathBuf,
    cache: PathBuf,
    listing: Listing,
    units: BTreeMap<Arc<str>, Unit>,
    /// The real paths of the folders read, so that a loop or a second link reads nothing twice.
    seen: FxHashSet<PathBuf>,
    /// Links to folders wait until the real folders have their own names.
    links: VecDeque<PathBuf>,
}

impl Walk<'_> {
    fn folder(&mut self, start: &Path, depth: usize) {
        let root = &self.project.root;
        let Ok(real) = root.join(start).canonicalize() else { return };
        let leads_above_root = real != *root && root.starts_with(&real);
        if leads_above_root || !self.seen.insert(real.clone()) {
            return;
        }
        self.listing.folders.push(root.join(start));
        let mut entries =
            WalkDir::new(&real).min_depth(1).max_depth(depth).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    self.failed(start, &real, &error);
                    continue;
                }
            };
            let relative = start.join(entry.path().strip_prefix(&real).unwrap_or(entry.path()));
            let kind = entry.file_type();
            if kind.is_dir() {
                if depth > 1 && self.enters(&relative) && self.seen.insert(entry.into_path()) {
                    self.listing.folders.push(root.join(relative));
                } else if depth > 1 {
                    entries.skip_current_dir();
                }
            } else if kind.is_symlink() && entry.path().is_dir() {
                if depth > 1 && self.enters(&relative) {
                    self.links.push_back(relative);
                }
            } else if is_relevant(entry.file_name()) {
                let target = kind.is_symlink().then(|| entry.path().canonicalize().ok()).flatten();
                let real = target.as_deref().unwrap_or(entry.path());
                self.file(&relative, real, kind.is_file() || entry.path().is_file());
                self.listing.links.extend(kind.is_symlink().then(|| entry.into_path()));
            }
        }
    }

    /// Adds the open files that are not on disk, if the walk would have found them there.
    fn new_buffers(&mut self) {
        let Project { root, buffers, .. } = self.project;
        for path in buffers.iter().flat_map(|buffers| buffers.texts.keys()) {
            if let Ok(relative) = path.strip_prefix(root)
                && path.symlink_metadata().is_err()
                && path.file_name().is_some_and(is_relevant)
                && path.parent().is_some_and(|folder| self.seen.contains(folder))
            {
                self.file(relative, path, true);
            }
        }
    }

    /// A folder that cannot be read may hold contracts, unless it is gone or left out.
    fn failed(&mut self, start: &Path, real: &Path, error: &walkdir::Error) {
        let inside = error.path().and_then(|path| path.strip_prefix(real).ok());
        let path = start.join(inside.unwrap_or(Path::new("")));
        if let Some(error) = error.io_error()
            && error.kind() != std::io::ErrorKind::NotFound
            && self.left_out(&path).is_none()
        {
            let help = format!("Make it readable, or list it under `exclude` in {MANIFEST}.");
            self.listing.problems.push(Problem::io("read", &path, error).help(help));
        }
    }

    fn enters(&self, folder: &Path) -> bool {
        if folder.file_name().is_some_and(is_skipped) {
            return false;
        }
        let path = self.project.root.join(folder);
        // Passing over an output folder that holds sources would drop their contracts.
        if (path == self.output || path == self.cache) && !holds_sources(&path) {
            return false;
        }
        self.left_out(folder).is_none() || self.dune_root(folder).is_some()
    }

    /// The outermost folder under the root, at or above `path`, that is in a dune project.
    fn dune_root<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        let root = &self.project.root;
        if super::folder_with(root, "dune-project").is_some() {
            return Some(Path::new(""));
        }
        let holds = |folder: &Path, name| root.join(folder).join(name).exists();
        path.ancestors()
            .filter(|it| holds(it, "dune-project") || holds(it, "dune-workspace"))
            .last()
    }

    /// Why the manifest leaves this path out. What the user names is never left out.
    fn left_out(&self, path: &Path) -> Option<&'static str> {
        let Project { manifest, selection, .. } = self.project;
        let stem = path.with_extension("");
        let is_named = |named: &PathBuf| {
            named == path || (is_ocaml(named) && named.with_extension("") == stem)
        };
        if selection.iter().any(is_named)
            || manifest.contracts.iter().any(|it| path.starts_with(it))
        {
            return None;
        }
        let named = selection.iter().filter(|named| path.starts_with(named)).max();
        let mut below = path.ancestors().take_while(|above| Some(*above) != named.map(|n| &**n));
        if !manifest.exclude.is_empty() && below.any(|above| manifest.exclude.is_match(above)) {
            return Some("is under `exclude` in iterproof.toml");
        }
        let is_source = |source: &PathBuf| path.starts_with(source) || is_named(source);
        let inside = named.is_some()
            || manifest.sources.is_empty()
            || manifest.sources.iter().any(is_source);
        (!inside).then_some("is outside the `sources` of iterproof.toml")
    }

    /// `real` is its path with no symbolic link.
    fn file(&mut self, relative: &Path, real: &Path, is_regular: bool) {
        let Project { root, selection, buffers, .. } = self.project;
        let buffer = buffers.as_ref().and_then(|buffers| buffers.texts.get(real)).cloned();
        let file = SourceFile { buffer, ..SourceFile::new(root, relative) };
        if is_regular && is_dune_file(split(&file.name).1) {
            self.listing.dune_files.push(file.clone());
        }
        let Some((name, extension)) = file.name.rsplit_once('.') else { return };
        let reason = match generator(extension) {
            Some(reason) => Some(reason),
            None if !is_ocaml(relative) => return,
            None if !is_regular => Some("is not a regular file"),
            None => self.left_out(relative),
        };
        if let Some(reason) = reason {
            let reason = format!("{} {reason}", file.name);
            if matches!(extension, "mli" | "rei") {
                self.listing.unread_interfaces.insert(name.into(), reason.clone());
            }
            self.listing.unreadable.insert(name.into(), reason);
            return;
        }
        let selected = match buffers {
            Some(buffers) => buffers.focus == real,
            None => selection.is_empty() || selection.iter().any(|it| relative.starts_with(it)),
        };
        let unit = self.units.entry(name.into()).or_insert_with(|| Unit {
            name: name.into(),
            implementation: None,
            interface: None,
            selected,
            main: file.clone(),
            trust: Trust::Checked,
        });
        unit.selected |= selected;
        let side = if extension == "ml" { &mut unit.implementation } else { &mut unit.interface };
        *side = Some(file.clone());
    }
}

pub(super) fn is_ocaml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "ml" || extension == "mli")
}

pub fn holds_sources(folder: &Path) -> bool {
    WalkDir::new(folder).into_iter().flatten().any(|entry| is_ocaml(entry.path()))
}

pub(super) fn generator(extension: &str) -> Option<&'static str> {
    match extension {
        "mll" => Some("is a lexer, whose OCaml is generated"),
        "mly" => Some("is a parser, whose OCaml is generated"),
        "re" | "rei" => Some("is written in Reason"),
        _ => None,
    }
}
