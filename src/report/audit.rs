//! The list of what the proofs trust and of what they leave out.

use super::functions::functions_of;
use super::sources::Location;
use super::{Sources, printable, some_of};
use crate::build::{Build, Translation};
use crate::compile::{AssumptionKind, Integers};
use crate::confirm::Confirmation;
use crate::project::{MANIFEST, Problem, SourceFile, Trust, Unconfirmed, Unit};
use crate::source::Span;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::Arc;

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub kind: Kind,
    pub item: String,
    #[serde(flatten)]
    location: Option<Location>,
    /// The sources that a build setting bears on, or that use an interface that is believed.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) files: BTreeSet<Arc<str>>,
    #[serde(skip)]
    pub(super) origin: Option<(SourceFile, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Integers,
    BuildSetting,
    /// A file under `contracts`.
    LibraryContracts,
    /// A file under `assume`.
    AssumedInterface,
    #[serde(untagged)]
    Source(AssumptionKind),
}

/// The assumptions of `translations` by kind, each contract of the standard library once.
pub fn entries(
    build: &Build,
    translations: &[Translation],
    confirmation: &Confirmation,
) -> Vec<Entry> {
    let mut standard = rustc_hash::FxHashSet::default();
    let mut entries = build_settings(build, confirmation);
    entries.extend(believed_files(build, translations));
    for Translation { unit, output } in translations {
        for assumption in &output.assumptions {
            let (kind, item) = (assumption.kind, &assumption.item);
            if kind != AssumptionKind::StandardLibrary || standard.insert(item) {
                let item = match (unit.trust, kind) {
                    (Trust::Checked, _) | (_, AssumptionKind::StandardLibrary) => item.clone(),
                    _ => format!("{}.{item}", unit.module_name()),
                };
                entries.push(Entry::new(kind, item, &unit.main, assumption.span));
            }
        }
    }
    entries.sort_by_key(|entry| entry.kind);
    entries
}

/// The files that the manifest says to believe, each with the files whose proofs use it.
fn believed_files(build: &Build, translations: &[Translation]) -> Vec<Entry> {
    let entry = |unit: &Unit| {
        let kind = match unit.trust {
            Trust::Checked => return None,
            Trust::Assumed => Kind::AssumedInterface,
            Trust::Contracts => Kind::LibraryContracts,
        };
        let users = translations.iter().filter(|it| it.output.uses.contains(&unit.name));
        let files: BTreeSet<_> = users.map(|it| it.unit.main.name.clone()).collect();
        let origin = Some((unit.main.clone(), Span::default()));
        (unit.selected || !files.is_empty())
            .then(|| Entry { files, ..Entry::of(kind, unit.module_name(), origin) })
    };
    build.listing.units.iter().filter_map(entry).collect()
}

/// Each dune setting that we cannot follow once, in the order of the text.
fn build_settings(build: &Build, confirmation: &Confirmation) -> Vec<Entry> {
    let mut entries = BTreeMap::new();
    for (setting @ Unconfirmed { item, origin }, unit) in &build.unconfirmed {
        if confirmation.clears(setting, &build.listing.units[*unit].name) {
            continue;
        }
        let entry = entries.entry((&origin.file.name, origin.span(), item)).or_insert_with(|| {
            let origin = Some((origin.file.clone(), origin.span()));
            Entry::of(Kind::BuildSetting, item.clone(), origin)
        });
        entry.files.insert(build.listing.units[*unit].main.name.clone());
    }
    entries.into_values().collect()
}

pub fn integer_mode(integers: Integers) -> Entry {
    let item = match integers {
        Integers::Unbounded => "unbounded",
        Integers::Int63 => "int63",
    };
    Entry::of(Kind::Integers, item.into(), None)
}

/// The functions of a unit that no contract touches, and that a build therefore never reads.
pub fn untouched_functions(sources: &Sources, unit: &Unit) -> Vec<Entry> {
    let Some(file) = &unit.implementation else { return Vec::new() };
    let entry = |(item, span)| Entry::new(AssumptionKind::Unverified, item, file, span);
    functions_of(unit, file, &sources.text(file)).into_iter().map(entry).collect()
}

impl Entry {
    fn new(kind: AssumptionKind, item: String, file: &SourceFile, span: Span) -> Entry {
        Entry::of(Kind::Source(kind), item, Some((file.clone(), span)))
    }

    fn of(kind: Kind, item: String, origin: Option<(SourceFile, Span)>) -> Entry {
        Entry { kind, item, location: None, files: BTreeSet::new(), origin }
    }

    /// Adds its line, which takes reading its file.
    pub fn located(self, sources: &Sources) -> Entry {
        let location = self.origin.as_ref().map(|(file, span)| sources.locate(*span, file));
        Entry { location, ..self }
    }

    /// The error of `--deny-assumptions`, if the user's own code asks for this trust.
    pub fn denial(&self) -> Option<Problem> {
        let (file, span) = self.origin.as_ref()?;
        let kind = match self.kind {
            Kind::Source(kind) => kind,
            Kind::AssumedInterface => AssumptionKind::AssumedValue,
            _ => return None,
        };
        let (what, help) = match kind {
            AssumptionKind::Axiom => ("is an axiom", "Make it a `lemma`, which is proved."),
            AssumptionKind::AssumedValue => {
                ("has a contract that nothing proves", "Give it an implementation in the project.")
            }
            AssumptionKind::Trusted => ("is trusted", "Remove `[@trusted]` and prove it."),
            AssumptionKind::Diverges => {
                ("is not proved to terminate", "Replace `diverges` with a `variant`.")
            }
            AssumptionKind::IntegerInstance
            | AssumptionKind::StandardLibrary
            | AssumptionKind::Unverified => return None,
        };
        let message = format!("`{}` {what}, and assumptions are denied.", self.item);
        Some(Problem::located(file, crate::diagnostic::Diagnostic::new(*span, message).help(help)))
    }
}

impl Kind {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Kind::Integers => "Integers",
            Kind::BuildSetting => "Dune settings assumed not to change what the code means",
            Kind::LibraryContracts => "Installed modules assumed to meet their `contracts`",
            Kind::AssumedInterface => {
                "Interfaces believed by `assume`, whose bodies are not checked"
            }
            Kind::Source(kind) => match kind {
                AssumptionKind::Axiom => "Axioms",
                AssumptionKind::AssumedValue => "Values assumed to meet their contracts",
                AssumptionKind::Trusted => "Trusted functions",
                AssumptionKind::Diverges => "Functions that may not terminate (`diverges`)",
                AssumptionKind::IntegerInstance => {
                    "Polymorphic functions that are proved only on integers"
                }
                AssumptionKind::StandardLibrary => {
                    "Standard-library contracts, each at its first use"
                }
                AssumptionKind::Unverified => "Functions without a contract, not verified",
            },
        }
    }
}

/// Entries of one kind must stand together.
pub fn text(entries: &[Entry]) -> String {
    let mut text = String::new();
    for group in entries.chunk_by(|one, other| one.kind == other.kind) {
        let heading = group[0].kind.heading();
        if group[0].kind == Kind::Integers {
            text += &match group[0].item.as_str() {
                "int63" => format!("{heading}\n  int63: overflow is proved absent\n\n"),
                _ => format!(
                    "{heading}\n  unbounded: overflow is assumed absent; \
                     `integers = \"int63\"` in {MANIFEST} proves it\n\n"
                ),
            };
            continue;
        }
        let _ = writeln!(text, "{heading} ({})", group.len());
        let width = group.iter().map(|entry| entry.item.chars().count()).max().unwrap_or(0).min(40);
        for Entry { item, location, files, .. } in group {
            let place = location.as_ref().map(|at| format!("{}:{}", at.file, at.line));
            let _ = write!(text, "  {item:width$}  {}", place.unwrap_or_default());
            if !files.is_empty() {
                let _ = write!(
                    text,
                    ", for {}",
                    some_of(&Vec::from_iter(files.iter().map(|it| &**it)))
                );
            }
            text.push('\n');
        }
        text.push('\n');
    }
    printable(text.trim_end()) + "\n"
}
