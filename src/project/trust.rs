//! Marks the units that `contracts` and `assume` name in the manifest.

use super::{Listing, MANIFEST, Manifest, Problem};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// What is done with the contracts of a unit's interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Trust {
    Checked,
    /// They are believed, and the unit is listed without its implementation.
    Assumed,
    /// They are believed of the installed module that has its name.
    Contracts,
}

impl Listing {
    pub(super) fn mark_trust(&mut self, manifest: &Manifest) {
        let mut subjects = FxHashMap::default();
        for unit in &mut self.units {
            let files = || unit.files().into_iter().flatten().map(|file| Path::new(&*file.name));
            let is_under = |path: &Path| files().any(|file| file.starts_with(path));
            let is_named = files().any(|file| manifest.assume.iter().any(|path| path == file));
            let is_assumed = manifest.assume.iter().any(|path| is_under(path));
            let mut refuse = |message: String, help: String| {
                self.problems.push(Problem::at(&unit.main, 0..0, message).help(help))
            };
            if manifest.contracts.iter().any(|path| is_under(path)) {
                let module = unit.module_name();
                if unit.implementation.is_some() {
                    refuse(
                        "A folder of `contracts` holds only `.mli` files.".into(),
                        format!("Move this file, or name another folder in {MANIFEST}."),
                    );
                } else if let Some(other) = subjects.insert(module.clone(), unit.main.name.clone())
                {
                    let message = format!("{other} has contracts for `{module}` too.");
                    refuse(message, "Keep them in one file.".into());
                } else {
                    unit.trust = Trust::Contracts;
                }
            } else if let Some(interface) = unit.interface.clone().filter(|_| is_assumed) {
                (unit.trust, unit.implementation, unit.main) = (Trust::Assumed, None, interface);
            } else if is_named {
                refuse(
                    format!("{MANIFEST} assumes the interface of this file, which has none."),
                    format!("Write {}.mli, or list the file under `exclude` instead.", unit.name),
                );
            }
        }
    }
}
