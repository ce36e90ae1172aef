//! Runs the snippets of the tutorial, in order, as one file.

mod support;

use std::process::Command;
use support::{Project, Run};

#[test]
fn the_snippets_have_the_verdicts_that_the_text_gives() {
    let (mut source, mut expected) = (String::new(), Vec::new());
    for block in include_str!("../docs/tutorial.md").split("```").skip(1).step_by(2) {
        let (kind, snippet) = block.split_once('\n').unwrap();
        if kind == "ocaml unproved" {
            expected.push(snippet.split_whitespace().nth(1).unwrap());
        }
        source += &format!("{snippet}\n");
    }
    expected.sort_unstable();
    let project = Project::new(&[("first.ml", &source)]);
    Run::of(Command::new("ocamlc").args(["-i", "first.ml"]).current_dir(project.root())).exits(0);
    assert_eq!(project.prove(&["--timeout", "2"]).exits(1).unproved(), expected);
}
