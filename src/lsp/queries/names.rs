//! Hover and go to definition.

use super::{Inspected, Point, is_in_name};
use crate::source::{SourceId, Span};
use crate::syntax::editing;
use crate::templates;
use crate::tree::{Contract, Entry, Home, Symbol};
use crate::typing::cursor::{Name, NameClass, Referent};
use lsp_types::{Hover, HoverContents, Location, MarkupContent, MarkupKind};

/// In a specification, the type and the contract. In code, only the contract.
pub fn hover(point: &Point) -> Option<Hover> {
    let is_in_code = point.specification().is_none();
    point.inspect(None, |inspected| {
        let name = name_at(point, &inspected)?;
        let mut parts = specifications(&inspected, &clauses(&inspected, name));
        if is_in_code
            && (parts.is_empty()
                || !matches!(name.class, NameClass::Function | NameClass::Variable))
        {
            return None;
        }
        parts.splice(..0, (!is_in_code).then(|| heading(name)));
        let code = parts.join("\n");
        // A fence is closed only by one as long, so the user's backquotes stay text.
        let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        let value = format!("{fence}ocaml\n{code}\n{fence}");
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
            range: inspected.places.location(name.span).map(|location| location.range),
        })
    })
}

/// The standard library's contracts are in no file, so its names lead nowhere.
pub fn definition(point: &Point) -> Option<Location> {
    point.specification()?;
    point.inspect(None, |inspected| {
        let span = match &name_at(point, &inspected)?.referent {
            Referent::Local(binder) => *binder,
            Referent::Global(symbol) => declaration(&inspected, symbol)?,
            Referent::BuiltIn => return None,
        };
        inspected.places.location(span)
    })
}

/// A notation such as `a.(i)` stands for a name that is not written, and is passed over.
fn name_at<'i>(point: &Point, inspected: &'i Inspected) -> Option<&'i Name> {
    let name = inspected.found.name.as_ref()?;
    let written =
        point.document.lines.text.get(name.span.start as usize..name.span.end as usize)?;
    let start = written.trim_end_matches([')', ' ']).strip_suffix(&name.text)?;
    (!start.contains(char::is_whitespace) || start.trim() == "(").then_some(name)
}

fn heading(Name { text, class, ty, .. }: &Name) -> String {
    let ty = without_weak_marks(ty);
    match class {
        NameClass::Type => format!("type {ty}"),
        NameClass::Field => format!("{text} (* of {ty} *)"),
        _ => format!("{text} : {ty}"),
    }
}

/// The item is still being typed, so a variable that will be general is not yet.
pub fn without_weak_marks(ty: &str) -> String {
    ty.replace("'_", "'")
}

fn declaration(inspected: &Inspected, symbol: &Symbol) -> Option<Span> {
    let name = symbol.short_name();
    let span = match inspected.catalog.entry(symbol)? {
        Entry::Function(function) => return Some(function.definition.span),
        Entry::Helpers(group) => {
            return Some(group.iter().find(|it| it.symbol == *symbol)?.definition.span);
        }
        // An iterator is placed at its clause, which follows its name.
        Entry::Iterator(iterator) => return Some(iterator.span),
        Entry::Type(declaration) => {
            return word_from(inspected, declaration.span, "", name).or(Some(declaration.span));
        }
        Entry::Inductive(_) | Entry::Exception(_) => {
            let Home::Section { unit, .. } = &symbol.home else { return None };
            let unit = &inspected.listing.units[inspected.listing.position(unit)?];
            unit.files().map(|file| Some(Span { source: file?.id(), start: 0, end: 0 }))
        }
    };
    // These two keep no place.
    let mut starts = span.into_iter().flatten();
    starts.find_map(|start| {
        ["inductive", "exception"].iter().find_map(|it| word_from(inspected, start, it, name))
    })
}

/// The first `word` that follows `keyword`, from the start of `span` on.
fn word_from(inspected: &Inspected, span: Span, keyword: &str, word: &str) -> Option<Span> {
    let text = inspected.places.sources.text(inspected.places.sources.file(span)?);
    let rest = text.as_str().get(span.start as usize..)?;
    let (at, _) = rest.match_indices(word).find(|(at, _)| {
        let (before, after) = (&rest[..*at], &rest[at + word.len()..]);
        !before.ends_with(is_in_name)
            && !after.starts_with(is_in_name)
            && before.trim_end().ends_with(keyword)
    })?;
    let start = span.start + at as u32;
    Some(Span { start, end: start + word.len() as u32, ..span })
}

/// Places in the specifications that say what `name` means.
fn clauses(inspected: &Inspected, name: &Name) -> Vec<Span> {
    let symbol = match &name.referent {
        Referent::Global(symbol) => symbol,
        Referent::Local(binder) => {
            let contracts = inspected.found.local_contracts.iter();
            return contracts
                .filter(|(name, _)| name == binder)
                .map(|(_, contract)| *contract)
                .collect();
        }
        Referent::BuiltIn => return Vec::new(),
    };
    match inspected.catalog.entry(symbol) {
        Some(Entry::Function(function)) => {
            let Contract { requires, checks, ensures, raises, modifies, .. } =
                &function.definition.contract;
            let terms =
                requires.iter().chain(checks).chain(ensures).chain(modifies.iter().flatten());
            let spans = terms.map(|term| term.span).chain(raises.iter().map(|it| it.span));
            spans.chain([function.definition.span]).collect()
        }
        Some(Entry::Iterator(it)) => vec![it.span, it.permitted.span, it.complete.span],
        Some(Entry::Inductive(_)) => declaration(inspected, symbol).into_iter().collect(),
        _ => Vec::new(),
    }
}

/// Each specification that one of `spans` is in or over, as it is written.
fn specifications(inspected: &Inspected, spans: &[Span]) -> Vec<String> {
    let mut sources: Vec<SourceId> = spans.iter().map(|span| span.source).collect();
    sources.sort_unstable();
    sources.dedup();
    let mut found = Vec::new();
    for source in sources {
        let file = inspected.places.sources.file(Span { source, ..Span::default() });
        let own = file.map(|file| inspected.places.sources.text(file));
        let standard = || {
            templates::stdlib_files().find(|it| SourceId::of(it) == source).map(templates::stdlib)
        };
        let Some(text) = own.as_ref().map(|text| text.as_str()).or_else(standard) else { continue };
        for whole in editing::specifications(text).into_iter().map(|it| it.whole) {
            let meets = |it: &Span| {
                it.source == source
                    && (it.start as usize) < whole.end
                    && whole.start < it.end as usize
            };
            found.extend(spans.iter().any(meets).then(|| unindented(text, whole)));
        }
    }
    found
}

/// Takes from each line the indentation of the first.
fn unindented(text: &str, range: std::ops::Range<usize>) -> String {
    let before = &text[..range.start];
    let indentation = &before[before.trim_end_matches([' ', '\t']).len()..];
    let lines = text[range].lines().map(|line| line.strip_prefix(indentation).unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}
