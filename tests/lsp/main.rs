//! `iterproof lsp`, through the protocol and through real editors.

mod actions;
mod clients;
mod names;
mod robustness;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use serde_json::{Value, json};
use support::Project;
use support::editor::Editor;

const NEXT: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";

/// A project of saved files, and an editor that has the first one open.
fn editing(files: &[(&str, &str)]) -> (Project, Editor) {
    let project = Project::new(files);
    let mut editor = Editor::start(&project);
    editor.open(files[0].0, files[0].1);
    (project, editor)
}

/// Where the `§` of `marked` falls in the first place of `text` that reads like it, in UTF-16.
#[track_caller]
fn position(text: &str, marked: &str) -> Value {
    let offset = text.find(&marked.replace('§', "")).expect(marked) + marked.find('§').unwrap();
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

#[track_caller]
fn ask(editor: &mut Editor, method: &str, file: &str, marked: &str) -> Value {
    let position = position(editor.text(file), marked);
    let params = json!({
        "textDocument": { "uri": editor.uri(file) },
        "position": position,
        "range": { "start": position, "end": position },
        "context": { "diagnostics": [], "triggerKind": 1 },
    });
    let response = editor.request(&format!("textDocument/{method}"), params);
    response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
}

#[track_caller]
fn assert_says(value: &Value, text: &str) {
    assert!(value.as_str().is_some_and(|it| it.contains(text)), "`{text}` is not in {value}");
}
