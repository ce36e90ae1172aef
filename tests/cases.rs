//! Proves every program under `tests/cases` with the real Why3 and provers, and checks its verdict.
//!
//! A case is a `.ml` file that opens with `(* expect: ... *)`, or a project folder with an
//! `EXPECT` file:
//!
//! - `proved`: there are goals, and all are proved.
//! - `unproved a b`: exactly these items have unproved goals; after a final `...`, others may.
//! - `error`: the build is refused, at each line marked `(* here *)`.
//! - `rejected`: a goal is unproved, or the build is refused at a source line.
//!
//! The false items go to the provers with no run before them, since a counterexample would hide a
//! false proof. Every other item must also survive its runs.

mod support;

use libtest_mimic::{Arguments, Trial};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use support::{Project, Run};

/// The options for false goals, which use all their time many times over. With
/// `ITERPROOF_TIMEOUT`, every prover gets that many seconds instead.
const BRIEF: [&str; 4] = ["--timeout", "0.1", "--prover", "z3"];

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let trials = cases(&root).into_iter().map(|case| {
        let name = case.strip_prefix(&root).unwrap().display().to_string();
        Trial::test(name, move || Ok(check(&case)?))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn cases(path: &Path) -> Vec<PathBuf> {
    if path.is_file() || path.join("EXPECT").exists() {
        return vec![path.to_owned()];
    }
    let children: BTreeSet<PathBuf> =
        fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).collect();
    children.iter().flat_map(|child| cases(child)).collect()
}

fn check(case: &Path) -> Result<(), String> {
    let (project, mut marked) = (Project::new(&[]), Vec::new());
    let top = if case.is_dir() { case } else { case.parent().unwrap() };
    for file in walkdir::WalkDir::new(case)
        .into_iter()
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.is_file())
    {
        let (name, text) = (file.strip_prefix(top).unwrap(), fs::read_to_string(&file).unwrap());
        let lines = text.lines().zip(1..).filter(|(line, _)| line.contains("(* here *)"));
        marked.extend(
            lines.map(|(_, number)| format!("File \"{}\", line {number},", name.display())),
        );
        project.write(name, text);
    }
    let expectation = match fs::read_to_string(case.join("EXPECT")) {
        Ok(text) => text,
        Err(_) => {
            let text = fs::read_to_string(case).unwrap();
            text.strip_prefix("(* expect: ")
                .and_then(|rest| rest.split_once("*)"))
                .ok_or("no expectation")?
                .0
                .to_owned()
        }
    };
    let words: Vec<&str> = expectation.split_whitespace().collect();
    let timeout = std::env::var("ITERPROOF_TIMEOUT").ok();
    let effort = timeout.as_deref().map_or(BRIEF.to_vec(), |seconds| vec!["--timeout", seconds]);
    let run = match words.first() {
        Some(&"error") => project.run(&["build", "--message-format", "ocaml"]),
        Some(&"proved") => project.prove_with_runs(&["--message-format", "ocaml"]),
        _ => project.prove(&[&["--message-format", "ocaml"], &effort[..]].concat()),
    };
    let met = match (words.as_slice(), run.code) {
        (["proved"], Some(0)) => !run.goals().is_empty(),
        (["unproved", items @ ..], Some(1)) => return check_unproved(&project, &run, items),
        (["error"], Some(2)) => {
            let places = run.stderr.replace("\", lines ", "\", line ").replace('-', ",");
            !marked.is_empty()
                && marked.iter().all(|place| places.contains(&place.replace('-', ",")))
        }
        (["rejected"], Some(1)) => !run.unproved().is_empty(),
        (["rejected"], Some(2)) => run.stderr.contains("File \"") && !run.stderr.contains("_why"),
        _ => false,
    };
    if met {
        Ok(())
    } else {
        Err(format!("expected {expectation}, got exit {:?}:\n{}", run.code, run.stderr))
    }
}

/// The items that should hold, and were not proved briefly, get the usual time.
fn check_unproved(project: &Project, brief: &Run, wanted: &[&str]) -> Result<(), String> {
    let unproved = brief.unproved();
    // A case may leave out the modules that an item lies in.
    let is_named = |item: &str, name: &str| format!(".{item}").ends_with(&format!(".{name}"));
    let is_unproved = |name: &str| unproved.iter().any(|item| is_named(item, name));
    if let Some(name) = wanted.iter().find(|name| **name != "..." && !is_unproved(name)) {
        return Err(format!("{name} is false, and no goal of it is unproved"));
    }
    let is_false = |item: &str| wanted.iter().any(|name| *name == "..." || is_named(item, name));
    let tested =
        if wanted.contains(&"...") { Vec::new() } else { project.test(&["--runs", "30"]).tested() };
    let mut refuted = tested.iter().filter(|item| item["status"] == "refuted");
    if let Some(item) =
        refuted.find(|item| !is_false(item["item"].as_str().unwrap()) && !rests_on_falsehood(item))
    {
        return Err(format!("a true item is refuted: {item:#}"));
    }
    let others = unproved.iter().filter(|item| !is_false(item));
    let only: Vec<&str> = others.flat_map(|item| ["--only", item]).collect();
    if only.is_empty() {
        return Ok(());
    }
    let run = project.prove(&[&only[..], &["--message-format", "ocaml"]].concat());
    if run.code == Some(0) {
        Ok(())
    } else {
        Err(format!("more is unproved than {wanted:?}:\n{}", run.stderr))
    }
}

/// An item whose proof uses a false lemma is false too.
fn rests_on_falsehood(item: &serde_json::Value) -> bool {
    item["failures"][0]["help"].as_str().is_some_and(|help| help.contains("which is false too"))
}
