//! The order in which a unit's items are proved.

use super::proving::Task;
use std::collections::BTreeSet;

/// The item that was edited, then those that are likely to be quick, then those that failed. Each
/// batch is a list of patterns for `--only`. A single batch is empty, and takes everything.
pub fn of(task: &Task) -> Vec<Vec<String>> {
    let unit = &task.build.listing.units[task.unit];
    let files = task.output().flat_map(|output| [&output.whyml].into_iter().chain(&output.probes));
    let proofs: Vec<_> =
        files.flat_map(|file| &file.map.proofs).filter(|it| !it.inherited).collect();
    let edited_file = unit.files().into_iter().flatten().find(|file| task.target.document.is(file));
    // A contract follows the name of its item.
    let edited = task.target.edit.zip(edited_file).and_then(|(offset, file)| {
        let own = proofs.iter().filter(|proof| proof.span.source == file.id());
        own.filter(|proof| proof.span.start as usize <= offset).max_by_key(|proof| proof.span.start)
    });
    let mut batches = [const { BTreeSet::new() }; 3];
    for proof in &proofs {
        let rank = match edited.is_some_and(|edited| edited.item == proof.item) {
            true => 0,
            false => 1 + usize::from(task.target.failing.contains(&proof.item)),
        };
        batches[rank].insert(format!("{}.{}", unit.module_name(), proof.item));
    }
    let batches = batches.into_iter().filter(|batch| !batch.is_empty());
    let batches: Vec<_> = batches.map(Vec::from_iter).collect();
    if batches.len() > 1 { batches } else { vec![Vec::new()] }
}
