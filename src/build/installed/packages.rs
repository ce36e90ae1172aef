//! Finds installed libraries by name, their compiled modules, and the sources beside those.

use super::disk::Disk;
use super::meta::Meta;
use crate::build::locked;
use crate::outline::{Source, UnitName, Units};
use crate::project::is_standard_module;
use crate::syntax::{self, FileKind};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The libraries that come with the compiler. Those in its own folder or in one of these
/// subfolders need no name in a dune file, and hide no standard module.
const WITH_COMPILER: [&str; 5] = ["unix", "str", "threads", "dynlink", "runtime_events"];
const ALSO_WITH_COMPILER: [&str; 4] = ["stdlib", "bigarray", "bytes", "compiler-libs"];

#[derive(Default)]
pub struct Packages {
    pub disk: Disk,
    known: Mutex<FxHashMap<String, Option<Arc<Package>>>>,
}

#[derive(Default)]
pub struct Package {
    /// `None` if it adds no folder to those that the compiler searches anyway.
    pub folder: Option<PathBuf>,
    requires: Vec<String>,
}

impl Packages {
    /// `libraries` and all that they require. One that is not installed has no package.
    pub fn closure(&self, libraries: &[String]) -> Vec<(String, Option<Arc<Package>>)> {
        let mut found: Vec<(String, Option<Arc<Package>>)> = Vec::new();
        let mut pending: Vec<String> = libraries.iter().rev().cloned().collect();
        while let Some(name) = pending.pop() {
            if !name.is_empty() && found.iter().all(|(other, _)| *other != name) {
                let package = self.package(&name);
                pending.extend(package.iter().flat_map(|package| package.requires.clone()));
                found.push((name, package));
            }
        }
        found
    }

    /// The libraries, among `libraries` and what they require, that have a module of this name.
    pub fn providers(&self, libraries: &[String], module: &str) -> Vec<String> {
        let mut found: Vec<(String, PathBuf)> = Vec::new();
        for (name, package) in self.closure(libraries) {
            if let Some(folder) = package.and_then(|package| package.folder.clone())
                && self.stem(&folder, module, "cmi").is_some()
                && found.iter().all(|(_, other)| *other != folder)
            {
                found.push((name, folder));
            }
        }
        found.into_iter().map(|(name, _)| name).collect()
    }

    /// The folder that holds the compiled interface of `unit`.
    pub fn folder(&self, unit: &UnitName) -> Option<PathBuf> {
        if !unit.library.is_empty() {
            return self.package(&unit.library)?.folder.clone();
        }
        let standard = self.disk.search_path().standard.as_ref()?;
        let inner = WITH_COMPILER.iter().map(|name| standard.join(name));
        let mut folders = std::iter::once(standard.clone()).chain(inner);
        folders.find(|folder| self.stem(folder, &unit.module, "cmi").is_some())
    }

    fn package(&self, name: &str) -> Option<Arc<Package>> {
        let mut known = locked(&self.known);
        let find = || self.described(name).or_else(|| self.of_compiler(name)).map(Arc::new);
        known.entry(name.into()).or_insert_with(find).clone()
    }

    fn described(&self, name: &str) -> Option<Package> {
        let search_path = self.disk.search_path();
        let mut names = name.split('.');
        let top = names.next().filter(|top| !top.is_empty() && !top.contains('/'))?;
        let (mut folder, text) = search_path.folders.iter().find_map(|folder| {
            let inside = self.disk.read(&folder.join(top).join("META"));
            let beside =
                || Some((folder.clone(), self.disk.read(&folder.join(format!("META.{top}")))?));
            inside.map(|text| (folder.join(top), text)).or_else(beside)
        })?;
        let mut meta = &Meta::parse(&String::from_utf8_lossy(&text))?;
        loop {
            let directory = meta.variable("directory");
            folder = match directory.strip_prefix(['^', '+']) {
                Some(inner) => search_path.standard.as_ref()?.join(inner),
                None => folder.join(directory),
            };
            let Some(name) = names.next() else { break };
            meta = meta.packages.get(name)?;
        }
        let requires = meta.variable("requires").replace(',', " ");
        let requires = requires.split_whitespace().map(String::from).collect();
        let is_standard = search_path.standard.as_ref() == Some(&folder);
        Some(Package { folder: (!is_standard).then_some(folder), requires })
    }

    /// Before OCaml 5, these have a `META` only where findlib is installed.
    fn of_compiler(&self, name: &str) -> Option<Package> {
        let top = name.split('.').next()?;
        let standard = self.disk.search_path().standard.as_ref();
        let folder = standard.map(|standard| standard.join(top));
        (WITH_COMPILER.contains(&top) || ALSO_WITH_COMPILER.contains(&top))
            .then(|| Package { folder, requires: Vec::new() })
    }

    /// How the file of `module` that has this extension is spelt in `folder`.
    fn stem(&self, folder: &Path, module: &str, extension: &str) -> Option<String> {
        let (first, rest) = module.split_at_checked(1)?;
        let names = self.disk.list(folder);
        let mut stems = [format!("{}{rest}", first.to_lowercase()), module.into()].into_iter();
        stems.find(|stem| names.contains(&format!("{stem}.{extension}")))
    }

    fn read(&self, folder: &Path, module: &str, extension: &str) -> Option<Vec<u8>> {
        let stem = self.stem(folder, module, extension)?;
        self.disk.read(&folder.join(format!("{stem}.{extension}")))
    }

    /// The modules that dune has compiled as `Wrapper__Name`, the private ones too.
    fn siblings(&self, folder: &Path, library: &str, wrapper: &str) -> Vec<(String, UnitName)> {
        let listings = [self.disk.list(folder), self.disk.list(&folder.join(".private"))];
        let sibling = |file: &String| {
            let (own, name) = file.strip_suffix(".cmi")?.split_once("__")?;
            let unit = UnitName { library: library.into(), module: format!("{wrapper}__{name}") };
            own.eq_ignore_ascii_case(wrapper).then(|| (name.to_owned(), unit))
        };
        listings.iter().flat_map(|names| names.iter()).filter_map(sibling).collect()
    }
}

impl Units for Packages {
    fn find(&self, libraries: &[String], module: &str) -> Option<UnitName> {
        match &self.providers(libraries, module)[..] {
            [library] => Some(UnitName { library: library.clone(), module: module.into() }),
            [] if is_standard_module(module) => Some(UnitName::standard(module)),
            [] => {
                let plain = UnitName { library: String::new(), module: module.into() };
                [UnitName::standard(module), plain].into_iter().find(|it| self.folder(it).is_some())
            }
            _ => None,
        }
    }

    fn source(&self, unit: &UnitName) -> Option<Source> {
        let folder = self.folder(unit)?;
        let (wrapper, short) = unit.module.split_once("__").unwrap_or((&unit.module, ""));
        let text = |extension| {
            let mut names = [&unit.module, short].into_iter();
            names.find_map(|name| self.read(&folder, name, extension))
        };
        let (bytes, kind, typed) = match text("mli") {
            Some(bytes) => (bytes, FileKind::Interface, "cmti"),
            // The implementation does not tell what an interface that is not installed hides.
            None if self.stem(&folder, &unit.module, "cmti").is_some() => return None,
            None => (text("ml").or_else(|| text("ml-gen"))?, FileKind::Implementation, "cmt"),
        };
        let text = syntax::decode(&bytes).ok()?.as_str().to_owned();
        let mut source = Source { text, kind, opens: Vec::new(), siblings: Vec::new() };
        if !unit.library.is_empty() {
            let typed = self.read(&folder, &unit.module, typed);
            source.opens = typed.map_or(Some(Vec::new()), |bytes| opened_modules(&bytes))?;
            source.opens.retain(|opened| opened.trim_end_matches("__") != wrapper);
            source.siblings = self.siblings(&folder, &unit.library, wrapper);
        }
        Some(source)
    }
}

/// The operands of `-open` among the compiler's arguments, which a `.cmt` file keeps as marshalled
/// strings. `None` if one is not there to be read.
fn opened_modules(typed: &[u8]) -> Option<Vec<String>> {
    const FLAG: &[u8] = b"\x25-open";
    let operand = |at: usize| {
        let (length, rest) = match &typed[at + FLAG.len()..] {
            [short @ 0x20..0x40, rest @ ..] => (short - 0x20, rest),
            [0x09, length, rest @ ..] => (*length, rest),
            _ => return None,
        };
        String::from_utf8(rest.get(..length.into())?.into()).ok()
    };
    memchr::memmem::find_iter(typed, FLAG).map(operand).collect()
}
