//! The examples compile with OCaml and are proved with Z3 and CVC4.

mod support;

use std::process::Command;
use support::{Project, Run};

#[test]
fn every_example_is_proved() {
    let run = Project::of_examples().prove(&["--prover", "z3", "--prover", "cvc4"]).exits(0);
    let items = run.items(|goal| goal["status"] == "proved");
    for name in ["sum_recursive", "Make.gt_seq", "Make.check_path", "tree_fold", "merge", "serve"] {
        assert!(items.iter().any(|item| item == name), "{name} is not in {items:?}");
    }
}

#[test]
fn dune_builds_the_examples() {
    let project = Project::of_examples();
    Run::of(
        Command::new("dune").args(["build", "--root", "."]).current_dir(project.path("examples")),
    )
    .exits(0);
}

#[test]
fn why3_reads_every_generated_file() {
    let project = Project::of_examples();
    project.build().exits(0);
    assert!(project.whyml().contains_key("examples/graphs/path.mlw"));
    project.why3_type_checks();
}

#[test]
fn the_concrete_graph_rests_on_the_standard_library_alone() {
    let project = Project::of_examples();
    let audit =
        project.run(&["audit", "--json", "--deny-assumptions", "examples/graphs"]).exits(0).json();
    let kinds: Vec<&str> = audit["assumptions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["kind"].as_str().unwrap())
        .collect();
    assert!(kinds.contains(&"standard-library"), "{kinds:?}");
    assert!(kinds.iter().all(|kind| ["standard-library", "integers"].contains(kind)), "{audit:#}");
}
