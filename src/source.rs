//! Positions in source text.

use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};

/// A range of bytes in the decoded text of one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}

/// Hashes nothing, so that moving a line leaves an interface's fingerprint alone.
impl Hash for Span {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Names a source file. It is the same from run to run, so it can be cached.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct SourceId(u64);

impl SourceId {
    /// The identity of the source that messages call `name`, such as `lib/foo.ml`.
    pub fn of(name: &str) -> SourceId {
        let mut bytes = [0; 8];
        bytes.copy_from_slice(&blake3::hash(name.as_bytes()).as_bytes()[..8]);
        SourceId(u64::from_le_bytes(bytes))
    }
}
