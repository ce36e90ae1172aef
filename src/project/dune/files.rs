//! Reads files for the dune reader, and remembers them for `watch`.
//!
//! Paths here start at the top: the dune project around our root if there is one, or else our root.

use super::sexp::{self, Sexp};
use crate::project::{Problem, SourceFile, normalize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Debug, Default)]
pub struct Files {
    top: PathBuf,
    /// Our root, from the top.
    prefix: String,
    /// The files that were read or looked for, and the folders in which any name may matter.
    pub inputs: BTreeSet<PathBuf>,
}

impl Files {
    pub fn new(top: &Path, root: &Path) -> Files {
        let mut files = Files { top: top.into(), ..Files::default() };
        files.prefix = files.path_of_folder(root);
        files
    }

    /// The path of what the listing calls `name`.
    pub fn path(&self, name: &str) -> String {
        if self.prefix.is_empty() { name.into() } else { join(&self.prefix, name) }
    }

    /// What the listing calls `path`.
    pub fn name(&self, path: &str) -> String {
        let root = Path::new(&self.prefix);
        match Path::new(path).strip_prefix(root) {
            Ok(inside) => inside.to_string_lossy().into(),
            Err(_) => "../".repeat(root.iter().count()) + path,
        }
    }

    pub fn path_of_folder(&self, absolute: &Path) -> String {
        join("", &absolute.strip_prefix(&self.top).unwrap_or(absolute).to_string_lossy())
    }

    pub fn absolute(&self, path: &str) -> PathBuf {
        normalize(&self.top.join(path))
    }

    pub fn file(&self, path: &str) -> SourceFile {
        SourceFile { name: self.name(path).into(), path: self.absolute(path).into(), buffer: None }
    }

    /// The folder of the outermost `dune-workspace` above the top.
    pub fn outer_workspace(&self) -> Option<String> {
        let above = self.top.ancestors().enumerate().skip(1);
        let (height, _) = above.filter(|(_, it)| it.join("dune-workspace").is_file()).last()?;
        Some("../".repeat(height))
    }

    pub fn parse(&mut self, file: &SourceFile) -> Result<Vec<Sexp>, Problem> {
        self.inputs.insert(file.path.to_path_buf());
        // Opening a pipe would wait for ever.
        if !file.path.is_file() {
            return Err(Problem::at(file, 0..0, "This is not a regular file."));
        }
        let text = file.read_settings()?;
        if text.as_str().starts_with("(* -*- tuareg -*- *)") {
            let message = "iterproof cannot read a dune file written in OCaml.";
            return Err(Problem::at(file, 0..20, message)
                .help("Write its library or executable as a plain stanza."));
        }
        sexp::parse(file, text.as_str())
    }

    /// Reads the file at `path`, which `mention` names.
    pub fn include(&mut self, path: &str, mention: &Sexp) -> Result<Vec<Sexp>, Problem> {
        let file = self.file(path);
        self.parse(&file).map_err(|problem| match file.path.exists() {
            true => problem,
            false => mention
                .origin
                .problem(format!("iterproof cannot read {}, which is not a source.", file.name))
                .help("If a rule makes it, write its contents here instead."),
        })
    }

    /// The sorted names in a folder.
    pub fn list(&mut self, folder: &str) -> Vec<String> {
        let folder = self.absolute(folder);
        let entries = std::fs::read_dir(&folder).into_iter().flatten().flatten();
        let mut names: Vec<_> =
            entries.filter_map(|it| it.file_name().into_string().ok()).collect();
        names.sort();
        self.inputs.insert(folder);
        names
    }
}

pub fn join(folder: &str, relative: &str) -> String {
    normalize(&Path::new(folder).join(relative)).to_string_lossy().into_owned()
}

/// The folder and the last component.
pub fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// From `folder` itself up to the top.
pub fn ancestors(folder: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder), |path| (!path.is_empty()).then(|| split(path).0))
}
