//! Reads installed files and folders, and remembers enough to tell later that one has changed.

use super::search::SearchPath;
use crate::build::locked;
use crate::build::tracked::{Hash, Tracked, hash};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

/// All that builds have seen of the installation. A path is kept as bytes, which any can be.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Observations {
    search_path: Option<Hash>,
    /// `None` for one that could not be read.
    files: BTreeMap<Vec<u8>, Option<Tracked>>,
    folders: BTreeMap<Vec<u8>, Hash>,
}

#[derive(Default)]
pub struct Disk {
    search_path: OnceLock<SearchPath>,
    listings: Mutex<BTreeMap<PathBuf, Arc<BTreeSet<String>>>>,
    files: Mutex<BTreeMap<Vec<u8>, Option<Tracked>>>,
}

impl Disk {
    pub fn search_path(&self) -> &SearchPath {
        self.search_path.get_or_init(SearchPath::locate)
    }

    pub fn read(&self, path: &Path) -> Option<Vec<u8>> {
        let (tracked, contents) = read(path).unzip();
        locked(&self.files).entry(bytes(path)).or_insert(tracked);
        contents
    }

    /// The names in a folder, which are none if it cannot be read.
    pub fn list(&self, folder: &Path) -> Arc<BTreeSet<String>> {
        let mut listings = locked(&self.listings);
        listings.entry(folder.into()).or_insert_with(|| Arc::new(list(folder))).clone()
    }
}

impl Observations {
    /// Whether the installation is as it was seen.
    pub fn still_hold(&mut self, disk: &Disk) -> bool {
        let path = |bytes: &Vec<u8>| PathBuf::from(std::ffi::OsString::from_vec(bytes.clone()));
        self.search_path.as_ref().is_none_or(|known| *known == identity(disk.search_path()))
            && self
                .folders
                .iter()
                .all(|(folder, known)| digest(&disk.list(&path(folder))) == *known)
            && self.files.iter_mut().all(|(file, known)| match known {
                Some(tracked) => tracked.verify(&path(file)),
                None => read(&path(file)).is_none(),
            })
    }

    /// What was seen first stays, so that a change during a build is found by the next.
    pub fn add(&mut self, disk: &Disk) {
        if self.search_path.is_none() {
            self.search_path = disk.search_path.get().map(identity);
        }
        for (file, tracked) in locked(&disk.files).iter() {
            self.files.entry(file.clone()).or_insert_with(|| tracked.clone());
        }
        for (folder, names) in locked(&disk.listings).iter() {
            self.folders.entry(bytes(folder)).or_insert_with(|| digest(names));
        }
    }
}

fn bytes(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().into()
}

fn identity(search_path: &SearchPath) -> Hash {
    hash(format!("{search_path:?}").as_bytes())
}

fn read(path: &Path) -> Option<(Tracked, Vec<u8>)> {
    path.is_file().then(|| Tracked::read(path, || std::fs::read(path)).ok())?
}

fn list(folder: &Path) -> BTreeSet<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

fn digest(names: &BTreeSet<String>) -> Hash {
    hash(Vec::from_iter(names.iter().map(String::as_str)).join("/").as_bytes())
}
