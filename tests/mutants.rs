//! Wrong versions of the examples, which OCaml accepts and iterproof must not prove.
//!
//! A seeded sample runs by default. `cargo test --test mutants -- --include-ignored` runs them all,
//! and checks that each original is proved within the same time limit.

mod support;

use libtest_mimic::{Arguments, Trial};
use serde::Deserialize;
use std::process::Command;
use support::{Project, Run};

const SEED: u64 = 2026;
const SAMPLE: usize = 12;
const TIMEOUT: &str = "2";

#[derive(Deserialize)]
struct Suite {
    function: Vec<Function>,
}

#[derive(Clone, Deserialize)]
struct Function {
    file: String,
    name: String,
    /// What goes wrong, a piece of the function's code, and what replaces it.
    mutants: Vec<[String; 3]>,
}

fn main() {
    let suite: Suite = toml::from_str(include_str!("mutants.toml")).unwrap();
    let (mut mutants, mut originals) = (Vec::new(), Vec::new());
    for function in suite.function {
        assert!(function.mutants.len() >= 3, "{} needs three mutants", function.name);
        for [fault, old, new] in function.mutants.clone() {
            let function = function.clone();
            mutants.push(Trial::test(format!("{}: {fault}", function.name), move || {
                is_not_proved(&function, &old, &new);
                Ok(())
            }));
        }
        originals.push(Trial::test(format!("{}: as written", function.name), move || {
            prove(&Project::of_examples(), &function).exits(0);
            Ok(())
        }));
    }
    fastrand::Rng::with_seed(SEED).shuffle(&mut mutants);
    let trials = mutants.into_iter().chain(originals).enumerate();
    let trials = trials.map(|(index, trial)| trial.with_ignored_flag(index >= SAMPLE));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn prove(project: &Project, function: &Function) -> Run {
    project.prove(&[
        &format!("examples/{}", function.file),
        "--only",
        &function.name,
        "--timeout",
        TIMEOUT,
    ])
}

fn is_not_proved(function: &Function, old: &str, new: &str) {
    let (project, file) = (Project::of_examples(), format!("examples/{}", function.file));
    let text = project.read(&file);
    let start = ["let", "let rec"]
        .iter()
        .find_map(|keyword| text.find(&format!("{keyword} {} ", function.name)))
        .unwrap();
    let (before, after) = text.split_at(start);
    assert!(
        after.split("\n\n").next().unwrap().contains(old),
        "`{old}` is not in {}",
        function.name
    );
    project.write(&file, format!("{before}{}", after.replacen(old, new, 1)));
    let mut dune = Command::new("dune");
    Run::of(
        dune.args(["build", "--root", ".", "--profile", "release", "@check"])
            .current_dir(project.path("examples")),
    )
    .exits(0);
    let unproved = prove(&project, function).exits(1).unproved();
    assert!(unproved.iter().all(|item| item.ends_with(&function.name)), "{unproved:?}");
}
