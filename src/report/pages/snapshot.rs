//! What the pages need of the sources. It is read before the proofs, so that an edit during them
//! cannot put a verdict beside another text than the one that was proved.

use super::dependencies::Graph;
use crate::build::{Build, Resolved, Translation};
use crate::project::{Problem, SourceFile};
use crate::source::SourceId;
use crate::syntax::{self, Text};
use rustc_hash::FxHashMap;

pub struct Snapshot {
    /// The text is empty if the file cannot be read.
    sources: FxHashMap<SourceId, (SourceFile, Text)>,
    pub(super) graph: Graph,
}

impl Snapshot {
    pub fn take(
        build: &Build,
        translations: &[Translation],
        resolved: &[Resolved],
    ) -> Result<Snapshot, Problem> {
        // This reads the sources too, so they are compared with the build's after it.
        let graph = Graph::new(build, translations)?;
        let built: FxHashMap<_, _> = resolved.iter().map(|it| (it.unit, it)).collect();
        let mut sources = FxHashMap::default();
        for (at, unit) in build.listing.units.iter().enumerate() {
            for (side, file) in unit.files().into_iter().enumerate() {
                let Some(file) = file else { continue };
                let bytes = file.read().unwrap_or_default();
                let is_other =
                    |it: &&Resolved| it.sources[side].is_some() && !it.has_source(side, &bytes);
                if built.get(&at).is_some_and(is_other) {
                    let message = format!("{} changed while iterproof read it.", file.name);
                    return Err(Problem::new(message).help("Run the command again."));
                }
                sources
                    .insert(file.id(), (file.clone(), syntax::decode(&bytes).unwrap_or_default()));
            }
        }
        Ok(Snapshot { sources, graph })
    }

    pub(super) fn source(&self, id: SourceId) -> Option<&(SourceFile, Text)> {
        self.sources.get(&id)
    }

    pub(super) fn text(&self, file: &SourceFile) -> &Text {
        &self.sources[&file.id()].1
    }
}
