//! The proof cache: one small file per entry, so that folders merge by copying.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The one folder that is made inside the cache.
pub const FOLDER: &str = "proofs-1";
/// Part of every key. It changes whenever an entry's meaning does, or old entries may be wrong.
const EDITION: &str = "2";

/// A hash of everything that an entry depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key([u8; 32]);

impl Key {
    pub fn of<Part: AsRef<[u8]>>(purpose: &str, parts: impl IntoIterator<Item = Part>) -> Key {
        let mut hasher = blake3::Hasher::new();
        let mut add = |bytes: &[u8]| {
            hasher.update(&(bytes.len() as u64).to_le_bytes()).update(bytes);
        };
        add(EDITION.as_bytes());
        add(purpose.as_bytes());
        parts.into_iter().for_each(|part| add(part.as_ref()));
        Key(hasher.finalize().into())
    }

    pub fn name(self) -> String {
        blake3::Hash::from(self.0).to_hex()[..40].into()
    }
}

impl AsRef<[u8]> for Key {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub struct Cache {
    folder: Option<PathBuf>,
}

impl Cache {
    /// With no folder, every lookup misses.
    pub fn new(folder: Option<&Path>) -> Cache {
        Cache { folder: folder.map(|folder| folder.join(FOLDER)) }
    }

    /// An entry that cannot be read is a miss.
    pub fn get<Entry: DeserializeOwned>(&self, key: Key) -> Option<Entry> {
        serde_json::from_slice(&std::fs::read(self.path(key)?).ok()?).ok()
    }

    /// A cache that cannot be written only costs time, so failure is silent.
    pub fn put(&self, key: Key, entry: &impl Serialize) {
        let write = || {
            let path = self.path(key)?;
            let folder = path.parent()?;
            std::fs::create_dir_all(folder).ok()?;
            let mut builder = tempfile::Builder::new();
            // As for any file, the umask decides who may read it: caches are shared.
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let mut file = builder.tempfile_in(folder).ok()?;
            file.write_all(&serde_json::to_vec(entry).ok()?).ok()?;
            file.persist(&path).ok()
        };
        write();
    }

    fn path(&self, key: Key) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(key.name()))
    }
}
