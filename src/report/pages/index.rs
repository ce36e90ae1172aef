//! The first page: the totals, what needs attention, the files and the assumptions.

use super::category::{Category, Tally};
use super::items::Hindrance;
use super::notes::{Note, Prose};
use super::{Link, Report};
use crate::compile::{AssumptionKind, Integers};
use crate::project::MANIFEST;
use crate::report::audit::{Entry, Kind};
use crate::report::names::UnconfirmedFiles;
use crate::report::some_of;
use askama::Template;

#[derive(Template)]
#[template(path = "report/index.html")]
struct Index<'a> {
    project: &'a str,
    tally: Tally,
    /// Why this run says less than a whole one would.
    limits: Vec<Prose>,
    errors: Vec<Note>,
    files_with_errors: usize,
    failures: Vec<Note>,
    conditions: Vec<Note>,
    units: Vec<Row>,
    integers: Prose,
    assumptions: Vec<Group>,
    unconfirmed: &'a [UnconfirmedFiles],
    unconfirmed_files: usize,
}

struct Row {
    files: Vec<Link>,
    tally: Tally,
    has_errors: bool,
    remark: &'static str,
}

struct Group {
    heading: Prose,
    is_folded: bool,
    /// Each item, its place, and the files that it bears on.
    entries: Vec<(String, Option<Link>, String)>,
}

pub fn page(report: &Report) -> askama::Result<String> {
    let Report { project, build, findings, items, premises, .. } = report;
    let mut failed: Vec<_> = items.iter().filter(|item| item.category.is_open()).collect();
    failed.sort_by_key(|item| item.category);
    let goals = failed.iter().flat_map(|item| &item.goals);
    let conditional =
        items.iter().zip(premises).filter(|(it, _)| it.category == Category::Conditional);
    let conditions = conditional.filter_map(|(item, premises)| {
        let others = premises.contracts.iter().chain(&premises.indirect).map(|at| &items[*at]);
        Some(Note::of_condition(report, item, others.min_by_key(|other| other.category)?))
    });
    let units: Vec<_> = (0..build.listing.units.len()).map(|unit| row(report, unit)).collect();
    let unconfirmed = &findings.names.unconfirmed[..];
    let groups = findings.assumptions.chunk_by(|one, other| one.kind == other.kind);
    let groups = groups.filter(|it| it[0].kind != Kind::Source(AssumptionKind::Unverified));
    let is_part = build.listing.units.iter().any(|unit| !unit.selected);
    let paths = is_part.then_some("only the files that were named are proved");
    let limits = paths.into_iter().chain(findings.limits.iter().map(String::as_str));
    let index = Index {
        project,
        tally: Tally::of(items.iter().map(|item| item.category)),
        limits: limits.map(Prose::of).collect(),
        errors: findings.errors.iter().map(|error| Note::of_error(report, error)).collect(),
        files_with_errors: units.iter().filter(|row| row.has_errors).count(),
        failures: goals.filter_map(|goal| Note::of_goal(report, goal)).collect(),
        conditions: conditions.collect(),
        units,
        integers: integers(findings.integers),
        assumptions: groups.map(|entries| group(report, entries)).collect(),
        unconfirmed,
        unconfirmed_files: unconfirmed.iter().map(|group| group.files.len()).sum(),
    };
    index.render()
}

pub fn integers(integers: Integers) -> Prose {
    Prose::of(&match integers {
        Integers::Int63 => "Integers have 63 bits, and overflow is proved absent.".into(),
        Integers::Unbounded => format!(
            "Integers are unbounded, so overflow is assumed absent. \
             `integers = \"int63\"` in {MANIFEST} proves it."
        ),
    })
}

fn row(report: &Report, unit: usize) -> Row {
    let files = report.build.listing.units[unit].files().into_iter().flatten();
    let mut files: Vec<_> = files.map(|file| Link::to_file(&file.name)).collect();
    files.iter_mut().skip(1).for_each(|interface| interface.text = ".mli".into());
    let hindrance = Hindrance::of(report.build, report.findings, unit);
    Row {
        files,
        tally: Tally::of(report.items[report.items_of(unit)].iter().map(|item| item.category)),
        has_errors: hindrance == Some(Hindrance::Errors),
        remark: hindrance.map_or("", Hindrance::reason),
    }
}

fn group(report: &Report, entries: &[Entry]) -> Group {
    let entry = |Entry { item, origin, files, .. }: &Entry| {
        let place = origin.as_ref().map(|(file, span)| report.link_in(file, *span));
        (item.clone(), place, some_of(&Vec::from_iter(files)))
    };
    Group {
        heading: Prose::of(entries[0].kind.heading()),
        is_folded: entries[0].kind == Kind::Source(AssumptionKind::StandardLibrary),
        entries: entries.iter().map(entry).collect(),
    }
}
