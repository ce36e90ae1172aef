//! Real editors, each with the set-up that docs/editors.md gives it.

use crate::support::{BINARY, Run};
use crate::*;
use std::path::Path;
use std::process::{Command, Stdio};

/// Runs an editor in a project whose `a.ml` is false, and checks that the file was not saved.
fn run(language: &str, (name, script): (&str, &str), command: &[&str]) {
    let page = include_str!("../../docs/editors.md");
    let (_, rest) = page.split_once(&format!("```{language}\n")).unwrap();
    let set_up = rest.split_once("```").unwrap().0;
    let saved = format!("(* é😀 *) {}", NEXT.replace("+ 1", "- 1"));
    let project = Project::new(&[("a.ml", &saved), (name, &format!("{set_up}\n{script}"))]);
    let folder = Path::new(BINARY).parent().unwrap().display();
    let mut editor = Command::new(command[0]);
    editor.args(&command[1..]).current_dir(project.root()).stdin(Stdio::null());
    editor.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
    for variable in ["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"]
    {
        editor.env(variable, project.path(".home"));
    }
    project.write(".home/.emacs.d/.keep", "");
    Run::of(&mut editor).exits(0).says("refuted, then proved");
    assert_eq!(project.read("a.ml"), saved);
}

#[test]
fn neovim_marks_a_false_contract_and_proves_it_once_mended() {
    let command = ["nvim", "--headless", "-n", "-i", "NONE", "-u", ".init.lua"];
    run("lua", (".init.lua", include_str!("neovim.lua")), &command);
}

#[test]
fn emacs_marks_a_false_contract_and_proves_it_once_mended() {
    run("elisp", (".init.el", include_str!("emacs.el")), &["emacs", "--batch", "-l", ".init.el"]);
}
