//! What one build tells the next. Every record is checked against the disk before it is believed.

use super::installed::Observations;
use super::tracked::{Hash, Stamp, Tracked, hash};
use crate::compile::{self, InstalledPath, Integers};
use crate::project::Trust;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct State {
    pub units: BTreeMap<Arc<str>, Record>,
    pub library: Vec<Written>,
    /// No unit counts as built once one of these has changed.
    pub installed: Observations,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    /// The `.ml` and the `.mli`.
    pub sources: [Option<Tracked>; 2],
    /// Until the unit is parsed, whether it may be annotated.
    pub annotated: bool,
    /// It names a module type or applies a functor; until it is parsed, it may.
    pub matches_modules: bool,
    /// `None` until the unit is parsed.
    pub mentions: Option<Vec<Vec<String>>>,
    /// `None` unless the unit was translated from these sources and its output is intact.
    pub built: Option<Built>,
    pub written: Vec<Written>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Built {
    pub fingerprint: Hash,
    pub integers: Integers,
    pub opens: Vec<String>,
    pub trust: Trust,
    pub libraries: Vec<String>,
    pub questions: Questions,
    pub uses: Vec<Arc<str>>,
    pub owes_proof: bool,
}

/// All that a unit learnt from the rest of the project.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Questions {
    pub names: BTreeMap<Vec<String>, Answer>,
    /// The fingerprint of each interface that it asked for.
    pub interfaces: BTreeMap<Arc<str>, Option<Hash>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    Nothing,
    Unit(Arc<str>),
    Namespace,
    Unreadable(Arc<str>),
    Installed(InstalledPath),
}

/// A file that a build wrote.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Written {
    /// From the output folder.
    pub path: String,
    pub contents: Tracked,
}

impl State {
    pub fn encode(&self) -> Option<Vec<u8>> {
        let mut bytes = postcard::to_stdvec(self).ok()?;
        bytes.extend(checksum(&bytes));
        Some(bytes)
    }

    /// `None` for bytes that are damaged or that another binary wrote.
    pub fn decode(bytes: &[u8]) -> Option<State> {
        let (body, end) = bytes.split_last_chunk()?;
        (checksum(body) == *end).then(|| postcard::from_bytes(body).ok())?
    }

    pub fn written(&self) -> impl Iterator<Item = &Written> {
        self.units.values().flat_map(|record| &record.written).chain(&self.library)
    }
}

/// Keyed by this binary, so that no other believes the state.
fn checksum(body: &[u8]) -> Hash {
    static BINARY: OnceLock<Hash> = OnceLock::new();
    let binary = BINARY.get_or_init(|| {
        // The executable's stamp covers its code and the standard library's contracts.
        let executable = std::env::current_exe().ok().and_then(|path| Stamp::of(&path));
        let stamp = executable.map(Stamp::without_links);
        let identity = (env!("CARGO_PKG_VERSION"), stamp, compile::library_files());
        hash(&postcard::to_stdvec(&identity).unwrap_or_default())
    });
    blake3::keyed_hash(binary, body).into()
}
