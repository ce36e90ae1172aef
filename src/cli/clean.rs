//! `iterproof clean`.

use super::{Context, Result, Status, build};
use crate::project::{self, MANIFEST, Manifest, Problem, Project};
use crate::prove;
use crate::report::Tone;
use std::fs;

pub fn run(context: &Context) -> Result<Status> {
    let Context { console, start } = context;
    // A build of one file leaves output with no manifest beside it.
    let is_loose = project::folder_with(start, MANIFEST).is_none()
        && start.join(Manifest::default().output).is_dir();
    let project = match is_loose {
        true => Project {
            root: start.clone(),
            manifest: Manifest::default(),
            selection: Vec::new(),
            buffers: None,
        },
        false => context.project(&[])?,
    };
    let (output, cache) = (project.output(), project.cache());
    let folder = output.exists().then(|| build::lock(console, &project)).transpose()?;
    let proofs = cache.join(prove::cache::FOLDER);
    if proofs.exists() {
        fs::remove_dir_all(&proofs).map_err(|error| Problem::io("remove", &proofs, &error))?;
        // It stays if it holds anything else.
        let _ = fs::remove_dir(&cache);
    }
    folder.map(|folder| folder.clean()).transpose()?;
    let name = project.manifest.output.display();
    let line = match output.exists() {
        true => format!("{name}, but for the files that iterproof did not write"),
        false => name.to_string(),
    };
    console.status(Tone::Good, "Removed", &line);
    Ok(Status::Success)
}
