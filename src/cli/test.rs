//! `iterproof test`: runs every contract on generated inputs, with no other program.

use super::arguments::{RunOptions, Selection};
use super::build::{self, NOTHING_TO_VERIFY};
use super::{Context, Result, Status};
use crate::build::{Build, InMemory, Readiness, thread_pool};
use crate::project::{Problem, Unit};
use crate::prove::selection;
use crate::refute::{Effort, Tested, Tester};
use crate::report::json::{self, ErrorReport};
use crate::report::runs::{self, ItemReport, TestReport};
use crate::report::{Sources, count};
use rayon::prelude::*;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

pub fn run(
    context: &Context,
    selection: &Selection,
    only: &[String],
    options: &RunOptions,
    json: bool,
) -> Result<Status> {
    let mut report = TestReport { seed: options.seed, ..TestReport::default() };
    let outcome = test(context, selection, only, options, &mut report);
    if let Err(stop) = &outcome {
        report.errors.extend(stop.reports());
    }
    if json {
        json::write(&report)?;
    }
    outcome
}

fn test(
    context: &Context,
    selection: &Selection,
    only: &[String],
    options: &RunOptions,
    report: &mut TestReport,
) -> Result<Status> {
    let (began, console) = (Instant::now(), &context.console);
    if options.runs == Some(0) {
        return Err(Problem::new("`--runs 0` leaves nothing to test.").into());
    }
    let project = context.project(&selection.paths)?;
    let (build, _) = build::build(console, context.builder(selection)?, &project)?;
    let cancel = AtomicBool::new(false);
    let settings = options.settings(project.manifest.integers);
    let tester = Tester::new(&build.listing, InMemory::after(&build), settings, &cancel);
    let (items, mut problems) = test_units(&build, &tester, only, selection.threads())?;
    if problems.is_empty() && build.problems.is_empty() {
        problems.extend(lack_of_items(&build, &tester, only, &items));
    }
    let sources = Sources::new(&build.listing);
    problems.iter().for_each(|problem| console.problem(&sources, problem));
    runs::show(console, &sources, &items);
    let errors = build.problems.iter().chain(&problems);
    report.errors = errors.map(|problem| ErrorReport::new(&sources, problem)).collect();
    report.items = items.iter().map(|(unit, it)| ItemReport::new(&sources, unit, it)).collect();
    let (status, line) = match (report.errors.len(), runs::totals(&items)) {
        (0, totals) if items.iter().any(|(_, it)| it.finding.is_refuted()) => {
            (Status::Unproved, totals)
        }
        (0, totals) => (Status::Success, totals),
        (errors, _) if items.is_empty() => (Status::Error, count(errors, "error")),
        (errors, totals) => {
            (Status::Error, format!("{}; elsewhere, {totals}", count(errors, "error")))
        }
    };
    build::show_conclusion(console, status, &line, began);
    Ok(status)
}

fn units(build: &Build) -> Vec<&Unit> {
    build.units(Readiness::Ready).filter(|unit| unit.selected).collect()
}

type Items<'b> = Vec<(&'b Unit, Tested)>;

fn test_units<'b>(
    build: &'b Build,
    tester: &Tester,
    only: &[String],
    threads: usize,
) -> Result<(Items<'b>, Vec<Problem>)> {
    let pool = thread_pool(threads)?;
    let test = |unit: &'b Unit| {
        let chosen = |item: &str, _| selection::is_named(only, &unit.name, item);
        (unit, tester.test(&unit.name, &chosen, Effort::Full))
    };
    let (mut items, mut problems) = (Vec::new(), Vec::new());
    for (unit, outcome) in
        pool.install(|| units(build).into_par_iter().map(test).collect::<Vec<_>>())
    {
        match outcome {
            Ok(all) => items.extend(all.into_iter().map(|tested| (unit, tested))),
            Err(problem) => problems.push(problem),
        }
    }
    Ok((items, problems))
}

/// The error for an `--only` that names nothing, or for a project with nothing to run.
fn lack_of_items(
    build: &Build,
    tester: &Tester,
    only: &[String],
    items: &Items,
) -> Option<Problem> {
    let is_met = |pattern: &String| {
        let pattern = std::slice::from_ref(pattern);
        items.iter().any(|(unit, tested)| selection::is_named(pattern, &unit.name, &tested.item))
    };
    if let Some(pattern) = only.iter().find(|pattern| !is_met(pattern)) {
        let known: Vec<_> = units(build).iter().flat_map(|unit| tester.items(&unit.name)).collect();
        let problem = Problem::new(format!("There is no item called `{pattern}` to test."));
        return Some(
            problem.help(selection::suggestion(pattern, known.iter().map(String::as_str))),
        );
    }
    let reason = match units(build).len() {
        0 => build::why_nothing(build),
        _ => "these specifications have no code to run".into(),
    };
    items.is_empty().then(|| Problem::new(format!("{NOTHING_TO_VERIFY}: {reason}.")))
}
