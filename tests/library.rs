//! The WhyML library: its lemmas are proved, its axioms are listed and give no contradiction.

use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The text of each theory, by the name of its module.
fn theories() -> BTreeMap<String, String> {
    let files = fs::read_dir(Path::new(ROOT).join("templates/whyml")).unwrap();
    let theory = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let name = text.lines().find_map(|line| line.strip_prefix("module ")).unwrap().to_string();
        assert!(path.ends_with(format!("{}.mlw", name.to_lowercase())), "{name} is misfiled");
        (name, text)
    };
    files.map(|file| theory(file.unwrap().path())).collect()
}

/// A folder that holds the library as `build` lays it out, and a configuration of Why3.
struct Workshop(tempfile::TempDir);

impl Workshop {
    fn new() -> Workshop {
        let workshop = Workshop(tempfile::tempdir().unwrap());
        fs::create_dir(workshop.0.path().join("_iterproof")).unwrap();
        for (name, text) in theories() {
            fs::write(workshop.0.path().join(file_of(&name)), text).unwrap();
        }
        let detected = workshop.why3().args(["config", "detect"]).output().expect("why3 runs");
        assert!(detected.status.success(), "{detected:?}");
        workshop
    }

    fn why3(&self) -> Command {
        let mut command = Command::new("why3");
        command.current_dir(self.0.path()).args(["-C", "why3.conf"]);
        command
    }

    /// The pieces of the goals of `file`, in SMT-LIB. Why3 must have nothing to warn about.
    fn tasks(&self, file: &str) -> Vec<PathBuf> {
        let folder = self.0.path().join(file).with_extension("tasks");
        fs::create_dir(&folder).unwrap();
        let mut command = self.why3();
        command.args(["prove", "-L", ".", "-P", "cvc4", "-a", "split_goal_right", file, "-o"]);
        let output = command.arg(&folder).output().unwrap();
        let complaints = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && complaints.is_empty(), "{file}: {complaints}");
        fs::read_dir(folder).unwrap().map(|task| task.unwrap().path()).collect()
    }
}

fn file_of(theory: &str) -> String {
    format!("_iterproof/{}.mlw", theory.to_lowercase())
}

/// Whether a prover shows `task` within `steps` times its usual effort. Effort is counted in the
/// provers' own units, so a busy machine gets the same answer.
fn is_proved(task: &Path, steps: u32) -> bool {
    let z3 = format!("z3 auto_config=false smt.mbqi=false rlimit={}", steps * 200_000);
    let cvc4 = format!("cvc4 --lang=smt2 --rlimit={}", steps * 30_000);
    [z3, cvc4].iter().any(|line| {
        let mut words = line.split(' ');
        let output = Command::new(words.next().unwrap()).args(words).arg(task).output();
        let output = output.expect("Z3 and CVC4 are installed");
        String::from_utf8_lossy(&output.stdout).lines().any(|answer| answer == "unsat")
    })
}

#[test]
fn every_lemma_is_proved() {
    let workshop = Workshop::new();
    let theories = theories();
    let tasks: Vec<_> =
        theories.par_iter().flat_map(|(name, _)| workshop.tasks(&file_of(name))).collect();
    let lemmas = theories.values().flat_map(|text| text.matches(" lemma ")).count();
    assert!(tasks.len() > lemmas, "only {} goals for {lemmas} lemmas", tasks.len());
    let unproved: Vec<_> = tasks.par_iter().filter(|task| !is_proved(task, 5)).collect();
    assert!(unproved.is_empty(), "{unproved:#?}");
}

/// An axiom fires only on terms that are there, so each goal holds many, most of them out of range.
#[test]
fn false_does_not_follow() {
    let workshop = Workshop::new();
    let goals = fs::read_to_string(Path::new(ROOT).join("tests/library/absurd.mlw")).unwrap();
    for (name, text) in theories() {
        let has_axioms = axioms(&text).next().is_some();
        assert!(!has_axioms || goals.contains(&format!("{name}.")), "no goal mentions {name}");
    }
    let imports: String = theories()
        .keys()
        .map(|name| format!("use _iterproof.{}.{name} as {name}\n", name.to_lowercase()))
        .collect();
    let file = format!("module Absurd\nuse int.Int\n{imports}{goals}end\n");
    fs::write(workshop.0.path().join("absurd.mlw"), file).unwrap();
    let tasks = workshop.tasks("absurd.mlw");
    assert_eq!(tasks.len(), goals.matches("\ngoal ").count());
    let proved: Vec<_> = tasks.par_iter().filter(|task| is_proved(task, 5)).collect();
    assert!(
        matches!(proved[..], [task] if task.ends_with("absurd-Absurd-control.smt2")),
        "{proved:#?}"
    );
}

fn axioms(theory: &str) -> impl Iterator<Item = &str> {
    theory.lines().filter_map(|line| line.trim_start().strip_prefix("axiom ")?.split(':').next())
}

#[test]
fn the_documentation_lists_every_axiom() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/stdlib.md")).unwrap();
    let (_, section) = page.split_once("\n## Axioms\n").unwrap();
    let mut listed = BTreeSet::new();
    for row in section.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<_> = row.split('|').map(|cell| cell.replace('`', "")).collect();
        listed
            .extend(cells[2].split(',').map(|name| format!("{}.{}", cells[1].trim(), name.trim())));
    }
    let mut stated = BTreeSet::new();
    for (theory, text) in theories() {
        stated.extend(axioms(&text).map(|name| format!("{theory}.{name}")));
    }
    let differences: Vec<_> = listed.symmetric_difference(&stated).collect();
    assert!(differences.is_empty(), "{differences:?}");
}
