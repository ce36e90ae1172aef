//! `iterproof watch`: a round of building and proving after each change.

use super::arguments::{ProofOptions, Selection};
use super::prove::Proving;
use super::signals::Signals;
use super::{Context, Result, Status, Stop, build};
use crate::build::{Builder, LoweredCache};
use crate::project::{self, MANIFEST, Problem};
use crate::report::{Console, Tone, count};
use crate::watch::{Changes, Watcher};
use std::time::Instant;

struct Rounds<'a> {
    context: &'a Context,
    selection: &'a Selection,
    /// `None` without `--prove`.
    options: Option<&'a ProofOptions>,
    signals: Signals,
    watcher: Watcher,
    builder: Builder,
    kept: LoweredCache,
}

/// Runs until a signal ends the process.
pub fn run(
    context: &Context,
    selection: &Selection,
    prove: bool,
    options: &ProofOptions,
) -> Result<Status> {
    if !prove && *options != ProofOptions::default() {
        let problem = Problem::new("These options are about proofs, and `watch` only builds.");
        return Err(problem.help("Add `--prove`.").into());
    }
    let signals = Signals::install()?;
    let (mut watcher, changes) = Changes::watched(signals.cancel.clone())?;
    // A manifest with errors is waited on; a project that is not there is not.
    let root = match context.project(&selection.paths) {
        Ok(project) => project.root,
        Err(Stop(problems)) => {
            let root = project::folder_with(&context.start, MANIFEST);
            let is_in_manifest = problems.iter().all(|problem| problem.place.is_some());
            root.filter(|_| is_in_manifest).ok_or(Stop(problems))?.into()
        }
    };
    watcher.watch_only([root].into())?;
    let builder = Builder::new(selection.threads(), true)?;
    let options = prove.then_some(options);
    let kept = LoweredCache::default();
    let mut rounds = Rounds { context, selection, options, signals, watcher, builder, kept };
    // A script or an editor waits for the status line, so even `--quiet` shows it.
    let console = Console { is_quiet: false, ..context.console };
    loop {
        let began = Instant::now();
        let outcome = rounds.round().unwrap_or_else(|stop| {
            Some((stop.show(&context.console), count(stop.0.len(), "error")))
        });
        if let Some((status, line)) = outcome {
            let seconds = began.elapsed().as_secs_f64();
            let line = format!("{line} ({seconds:.2} s), waiting for filesystem changes...");
            match status {
                Status::Success => console.status(Tone::Good, "Success", &line),
                _ => console.status(Tone::Bad, "Failed", &line),
            }
        }
        changes.wait()?;
    }
}

impl Rounds<'_> {
    /// The status and a line that sums it up, or `None` if an edit has outdated the round.
    fn round(&mut self) -> Result<Option<(Status, String)>> {
        let console = &self.context.console;
        let project = &self.context.project(&self.selection.paths)?;
        self.watcher.ignore_output(project);
        let folder = build::lock(console, project);
        let listing = self.watcher.discover(project)?;
        let mut folder = folder?;
        let build = &self.builder.build(project, listing, &mut folder)?;
        build::show_problems(console, build);
        let Some(options) = self.options else { return Ok(Some(build::conclude(project, build))) };
        let translations = build.translations(&folder)?;
        let resolved = &build.resolved(&folder)?;
        drop(folder);
        let (jobs, kept) = (self.selection.jobs(), Some(&self.kept));
        let proving =
            Proving { console, project, build, translations, resolved, kept, options, jobs };
        Ok(proving.run(&self.signals, |_| ()))
    }
}
