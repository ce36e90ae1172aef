//! The static pages of `iterproof report`: an index, and one for each source.
//!
//! Only the templates write HTML, and they escape all that they are given.

mod category;
mod dependencies;
mod index;
mod items;
mod notes;
mod premises;
mod snapshot;
mod source;

pub use snapshot::Snapshot;

use super::Findings;
use crate::build::{Build, Translation};
use crate::project::{Problem, SourceFile};
use crate::source::Span;
use items::Item;
use premises::Premises;
use std::ops::Range;

pub const INDEX: &str = "index.html";

/// What the pages are made from.
struct Report<'a> {
    project: &'a str,
    build: &'a Build,
    snapshot: &'a Snapshot,
    findings: &'a Findings<'a>,
    /// In the order of the units.
    items: Vec<Item<'a>>,
    /// One for each item.
    premises: Vec<Premises>,
}

struct Link {
    text: String,
    /// Empty for a file that has no page, such as a dune file.
    target: String,
}

/// The name and text of each page, the index last.
pub fn render(
    project: &str,
    build: &Build,
    translations: &[Translation],
    snapshot: &Snapshot,
    findings: &Findings,
) -> Result<Vec<(String, String)>, Problem> {
    let mut items = items::list(build, translations, snapshot, findings);
    let premises = premises::trace(&snapshot.graph, &mut items);
    let report = Report { project, build, snapshot, findings, items, premises };
    let units = build.listing.units.iter().enumerate();
    let files =
        units.flat_map(|(at, unit)| unit.files().into_iter().flatten().map(move |it| (at, it)));
    let pages =
        files.map(|(unit, file)| Ok((page_name(&file.name), source::page(&report, unit, file)?)));
    let index = index::page(&report).map(|text| (INDEX.to_string(), text));
    pages
        .chain([index])
        .collect::<askama::Result<_>>()
        .map_err(|error| Problem::new(format!("iterproof cannot write its report: {error}.")))
}

/// Safe in a link and on any file system. The hash tells apart the names that look alike here.
fn page_name(file: &str) -> String {
    let plain = |it: char| if it.is_ascii_alphanumeric() || it == '_' { it } else { '-' };
    let name: String = file.chars().map(plain).collect();
    let name = name[name.len().saturating_sub(80)..].trim_start_matches('-');
    format!("{name}-{}.html", &blake3::hash(file.as_bytes()).to_hex()[..12])
}

impl Report<'_> {
    /// The positions of a unit's items.
    fn items_of(&self, unit: usize) -> Range<usize> {
        let start = |unit| self.items.partition_point(|item| item.unit < unit);
        start(unit)..start(unit + 1)
    }

    /// Such as `lib/foo.ml:3`.
    fn link(&self, span: Span) -> Option<Link> {
        let (file, text) = self.snapshot.source(span.source)?;
        let line = text.position(span.start).line;
        let target = format!("{}#L{line}", page_name(&file.name));
        Some(Link { text: format!("{}:{line}", file.name), target })
    }

    /// Also for a place in a file that has no page, or in none but `fallback`.
    fn link_in(&self, fallback: &SourceFile, span: Span) -> Link {
        let (file, span) = self.findings.sources.place(span, fallback);
        self.link(span).unwrap_or_else(|| {
            let line = self.findings.sources.locate(span, file).line;
            Link { text: format!("{}:{line}", file.name), target: String::new() }
        })
    }
}

impl Link {
    fn to_file(name: &str) -> Link {
        Link { text: name.into(), target: page_name(name) }
    }
}
