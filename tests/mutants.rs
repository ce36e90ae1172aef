//! Wrong versions of the examples, which OCaml accepts and iterproof must not prove.
//!
//! Each gets a counterexample, which OCaml confirms. A seeded sample also goes to the provers, with
//! no run before them. `cargo test --test mutants -- --include-ignored` gives them all to the
//! provers, and checks that each original is proved within the same time limit.

mod support;

use libtest_mimic::{Arguments, Trial};
use serde::Deserialize;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use support::{Project, Run, toplevel};

const SEED: u64 = 2026;
const SAMPLE: usize = 5;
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
    let (mut refutations, mut mutants, mut originals) = (Vec::new(), Vec::new(), Vec::new());
    for function in suite.function {
        assert!(function.mutants.len() >= 3, "{} needs three mutants", function.name);
        for [fault, old, new] in function.mutants.clone() {
            let (own, change) = (function.clone(), [old.clone(), new.clone()]);
            refutations.push(Trial::test(format!("{}: {fault}: refuted", own.name), move || {
                is_refuted(&own, &change[0], &change[1]);
                Ok(())
            }));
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
    libtest_mimic::run(&Arguments::from_args(), refutations.into_iter().chain(trials).collect())
        .exit();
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

fn mutated(function: &Function, old: &str, new: &str) -> Project {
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
    project
}

fn is_refuted(function: &Function, old: &str, new: &str) {
    let (project, file) = (mutated(function, old, new), format!("examples/{}", function.file));
    let items = project.test(&[&file, "--only", &function.name, "-j", "1"]).exits(1).tested();
    toplevel::confirms(&project, &format!("{}#use {file:?};;", modules(&project, &file)), &items);
}

/// Phrases that define the libraries of the example that holds `file`.
fn modules(project: &Project, file: &str) -> String {
    let folder = Path::new(file).parent().unwrap();
    let needed = folder.ends_with("orders").then(|| folder.with_file_name("stock"));
    let module = |path: &Path| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        name[..1].to_uppercase() + &name[1..]
    };
    let mut phrases = String::new();
    for folder in needed.iter().map(PathBuf::as_path).chain([folder]) {
        let files = fs::read_dir(project.path(folder)).unwrap().map(|entry| entry.unwrap().path());
        let files = files.filter(|file| file.extension() == Some("ml".as_ref()));
        let sorted = Run::of(Command::new("ocamldep").arg("-sort").args(files)).exits(0).stdout;
        let mut aliases = String::new();
        for file in sorted.split_whitespace() {
            phrases += &format!("#mod_use {file:?};;\n");
            aliases += &format!("module {0} = {0} ", module(Path::new(file)));
        }
        phrases += &format!("module {} = struct {aliases}end;;\n", module(folder));
    }
    phrases
}

fn is_not_proved(function: &Function, old: &str, new: &str) {
    let project = mutated(function, old, new);
    let unproved = prove(&project, function).exits(1).unproved();
    assert!(unproved.iter().all(|item| item.ends_with(&function.name)), "{unproved:?}");
}
