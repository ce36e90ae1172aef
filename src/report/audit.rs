//! The list of what the proofs trust and of what they leave out.

use super::sources::Location;
use super::{Sources, printable};
use crate::build::{Translation, guarded};
use crate::compile::{AssumptionKind, Integers};
use crate::project::{MANIFEST, Problem, SourceFile, Unit};
use crate::source::Span;
use crate::syntax::ast::{ExprKind, Item, ItemKind, ModuleExpr, ModuleKind, PatternKind};
use crate::syntax::{self, FileKind};
use serde::Serialize;
use std::fmt::Write;

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub kind: Kind,
    pub item: String,
    #[serde(flatten)]
    location: Option<Location>,
    #[serde(skip)]
    origin: Option<(SourceFile, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Integers,
    #[serde(untagged)]
    Source(AssumptionKind),
}

/// The assumptions of `translations` by kind, each contract of the standard library once.
pub fn entries(translations: &[Translation]) -> Vec<Entry> {
    let mut standard = rustc_hash::FxHashSet::default();
    let mut entries = Vec::new();
    for Translation { unit, output } in translations {
        for assumption in &output.assumptions {
            let (kind, item) = (assumption.kind, &assumption.item);
            if kind != AssumptionKind::StandardLibrary || standard.insert(item) {
                entries.push(Entry::new(kind, item.clone(), &unit.main, assumption.span));
            }
        }
    }
    entries.sort_by_key(|entry| entry.kind);
    entries
}

pub fn integer_mode(integers: Integers) -> Entry {
    let item = match integers {
        Integers::Unbounded => "unbounded",
        Integers::Int63 => "int63",
    };
    Entry { kind: Kind::Integers, item: item.into(), location: None, origin: None }
}

/// The functions of a unit that no contract touches, and that a build therefore never reads.
pub fn untouched_functions(sources: &Sources, unit: &Unit) -> Vec<Entry> {
    let Some(file) = &unit.implementation else { return Vec::new() };
    let text = sources.text(file);
    let mut found = Vec::new();
    match guarded(file, || syntax::parse(file.id(), &text, FileKind::Implementation)) {
        Ok(parsed) if parsed.errors.is_empty() && !text.as_str().is_empty() => {
            functions(&parsed.items, "", &mut found);
        }
        _ if file.read().is_ok_and(|bytes| bytes.is_empty()) => {}
        _ => found.push((unit.module_name(), Span::default())),
    }
    let entry = |(item, span)| Entry::new(AssumptionKind::Unverified, item, file, span);
    found.into_iter().map(entry).collect()
}

fn functions(items: &[Item], prefix: &str, found: &mut Vec<(String, Span)>) {
    for item in items {
        match &item.kind {
            ItemKind::Let { bindings, .. } => {
                for binding in bindings {
                    let mut pattern = &binding.pattern;
                    while let PatternKind::Typed(inner, _) = &*pattern.kind {
                        pattern = inner;
                    }
                    let is_function = !binding.parameters.is_empty()
                        || matches!(
                            *binding.body.kind,
                            ExprKind::Fun { .. } | ExprKind::Function(_)
                        );
                    if let (PatternKind::Variable(name), true) = (&*pattern.kind, is_function) {
                        found.push((format!("{prefix}{name}"), pattern.span));
                    }
                }
            }
            ItemKind::Module { name, body } => {
                module_functions(body, &format!("{prefix}{}.", name.text), found);
            }
            ItemKind::Include(body) | ItemKind::Open(body) => module_functions(body, prefix, found),
            _ => {}
        }
    }
}

fn module_functions(module: &ModuleExpr, prefix: &str, found: &mut Vec<(String, Span)>) {
    match &*module.kind {
        ModuleKind::Structure(items) => functions(items, prefix, found),
        ModuleKind::Functor(_, _, body) | ModuleKind::Constraint(body, _) => {
            module_functions(body, prefix, found);
        }
        ModuleKind::Apply(functor, argument) => {
            module_functions(functor, prefix, found);
            module_functions(argument, &format!("{prefix}Argument."), found);
        }
        ModuleKind::Path(_) | ModuleKind::Unsupported(_) => {}
    }
}

impl Entry {
    fn new(kind: AssumptionKind, item: String, file: &SourceFile, span: Span) -> Entry {
        Entry { kind: Kind::Source(kind), item, location: None, origin: Some((file.clone(), span)) }
    }

    /// Adds its line, which takes reading its file.
    pub fn located(self, sources: &Sources) -> Entry {
        let location = self.origin.as_ref().map(|(file, span)| sources.locate(*span, file));
        Entry { location, ..self }
    }

    /// The error of `--deny-assumptions`, if the user's own code asks for this trust.
    pub fn denial(&self) -> Option<Problem> {
        let (Kind::Source(kind), (file, span)) = (self.kind, self.origin.as_ref()?) else {
            return None;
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
            AssumptionKind::StandardLibrary | AssumptionKind::Unverified => return None,
        };
        let message = format!("`{}` {what}, and assumptions are denied.", self.item);
        Some(Problem::located(file, crate::diagnostic::Diagnostic::new(*span, message).help(help)))
    }
}

/// Entries of one kind must stand together.
pub fn text(entries: &[Entry]) -> String {
    let mut text = String::new();
    for group in entries.chunk_by(|one, other| one.kind == other.kind) {
        let Kind::Source(kind) = group[0].kind else {
            text += &match group[0].item.as_str() {
                "int63" => "Integers\n  int63: overflow is proved absent\n\n".into(),
                _ => format!(
                    "Integers\n  unbounded: overflow is assumed absent; \
                     `integers = \"int63\"` in {MANIFEST} proves it\n\n"
                ),
            };
            continue;
        };
        let heading = match kind {
            AssumptionKind::Axiom => "Axioms",
            AssumptionKind::AssumedValue => "Values assumed to meet their contracts",
            AssumptionKind::Trusted => "Trusted functions",
            AssumptionKind::Diverges => "Functions that may not terminate (`diverges`)",
            AssumptionKind::StandardLibrary => "Standard-library contracts, each at its first use",
            AssumptionKind::Unverified => "Functions without a contract, not verified",
        };
        let _ = writeln!(text, "{heading} ({})", group.len());
        let width = group.iter().map(|entry| entry.item.chars().count()).max().unwrap_or(0).min(40);
        for Entry { item, location, .. } in group {
            let place = location.as_ref().map(|at| format!("{}:{}", at.file, at.line));
            let _ = writeln!(text, "  {item:width$}  {}", place.unwrap_or_default());
        }
        text.push('\n');
    }
    printable(text.trim_end()) + "\n"
}
