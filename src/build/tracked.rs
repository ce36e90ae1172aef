//! Tells whether a file has changed, without reading it when that is safe.

use serde::{Deserialize, Serialize};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub type Hash = [u8; 32];

pub fn hash(bytes: &[u8]) -> Hash {
    blake3::hash(bytes).into()
}

/// What a file held when it was last read or written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tracked {
    pub hash: Hash,
    /// While the file has this stamp, it has that hash.
    pub stamp: Option<Stamp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    length: u64,
    inode: u64,
    modified: (i64, i64),
    /// Unlike the time of modification, no program can set this one back.
    changed: (i64, i64),
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp {
            length: metadata.len(),
            inode: metadata.ino(),
            modified: (metadata.mtime(), metadata.mtime_nsec()),
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        })
    }

    /// The part that stays when the file is linked under another name, as cargo does to binaries.
    pub fn without_links(self) -> Stamp {
        Stamp { inode: 0, changed: (0, 0), ..self }
    }

    /// A second write within one tick of the file system's clock leaves the same stamp, so a
    /// stamp vouches for the contents only once that tick is over.
    fn is_older_than(&self, now: SystemTime) -> bool {
        let (seconds, nanoseconds) = self.changed;
        let tick = Duration::from_millis(if nanoseconds == 0 { 2000 } else { 25 });
        let changed = Duration::new(seconds.max(0) as u64, nanoseconds as u32);
        now.duration_since(UNIX_EPOCH).is_ok_and(|now| changed + tick < now)
    }
}

impl Tracked {
    /// Reads a file with `read`, having taken its stamp first.
    pub fn read<E>(
        path: &Path,
        read: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<(Tracked, Vec<u8>), E> {
        let now = SystemTime::now();
        let stamp = Stamp::of(path).filter(|stamp| stamp.is_older_than(now));
        let bytes = read()?;
        Ok((Tracked { hash: hash(&bytes), stamp }, bytes))
    }

    pub fn is_untouched(&self, path: &Path) -> bool {
        self.stamp.is_some() && self.stamp == Stamp::of(path)
    }

    /// Whether the file still holds the same bytes. Renews the stamp if it had to be read.
    pub fn verify(&mut self, path: &Path) -> bool {
        if self.is_untouched(path) {
            return true;
        }
        match Tracked::read(path, || std::fs::read(path)) {
            Ok((now, _)) if now.hash == self.hash => {
                *self = now;
                true
            }
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stamp_vouches_only_after_the_clock_has_ticked() {
        let stamp = |changed| Stamp { length: 1, inode: 1, modified: (0, 0), changed };
        let at = |milliseconds| UNIX_EPOCH + Duration::from_millis(milliseconds);
        assert!(!stamp((10, 1_000_000)).is_older_than(at(10_005)));
        assert!(stamp((10, 1_000_000)).is_older_than(at(10_100)));
        assert!(!stamp((10, 0)).is_older_than(at(11_500)), "whole seconds mean a coarse clock");
        assert!(!stamp((99, 1)).is_older_than(at(10_000)), "a stamp from the future");
    }
}
