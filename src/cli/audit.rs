//! `iterproof audit`.

use super::arguments::Selection;
use super::signals::Signals;
use super::{Context, Result, Status, build};
use crate::build::Readiness;
use crate::confirm::{Request, confirm};
use crate::report::audit::{self, Entry};
use crate::report::json::{self, AuditReport, ErrorReport};
use crate::report::{self, NamesReport, Sources};

pub fn run(
    context: &Context,
    selection: &Selection,
    json: bool,
    deny: bool,
    require_compiler: bool,
) -> Result<Status> {
    let mut report = AuditReport::default();
    let outcome = collect(context, selection, require_compiler, &mut report);
    if let Err(stop) = &outcome {
        report.errors.extend(stop.reports());
    }
    if json {
        json::write(&report)?;
    }
    let sources = outcome?;
    if !report.errors.is_empty() {
        return Ok(Status::Error);
    }
    if !json {
        report::write_output(&(audit::text(&report.assumptions) + &report.names.audit_text()))?;
    }
    let denied = report.assumptions.iter().filter(|_| deny).filter_map(Entry::denial);
    let denied: Vec<_> = denied.collect();
    denied.iter().for_each(|problem| context.console.problem(&sources, problem));
    Ok(if denied.is_empty() { Status::Success } else { Status::Unproved })
}

/// With errors the list stays empty, since a part of it would pass for the whole.
fn collect(
    context: &Context,
    selection: &Selection,
    require_compiler: bool,
    report: &mut AuditReport,
) -> Result<Sources> {
    let project = context.project(&selection.paths)?;
    let (build, folder) = build::build(&context.console, context.builder(selection)?, &project)?;
    let sources = Sources::new(&build.listing);
    report.integers = Some(project.manifest.integers);
    report.errors = build.problems.iter().map(|it| ErrorReport::new(&sources, it)).collect();
    if !report.errors.is_empty() {
        return Ok(sources);
    }
    let (translations, units) = (build.translations(&folder)?, build.resolved(&folder)?);
    drop(folder);
    let (signals, cache) = (Signals::install()?, project.cache());
    let request = Request {
        build: &build,
        units: &units,
        cache: Some(&cache),
        cancel: &signals.cancel,
        kept: None,
    };
    let mut confirmation = signals.deferred(|| confirm(&request));
    report.names = NamesReport::new(&build.listing, &confirmation);
    let mut problems: Vec<_> =
        confirmation.disagreements.drain(..).map(|error| sources.problem(error)).collect();
    if require_compiler {
        problems.extend(report.names.problems());
    }
    problems.iter().for_each(|problem| context.console.problem(&sources, problem));
    report.errors = problems.iter().map(|it| ErrorReport::new(&sources, it)).collect();
    if report.errors.is_empty() {
        let mut entries = audit::entries(&build, &translations, &confirmation);
        let untouched = build.units(Readiness::Unused).filter(|unit| unit.selected);
        entries.extend(untouched.flat_map(|unit| audit::untouched_functions(&sources, unit)));
        entries.push(audit::integer_mode(project.manifest.integers));
        report.assumptions = entries.into_iter().map(|entry| entry.located(&sources)).collect();
    }
    Ok(sources)
}
