//! What dune files say about modules: who owns them, what they see, and which are generated.

use super::sexp::{self, Sexp, atoms, field};
use super::{Listing, Problem, SourceFile, normalize};
use std::collections::BTreeMap;
use std::path::Path;

const MAX_INCLUDE_DEPTH: usize = 16;

/// What applies to one folder.
#[derive(Debug, Default)]
pub struct Folder {
    pub stanzas: Vec<Stanza>,
    pub subfolders: Option<Subfolders>,
    /// The names of files that rules make here.
    pub generated: Vec<String>,
    /// Patterns, from the root, of the files that are copied here.
    pub copied: Vec<String>,
    /// The `flags` of `env`, which the folders below inherit.
    pub flags: Option<Vec<Sexp>>,
    pub problem: Option<Problem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subfolders {
    No,
    Unqualified,
    Qualified,
}

/// A library, or some executables or tests.
#[derive(Debug)]
pub struct Stanza {
    pub library: Option<Library>,
    modules: Option<Vec<Sexp>>,
    pub libraries: Vec<String>,
    pub flags: Option<Vec<Sexp>>,
}

#[derive(Debug)]
pub struct Library {
    pub name: String,
    pub public_name: Option<String>,
    pub wrapped: bool,
    /// Its modules can be named without the wrapper.
    pub exposed: bool,
}

impl Stanza {
    pub fn owns(&self, module: &str) -> bool {
        self.modules.as_ref().is_none_or(|set| contains(set, module))
    }
}

/// Reads every dune file of the listing, by folder.
pub fn read(listing: &Listing) -> BTreeMap<String, Folder> {
    let mut folders = BTreeMap::new();
    for (folder, file) in &listing.dune_files {
        if let Err(problem) = read_file(&mut folders, folder, file, 0) {
            folders.entry(folder.clone()).or_default().problem = Some(problem);
        }
    }
    folders
}

/// The modules that `flags` open, where `:standard` stands for flags that open `standard`.
pub fn opens(flags: &[Sexp], standard: &[String]) -> Vec<String> {
    let mut words = Vec::new();
    flatten(flags, &mut words);
    let mut opened = Vec::new();
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        match word {
            ":standard" => opened.extend_from_slice(standard),
            "-open" => opened.extend(words.next().map(String::from)),
            _ => opened.extend(word.strip_prefix("-open=").map(String::from)),
        }
    }
    opened
}

fn flatten<'a>(set: &'a [Sexp], words: &mut Vec<&'a str>) {
    for (at, item) in set.iter().enumerate() {
        match item {
            Sexp::Atom(word) if word == "\\" => {
                let mut removed = Vec::new();
                flatten(&set[at + 1..], &mut removed);
                if removed.contains(&"-open") {
                    words.retain(|word| *word != ":standard");
                }
                return words.retain(|word| !removed.contains(word));
            }
            Sexp::Atom(word) => words.push(word),
            Sexp::List(inner) => flatten(inner, words),
        }
    }
}

/// Membership in dune's ordered set language.
fn contains(set: &[Sexp], module: &str) -> bool {
    let has = |items: &[Sexp]| {
        items.iter().any(|item| match item {
            Sexp::Atom(name) => {
                name == ":standard"
                    || (name.get(1..) == module.get(1..) && module_name(name) == module)
            }
            Sexp::List(inner) => contains(inner, module),
        })
    };
    let mut parts = set.split(|item| item.atom() == Some("\\"));
    parts.next().is_some_and(has) && !parts.any(has)
}

/// The module that a file or folder with this stem stands for.
pub fn module_name(stem: &str) -> String {
    let mut name = stem.to_owned();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

type Folders = BTreeMap<String, Folder>;

fn read_file(
    folders: &mut Folders,
    folder: &str,
    file: &SourceFile,
    depth: usize,
) -> Result<(), Problem> {
    let text = file.read_settings()?;
    if text.as_str().starts_with("(* -*- tuareg -*- *)") {
        return Err(Problem::at(
            file,
            0..20,
            "iterproof cannot read a dune file written in OCaml.",
        )
        .help("Write its library or executable as a plain stanza."));
    }
    let stanzas = sexp::parse(text.as_str())
        .map_err(|(at, message)| Problem::at(file, at..at + 1, message))?;
    read_stanzas(folders, folder, file, &stanzas, depth)
}

fn read_stanzas(
    folders: &mut Folders,
    folder: &str,
    file: &SourceFile,
    stanzas: &[Sexp],
    depth: usize,
) -> Result<(), Problem> {
    for (kind, fields) in stanzas.iter().filter_map(Sexp::form) {
        let here = folders.entry(folder.to_owned()).or_default();
        let first = atoms(fields).next().unwrap_or_default();
        match kind {
            "library" | "executable" | "executables" | "test" | "tests" => {
                let stanza = stanza(kind, fields, &mut here.generated);
                here.stanzas.push(stanza);
            }
            "include_subdirs" => {
                here.subfolders = Some(match first {
                    "unqualified" => Subfolders::Unqualified,
                    "qualified" => Subfolders::Qualified,
                    _ => Subfolders::No,
                })
            }
            "rule" => targets(fields, &mut here.generated),
            "menhir" => {
                let merged = atoms(field(fields, "merge_into").unwrap_or_default());
                here.generated.extend(merged.map(|name| format!("{name}.ml")));
            }
            "copy_files" | "copy_files#" => {
                let patterns = atoms(field(fields, "files").unwrap_or(fields));
                here.copied.extend(patterns.map(|pattern| join(folder, pattern)));
            }
            "env" => {
                let mut profiles = fields.iter().filter_map(Sexp::form);
                let default = profiles.find(|(profile, _)| matches!(*profile, "dev" | "_"));
                here.flags = default.and_then(|(_, fields)| field(fields, "flags")).map(Vec::from);
            }
            "subdir" => read_stanzas(folders, &join(folder, first), file, fields, depth)?,
            "include" if depth == MAX_INCLUDE_DEPTH => {
                return Err(Problem::at(file, 0..0, "This dune file includes itself."));
            }
            "include" => {
                let name = join(&file.name, &format!("../{first}")).into();
                let included = SourceFile { name, path: file.path.with_file_name(first).into() };
                read_file(folders, folder, &included, depth + 1)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn stanza(kind: &str, fields: &[Sexp], generated: &mut Vec<String>) -> Stanza {
    let word = |name| atoms(field(fields, name)?).next();
    let library = (kind == "library").then(|| Library {
        name: word("name").or(word("public_name")).unwrap_or_default().into(),
        public_name: word("public_name").map(String::from),
        wrapped: word("wrapped") != Some("false"),
        exposed: field(fields, "wrapped").is_some() && word("wrapped") != Some("true"),
    });
    let mut libraries = Vec::new();
    for item in field(fields, "libraries").unwrap_or_default() {
        match item.form() {
            Some(("select", rest)) => generated.extend(atoms(rest).next().map(String::from)),
            Some(("re_export", rest)) => libraries.extend(atoms(rest).map(String::from)),
            _ => libraries.extend(item.atom().map(String::from)),
        }
    }
    let list = |name| field(fields, name).map(Vec::from);
    Stanza { library, modules: list("modules"), libraries, flags: list("flags") }
}

/// The files that a rule declares or that its action writes.
fn targets(items: &[Sexp], found: &mut Vec<String>) {
    for (head, rest) in items.iter().filter_map(Sexp::form) {
        match head {
            "target" | "targets" => found.extend(atoms(rest).map(String::from)),
            "copy" | "copy#" => found.extend(atoms(rest).next_back().map(String::from)),
            "write-file" | "with-stdout-to" | "with-stderr-to" | "with-outputs-to" => {
                found.extend(atoms(rest).next().map(String::from));
            }
            _ => {}
        }
        targets(rest, found);
    }
}

fn join(folder: &str, relative: &str) -> String {
    normalize(&Path::new(folder).join(relative)).to_string_lossy().into_owned()
}
