//! From a keystroke to what `iterproof lsp` shows of it.

use crate::Options;
use crate::measure::{Table, median};
use crate::support::Project;
use crate::support::editor::Editor;
use crate::workload::{self, FOLDS_PER_MODULE, file};
use std::time::Instant;

pub fn measure(options: &Options, table: &mut Table) {
    let sources: [fn(usize, usize) -> String; 2] = [workload::source, workload::source_with_state];
    let last = options.modules - 1;
    let places = [("tenth", last.min(9)), ("middle", options.modules / 2), ("last", last)];
    for (kind, source) in ["a pure function", "one with state"].into_iter().zip(sources) {
        let project = Project::new(&[]);
        for module in 0..options.modules {
            project.write(file(module), source(module, FOLDS_PER_MODULE));
        }
        let mut editor = Editor::start(&project);
        let mut slowest_error = 0.0_f64;
        // Each place has a row, since Why3 reads every module that the edited one rests on.
        for (turn, (place, module)) in places.into_iter().enumerate() {
            let (name, text) = (file(module), source(module, FOLDS_PER_MODULE));
            editor.open(&name, &text);
            editor.verdicts(&name);
            let rounds = (0..options.runs).map(|version| {
                let broken = text.replacen("a + x", "a + true", 1);
                let error =
                    seconds(&mut editor, &name, &broken, |it| !it.diagnostics(&name).is_empty());
                let mended = workload::with_new_step(&text, turn * options.runs + version);
                let is_decided = |it: &Editor| {
                    it.items(&name).first().is_some_and(|it| it["status"] != "working")
                };
                let verdict = seconds(&mut editor, &name, &mended, is_decided);
                assert!(editor.statuses(&name).starts_with("f0 proved"));
                (error, verdict)
            });
            let (errors, verdicts): (Vec<_>, Vec<_>) = rounds.unzip();
            editor.close(&name);
            slowest_error = slowest_error.max(median(errors));
            let work = format!(
                "Keystroke in {kind} to its verdict, in the {place} of {} modules",
                options.modules
            );
            table.bound(&work, "s", median(verdicts), 1.0);
        }
        let work = format!("Keystroke in {kind} to a type error (slowest of those three modules)");
        table.bound(&work, "ms", slowest_error * 1000.0, 100.0);
    }
}

/// From an edit until `is_shown` holds. It then waits for the server to be idle.
fn seconds(editor: &mut Editor, name: &str, text: &str, is_shown: impl Fn(&Editor) -> bool) -> f64 {
    let began = Instant::now();
    editor.change(name, text);
    editor.wait_until(is_shown);
    let seconds = began.elapsed().as_secs_f64();
    editor.verdicts(name);
    seconds
}
