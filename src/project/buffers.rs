//! A project as an editor holds it: the texts of its open files stand in for those on disk.

use super::{MANIFEST, Manifest, Problem, Project, folder_with};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Buffers {
    /// What saving each open file would write, by its path with no symbolic link.
    pub texts: BTreeMap<PathBuf, Arc<[u8]>>,
    /// The file that is selected, by the same kind of path. Unlike a file that a command names, it
    /// stays out if the manifest leaves it out.
    pub focus: PathBuf,
}

impl Project {
    /// The project of an open file, which need not exist. Its folder has no symbolic link.
    pub fn of_buffer(file: &Path, buffers: Buffers) -> Result<Project, Vec<Problem>> {
        let folder = file.parent().unwrap_or(file);
        let loose = |root: &Path, sources, selection| Project {
            root: root.into(),
            manifest: Manifest { sources, ..Manifest::default() },
            selection,
            buffers: None,
        };
        let project = match (folder_with(folder, MANIFEST), folder_with(folder, "dune-project")) {
            (Some(root), _) => Project::open(root, Vec::new())?,
            (None, Some(root)) => loose(root, vec![PathBuf::new()], Vec::new()),
            (None, None) => {
                loose(folder, Vec::new(), file.file_name().map(PathBuf::from).into_iter().collect())
            }
        };
        Ok(Project { buffers: Some(buffers), ..project })
    }

    /// Whether a build is about some of the files only.
    pub fn is_narrowed(&self) -> bool {
        !self.selection.is_empty() || self.buffers.is_some()
    }
}
