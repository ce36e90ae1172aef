//! Tests of the whole front end, from text to the printed AST.

mod attachment;
mod code;
mod files;
mod gospel;
mod print;

use super::{File, FileKind, Text, parse};
use crate::source::SourceId;

fn read(text: &str) -> File {
    parse(SourceId::default(), &Text::from(text), FileKind::Implementation)
}

/// The items of a file that must have no errors.
fn printed(text: &str) -> String {
    let file = read(text);
    assert_eq!(file.errors, [], "in {text}");
    print::items(&file.items)
}

/// Reports every row that differs.
fn check(table: &[(&str, &str)], observe: impl Fn(&str) -> String) {
    let failures: Vec<String> = table
        .iter()
        .map(|(input, expected)| (input, expected, observe(input)))
        .filter(|(_, expected, found)| *expected != found)
        .map(|(input, expected, found)| {
            format!("{input}\n  expected {expected}\n  found    {found}")
        })
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// Each error as the text that it points at, then its message.
fn errors(text: &str) -> String {
    let errors = read(text).errors.into_iter().map(|error| {
        format!(
            "{} => {}",
            &text[error.span.start as usize..error.span.end as usize],
            error.message
        )
    });
    errors.collect::<Vec<_>>().join(" // ")
}
