//! The compiler's files that outlive one run, so that an edit compiles only the unit that it is in.

use crate::prove::cache::Key;
use rustc_hash::FxHashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// Each run still starts in an empty folder, so that it sees no module but those it depends on.
pub struct CompiledCache {
    folder: PathBuf,
    slots: Mutex<FxHashMap<Key, Entry>>,
}

struct Entry {
    /// Covers all that the file was made from.
    key: Key,
    contents: Key,
}

impl CompiledCache {
    /// `folder` is private, and is made when it is first needed.
    pub fn new(folder: PathBuf) -> CompiledCache {
        CompiledCache { folder, slots: Mutex::default() }
    }

    /// Puts the file of `slot` at `path`, where nothing may write it, if it was kept under `key`.
    /// Gives a key of its contents.
    pub(super) fn restore(&self, slot: Key, key: Key, path: &Path) -> Option<Key> {
        let slots = self.slots.lock().ok()?;
        let entry = slots.get(&slot).filter(|entry| entry.key == key)?;
        link(&self.folder.join(slot.name()), path).then_some(entry.contents)
    }

    /// Takes the file at `path`, if there is one, in the place of the last. Gives the same.
    pub(super) fn keep(&self, slot: Key, key: Key, path: &Path) -> Option<Key> {
        let contents = Key::of("contents", [fs::read(path).ok()?]);
        let (mut slots, kept) = (self.slots.lock().ok()?, self.folder.join(slot.name()));
        slots.remove(&slot);
        let _ = fs::remove_file(&kept);
        slots.extend(link(path, &kept).then_some((slot, Entry { key, contents })));
        Some(contents)
    }
}

fn link(file: &Path, name: &Path) -> bool {
    let link = || fs::hard_link(file, name).is_ok();
    link() || (name.parent().is_some_and(|folder| fs::create_dir_all(folder).is_ok()) && link())
}
