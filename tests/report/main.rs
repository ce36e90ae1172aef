//! `iterproof report`: what its pages say, where they are written, and how a browser shows them.

mod browser;
mod folder;
#[path = "../support/mod.rs"]
mod support;
mod verdicts;

use std::fs;
use support::Project;

const TRUE: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";

/// The names of the files in the report's folder, sorted.
fn page_names(project: &Project) -> Vec<String> {
    let entries = fs::read_dir(project.path("_why/_report")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The page whose name starts with `start`, such as `index` or `lib-ml-`.
#[track_caller]
fn page(project: &Project, start: &str) -> String {
    let name = page_names(project).into_iter().find(|name| name.starts_with(start)).expect(start);
    project.read(&format!("_why/_report/{name}"))
}
