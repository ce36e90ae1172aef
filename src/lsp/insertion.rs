//! Writes a specification into a file, or into the one that stands there already.

use super::document::Document;
use crate::syntax::{editing, is_clause_keyword};
use lsp_types::TextEdit;
use std::collections::BTreeMap;
use std::ops::Range;

pub fn insertion(document: &Document, place: usize, comment: &str) -> TextEdit {
    let lines = &document.lines;
    let line_break = lines.line_break(place) + "  ";
    let merged = merged(document, place, comment);
    let (place, text) = match merged.or_else(|| appended(document, place, comment)) {
        Some(merged) => merged,
        None if comment.contains('\n') => (place, format!("\n{comment}")),
        None => (place, format!(" {comment}")),
    };
    TextEdit::new(lines.range(place..place), text.replace('\n', &line_break))
}

/// A call takes one clause, so where it has one already, `~inv` goes after its keyword.
fn merged(document: &Document, place: usize, comment: &str) -> Option<(usize, String)> {
    let (head, invariant) = comment.split_once(" ~inv:")?;
    let written = following_specification(document, place)?;
    let labels = document.lines.text[written.clone()]
        .trim_start()
        .strip_prefix(head.strip_prefix("(*@ ")?)?;
    let is_of_call = !labels.contains("~permitted");
    is_of_call.then_some((
        written.end - labels.len(),
        format!(" ~inv:{}", invariant.split_once(" *)")?.0),
    ))
}

/// A loop or a function takes one specification, so where it has one already, the clauses go at
/// its end, under the names of its header.
fn appended(document: &Document, place: usize, comment: &str) -> Option<(usize, String)> {
    let written =
        following_specification(document, place).filter(|_| !comment.contains("~inv:"))?;
    let existing = document.lines.text[written.clone()].trim_end();
    let (own_header, clauses) = split_header(comment.strip_prefix("(*@")?.split_once(" *)")?.0);
    let ([own_result, own_call], [result, call]) =
        (header_names(own_header), header_names(split_header(existing).0));
    let pairs = own_result.into_iter().zip(result).chain(own_call.into_iter().zip(call));
    let names: BTreeMap<&str, &str> = pairs.collect();
    let renamed = words(clauses).map(|word| *names.get(word).unwrap_or(&word));
    Some((written.start + existing.len(), format!("\n    {}", String::from_iter(renamed))))
}

/// What stands before the first clause, and the rest.
fn split_header(specification: &str) -> (&str, &str) {
    let header = words(specification).take_while(|word| !is_clause_keyword(word));
    specification.split_at(header.map(str::len).sum())
}

/// The names before and after the `=` of a header, without their labels' signs.
fn header_names(header: &str) -> [Vec<&str>; 2] {
    let (result, call) = header.split_once('=').unwrap_or(("", header));
    [result, call]
        .map(|part| part.split_whitespace().map(|it| it.trim_start_matches(['~', '?'])).collect())
}

/// The names in `text`, and each other character by itself.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let name = text.find(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
        let length = name.unwrap_or(text.len()).max(text.chars().next()?.len_utf8());
        let word;
        (word, text) = text.split_at(length);
        Some(word)
    })
}

/// The content of the specification that comes next, unless code comes before it.
pub fn following_specification(document: &Document, place: usize) -> Option<Range<usize>> {
    let text = &document.lines.text;
    let next = editing::specifications(text).into_iter().find(|it| it.whole.start >= place)?;
    text.get(place..next.whole.start)?.trim().is_empty().then_some(next.content)
}
