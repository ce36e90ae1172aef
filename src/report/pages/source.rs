//! The page of one source: its text, with each verdict, failure and inferred clause in place.

use super::category::{Badge, Category, Tally};
use super::items::{Hindrance, Item};
use super::notes::{Note, Prose};
use super::{Link, Report, index};
use crate::project::SourceFile;
use crate::report::audit::Kind;
use crate::report::count;
use crate::report::status::ItemStatus;
use crate::source::Span;
use crate::syntax::Text;
use crate::syntax::shading::{self, Shade};
use askama::Template;
use std::collections::BTreeSet;

/// A note on a longer span stands after its first line, and only that line is underlined.
const MOST_SPAN_LINES: usize = 6;

#[derive(Template)]
#[template(path = "report/source.html")]
struct Page<'a> {
    project: &'a str,
    name: &'a str,
    /// The other file of its module.
    twin: Option<Link>,
    tally: Tally,
    remark: &'static str,
    /// What every proof in it assumes.
    assumptions: Vec<Prose>,
    contents: Vec<Reference>,
    lines: Vec<Line>,
}

#[derive(Default)]
struct Line {
    /// Of the items that start here.
    cards: Vec<Card>,
    /// The verdict on the goals that start here.
    mark: Option<Badge>,
    /// Each with its style and whether it is underlined.
    pieces: Vec<(String, &'static str, bool)>,
    notes: Vec<Note>,
}

struct Card {
    name: String,
    badge: Badge,
    summary: String,
    /// What it rests on, under headings.
    premises: Vec<(&'static str, Vec<Reference>)>,
    has_more: bool,
    /// Some of those are assumed, or may not terminate.
    has_assumptions: bool,
    standard: Vec<String>,
    parameters: Vec<String>,
    has_goals: bool,
    is_open: bool,
    /// Its failures in the other file of its module.
    notes: Vec<Note>,
}

struct Reference {
    link: Link,
    badge: Badge,
    remark: &'static str,
}

/// A source while notes are put on it.
struct AnnotatedSource<'a> {
    text: &'a Text,
    lines: Vec<Line>,
    /// For each byte.
    underlined: Vec<bool>,
}

pub fn page(report: &Report, at: usize, file: &SourceFile) -> askama::Result<String> {
    let Report { project, build, snapshot, findings, items, .. } = report;
    let (unit, id) = (&build.listing.units[at], file.id());
    let mut annotated = AnnotatedSource::new(snapshot.text(file));
    let mut contents = Vec::new();
    for position in report.items_of(at) {
        let item = &items[position];
        for place in item.places.iter().filter(|place| place.source == id) {
            annotated.line(place.start).cards.push(card(report, position, file));
            contents.push((place.start, reference(report, item.name.clone(), item, *place)));
        }
        if matches!(item.category, Category::Proved | Category::Conditional) {
            for goal in item.goals.iter().filter(|goal| goal.span.source == id) {
                annotated.line(goal.span.start).mark.get_or_insert(item.category.badge());
            }
        }
    }
    contents.sort_by_key(|(start, _)| *start);
    for inferred in findings.inferred.iter().filter(|it| it.span.source == id) {
        annotated.inferred(inferred.span, Note::of_inferred(inferred));
    }
    let mut goals: Vec<_> =
        items[report.items_of(at)].iter().flat_map(|item| &item.goals).collect();
    goals.sort_by_key(|goal| ItemStatus::of(goal));
    for goal in goals.into_iter().filter(|goal| goal.span.source == id) {
        Note::of_goal(report, goal).into_iter().for_each(|note| annotated.failure(goal.span, note));
    }
    for error in &findings.errors {
        for span in findings.sources.spans(error).filter(|span| span.source == id) {
            annotated.failure(span, Note::of_error(report, error));
        }
    }
    let twin = unit.files().into_iter().flatten().find(|other| *other != file);
    let page = Page {
        project,
        name: &file.name,
        twin: twin.map(|other| Link::to_file(&other.name)),
        tally: Tally::of(items[report.items_of(at)].iter().map(|item| item.category)),
        remark: Hindrance::of(build, findings, at).map_or("", Hindrance::reason),
        assumptions: assumptions(report, at),
        contents: contents.into_iter().map(|(_, reference)| reference).collect(),
        lines: annotated.finish(),
    };
    page.render()
}

fn assumptions(report: &Report, at: usize) -> Vec<Prose> {
    if report.items[report.items_of(at)].iter().all(|item| item.goals.is_empty()) {
        return Vec::new();
    }
    let (findings, file) = (report.findings, &report.build.listing.units[at].main.name);
    let entries = findings.assumptions.iter().filter(|entry| entry.files.contains(file));
    let entries = entries.map(|entry| match entry.kind {
        Kind::BuildSetting => {
            format!("The dune setting `{}` does not change what the code means.", entry.item)
        }
        _ => format!("`{}` meets the contracts of its interface.", entry.item),
    });
    let unconfirmed = findings.names.unconfirmed.iter().filter(|it| it.files.contains(file));
    let unconfirmed = unconfirmed.map(|it| {
        format!("Names mean the same to OCaml's compiler, which is unconfirmed: {}.", it.reason)
    });
    let lines = entries.chain(unconfirmed).map(|line| Prose::of(&line));
    lines.chain([index::integers(findings.integers)]).collect()
}

fn reference(report: &Report, text: String, item: &Item, place: Span) -> Reference {
    let target = report.link(place).map(|link| link.target).unwrap_or_default();
    let remark =
        if item.may_diverge && item.reason.is_empty() { "may not terminate" } else { item.reason };
    Reference { link: Link { text, target }, badge: item.category.badge(), remark }
}

fn card(report: &Report, position: usize, file: &SourceFile) -> Card {
    let (item, premises) = (&report.items[position], &report.premises[position]);
    let references = |others: Vec<&usize>| {
        let mut others: Vec<_> = others.into_iter().map(|at| &report.items[*at]).collect();
        others.sort_by_key(|other| other.category);
        let refer = |it: &Item| reference(report, report.name_from(item, it), it, it.places[0]);
        others.into_iter().map(refer).collect::<Vec<_>>()
    };
    let mut lists = vec![
        ("Contracts that it uses", references(premises.contracts.iter().collect())),
        ("Through those, or in scope", references(premises.indirect.iter().collect())),
    ];
    lists.retain(|(_, list)| !list.is_empty());
    let mut others =
        premises.contracts.iter().chain(&premises.indirect).map(|at| &report.items[*at]);
    let elsewhere = item.goals.iter().filter(|goal| goal.span.source != file.id());
    Card {
        name: item.name.clone(),
        badge: item.category.badge(),
        summary: summary(item),
        premises: lists,
        has_more: premises.has_more,
        has_assumptions: others.any(|it| it.category == Category::Assumed || it.may_diverge),
        standard: premises.standard.iter().cloned().collect(),
        parameters: premises.parameters.iter().cloned().collect(),
        has_goals: !item.goals.is_empty() && item.category != Category::Assumed,
        is_open: item.category == Category::Conditional,
        notes: elsewhere.filter_map(|goal| Note::of_goal(report, goal)).collect(),
    }
}

/// Such as "3 goals, by Z3 4.8.12".
fn summary(item: &Item) -> String {
    let total = count(item.goals.len(), "goal");
    let mut summary = match item.category {
        Category::Proved | Category::Conditional => {
            let provers = item.goals.iter().flat_map(|goal| goal.prover.split(", "));
            format!("{total}, by {}", Vec::from_iter(BTreeSet::from_iter(provers)).join(", "))
        }
        Category::Unproved => {
            format!("{} of {total}", item.goals.iter().filter(|goal| !goal.is_proved()).count())
        }
        Category::Refuted => "a run breaks it".into(),
        _ => item.reason.into(),
    };
    if item.may_diverge {
        summary += "; may not terminate";
    }
    summary
}

impl<'a> AnnotatedSource<'a> {
    fn new(text: &'a Text) -> AnnotatedSource<'a> {
        let lines = text.as_str().split('\n').map(|_| Line::default()).collect();
        AnnotatedSource { text, lines, underlined: vec![false; text.as_str().len()] }
    }

    fn line(&mut self, offset: u32) -> &mut Line {
        &mut self.lines[self.text.position(offset).line as usize - 1]
    }

    fn spanned(&self, span: Span) -> &'a str {
        self.text.as_str().get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    fn failure(&mut self, span: Span, note: Note) {
        let mut spanned = self.spanned(span);
        if spanned.lines().count() > MOST_SPAN_LINES {
            spanned = spanned.lines().next().unwrap_or_default();
        }
        let (start, end) = (span.start as usize, span.start as usize + spanned.len());
        self.underlined.get_mut(start..end).unwrap_or_default().fill(true);
        self.line(span.start).mark = Some(note.badge);
        self.line(end as u32).notes.push(Note { place: None, ..note });
    }

    /// Where the user would write it: at the head of a loop, or after a call.
    fn inferred(&mut self, span: Span, note: Note) {
        let is_loop = matches!(self.spanned(span).split_whitespace().next(), Some("for" | "while"));
        self.line(if is_loop { span.start } else { span.end }).notes.push(note);
    }

    fn finish(mut self) -> Vec<Line> {
        let shades = shading::shades(self.text);
        let mut start = 0;
        for (line, text) in self.lines.iter_mut().zip(self.text.as_str().split('\n')) {
            for (at, character) in text.strip_suffix('\r').unwrap_or(text).char_indices() {
                let (style, is_underlined) =
                    (style(shades[start + at]), self.underlined[start + at]);
                match line.pieces.last_mut().filter(|it| (it.1, it.2) == (style, is_underlined)) {
                    Some((piece, ..)) => piece.push(visible(character)),
                    None => line.pieces.push((visible(character).into(), style, is_underlined)),
                }
            }
            start += text.len() + 1;
        }
        self.lines.pop_if(|last| {
            last.pieces.is_empty() && last.cards.is_empty() && last.notes.is_empty()
        });
        self.lines
    }
}

fn style(shade: Shade) -> &'static str {
    match shade {
        Shade::Code => "",
        Shade::Keyword => "k",
        Shade::String => "s",
        Shade::Comment => "c",
        Shade::Specification => "g",
    }
}

/// A browser drops some characters, and lets others reorder the code around them.
fn visible(character: char) -> char {
    let reorders = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let is_hidden = reorders || (character.is_control() && character != '\t');
    if is_hidden { char::REPLACEMENT_CHARACTER } else { character }
}
