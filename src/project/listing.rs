//! A project's units and their files.

use super::dune::{Dune, module_name, split};
use super::{Problem, Trust};
use crate::source::SourceId;
use crate::syntax::{self, DecodeError, Text};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Everything that discovery found. Folders are named from the root with `/`, the root by "".
#[derive(Debug, Default)]
pub struct Listing {
    /// Sorted by name.
    pub units: Vec<Unit>,
    /// Modules that exist but have no text for us: each one's unit name, and why.
    pub unreadable: BTreeMap<String, String>,
    /// The same for interfaces alone.
    pub unread_interfaces: BTreeMap<String, String>,
    /// With those of dune's projects and workspaces.
    pub dune_files: Vec<SourceFile>,
    pub dune: Dune,
    /// Every folder that was read, as an absolute path.
    pub folders: Vec<PathBuf>,
    /// The files that are symbolic links.
    pub links: Vec<PathBuf>,
    pub problems: Vec<Problem>,
}

/// A `.ml` file, a `.mli` file, or both.
#[derive(Clone, Debug)]
pub struct Unit {
    /// Such as `lib/foo`.
    pub name: Arc<str>,
    pub implementation: Option<SourceFile>,
    pub interface: Option<SourceFile>,
    /// The user named it or a folder around it, or named nothing.
    pub selected: bool,
    /// The file that messages about the whole unit name.
    pub main: SourceFile,
    pub trust: Trust,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    /// What messages call it, such as `lib/foo.ml`.
    pub name: Arc<str>,
    pub path: Arc<Path>,
    /// What an editor holds of it, which is read in the place of the disk.
    pub buffer: Option<Arc<[u8]>>,
}

impl Unit {
    /// Such as `Foo`.
    pub fn module_name(&self) -> String {
        module_name(split(&self.name).1)
    }

    pub fn files(&self) -> [Option<&SourceFile>; 2] {
        [self.implementation.as_ref(), self.interface.as_ref()]
    }
}

impl SourceFile {
    pub fn new(root: &Path, relative: &Path) -> SourceFile {
        SourceFile {
            name: portable_name(relative).into(),
            path: root.join(relative).into(),
            buffer: None,
        }
    }

    pub fn id(&self) -> SourceId {
        SourceId::of(&self.name)
    }

    /// The bytes, up to one past the limit on a file's size.
    pub fn read(&self) -> Result<Vec<u8>, Problem> {
        if let Some(buffer) = &self.buffer {
            return Ok(buffer.to_vec());
        }
        let read = || {
            let file = std::fs::File::open(&self.path)?;
            let limit = syntax::MAX_FILE_BYTES as u64 + 1;
            let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize);
            file.take(limit).read_to_end(&mut bytes).map(|_| bytes)
        };
        read()
            .map_err(|error| Problem::at(self, 0..0, format!("This file is unreadable: {error}.")))
    }

    /// Whether other programs, which read the disk, see the same text.
    pub fn is_saved(&self) -> bool {
        let is_on_disk = |buffer: &[u8]| std::fs::read(&self.path).is_ok_and(|it| it == buffer);
        self.buffer.as_deref().is_none_or(is_on_disk)
    }

    /// The text of a manifest or a dune file.
    pub fn read_settings(&self) -> Result<Text, Problem> {
        syntax::decode(&self.read()?).map_err(|error| match error {
            DecodeError::Utf16 => {
                Problem::at(self, 0..0, "This file is saved as UTF-16.").help("Save it as UTF-8.")
            }
            DecodeError::TooLarge => Problem::at(self, 0..0, "This file is too large to read."),
        })
    }
}

impl Listing {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.units.binary_search_by(|unit| (*unit.name).cmp(name)).ok()
    }

    /// The unit of the same module as `name`, whose first letter may have either case.
    pub fn module_at(&self, name: &str) -> Option<usize> {
        let (folder, stem) = name.split_at(name.len() - split(name).1.len());
        let (first, rest) = stem.split_at_checked(1)?;
        let mut spellings = [first.to_lowercase(), first.to_uppercase()].into_iter();
        spellings.find_map(|first| self.position(&format!("{folder}{first}{rest}")))
    }
}

/// Joins the components with `/`, and writes a byte that is not UTF-8 as `%XX`.
fn portable_name(relative: &Path) -> String {
    let mut name = String::new();
    for component in relative {
        if !name.is_empty() {
            name.push('/');
        }
        for chunk in component.as_encoded_bytes().utf8_chunks() {
            name.push_str(chunk.valid());
            for byte in chunk.invalid() {
                let _ = write!(name, "%{byte:02X}");
            }
        }
    }
    name
}
