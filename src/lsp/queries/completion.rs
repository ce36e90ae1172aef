//! Completion inside specifications.

use super::names::without_weak_marks;
use super::{Point, is_in_name};
use crate::syntax::highlight;
use crate::typing::cursor::NameClass;
use lsp_types::{CompletionItem, CompletionItemKind as Kind, TextDocumentContentChangeEvent};
use std::collections::BTreeMap;

const LABELS: [&str; 6] = ["inv", "collection", "convergence", "permitted", "complete", "next"];
/// Stands for the name that is being written, so that the term around it can be parsed.
const PLACEHOLDER: &str = "being_written";

type Names = BTreeMap<(NameClass, String), Option<String>>;

/// The client narrows them to what is typed.
pub fn items(point: &Point) -> Option<Vec<CompletionItem>> {
    let content = point.specification()?.content;
    let before =
        point.document.lines.text[content.start..point.offset].trim_end_matches(is_in_name);
    let word = |kind, label: &str| CompletionItem {
        label: label.into(),
        kind: Some(kind),
        ..Default::default()
    };
    if before.ends_with('~') {
        return Some(LABELS.iter().map(|label| word(Kind::PROPERTY, label)).collect());
    }
    let path = &before[before.trim_end_matches(|it| is_in_name(it) || it == '.').len()..];
    let modules =
        path.split_terminator('.').rev().take_while(|it| it.starts_with(char::is_uppercase));
    let mut modules: Vec<String> = modules.map(String::from).collect();
    modules.reverse();
    let is_dotted = before.ends_with('.') && !before.ends_with("..");
    let wants_field = is_dotted && modules.is_empty();

    let start = content.start + before.len();
    let rest = &point.document.lines.text[point.offset..content.end];
    let rest = rest.trim_start_matches(is_in_name);
    // A term that is half written can often be read with its brackets closed, or without its rest.
    let mut endings =
        [rest.to_owned(), closers(&format!("{before}{rest}")) + rest, closers(before) + " "]
            .into_iter();
    let names = endings.find_map(|ending| visible(point, start..content.end, &ending, &modules));
    let is_offered = |class: NameClass, name: &str| {
        (class == NameClass::Field) == wants_field && name.starts_with(char::is_alphabetic)
    };
    let names = names.into_iter().flatten().filter(|((class, name), _)| is_offered(*class, name));
    let names = names.map(|((class, name), ty)| CompletionItem {
        detail: ty.as_deref().map(without_weak_marks),
        sort_text: Some(format!("{}{name}", class as u8)),
        ..word(kind(class), &name)
    });
    let keywords = highlight::keywords().filter(|_| !is_dotted).map(|it| word(Kind::KEYWORD, it));
    Some(names.chain(keywords).collect())
}

/// What may be named at the start of `replaced`, if `ending` stood after that name.
fn visible(
    point: &Point,
    replaced: std::ops::Range<usize>,
    ending: &str,
    modules: &[String],
) -> Option<Names> {
    let (offset, range) = (replaced.start, Some(point.document.lines.range(replaced)));
    let change = TextDocumentContentChangeEvent {
        range,
        range_length: None,
        text: format!("{PLACEHOLDER}{ending}"),
    };
    let document = &point.document.edited(point.document.version, &[change]);
    Point { document, offset, ..*point }.inspect(Some(modules.into()), |inspected| {
        let mut names = Some(inspected.found.visible).filter(|names| !names.is_empty())?;
        let units = if modules.is_empty() { (inspected.modules)() } else { Vec::new() };
        names.extend(units.into_iter().map(|name| ((NameClass::Module, name), None)));
        names.retain(|(_, name), _| name != PLACEHOLDER);
        Some(names)
    })
}

/// What closes the brackets that `text` leaves open.
fn closers(text: &str) -> String {
    let mut open = Vec::new();
    for character in text.chars() {
        match character {
            '(' => open.push(')'),
            '[' => open.push(']'),
            '{' => open.push('}'),
            ')' | ']' | '}' => drop(open.pop()),
            _ => {}
        }
    }
    open.into_iter().rev().collect()
}

fn kind(class: NameClass) -> Kind {
    match class {
        NameClass::Variable => Kind::VARIABLE,
        NameClass::Function => Kind::FUNCTION,
        NameClass::Constructor => Kind::ENUM_MEMBER,
        NameClass::Field => Kind::FIELD,
        NameClass::Type => Kind::CLASS,
        NameClass::Module => Kind::MODULE,
    }
}
