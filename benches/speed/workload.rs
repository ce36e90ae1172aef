//! The generated projects that are measured.

use crate::support::Project;
use std::fmt::Write;

pub const FOLDS_PER_MODULE: usize = 12;

/// A kind of clause, a file with a gap, and what makes that clause true and false there.
pub const TWINS: [(&str, &str, [&str; 2]); 2] = [
    (
        "invariant",
        "let size l = List.fold_left (fun n _ -> n + …) 0 l
         (*@ folds ~inv:(fun n seen -> n = length seen) *)
         (*@ ensures result = length l *)",
        ["1", "2"],
    ),
    (
        "postcondition",
        "let largest (l : int list) = List.fold_left max … (List.tl l)
         (*@ folds ~inv:(fun m seen -> … <= m /\\ forall y. mem y seen -> y <= m) *)
         (*@ requires l <> [] ensures forall y. mem y l -> y <= result *)",
        ["(List.hd l)", "0"],
    ),
];

pub fn file(module: usize) -> String {
    format!("m{module}.ml")
}

/// A chain: each fold starts from the result of a fold of the module before. The constants differ
/// everywhere, so no two goals are the same.
pub fn chain(modules: usize, folds: usize) -> Project {
    let project = Project::new(&[]);
    (0..modules).for_each(|module| project.write(file(module), source(module, folds)));
    project
}

pub fn source(module: usize, folds: usize) -> String {
    let mut text = String::new();
    for fold in 0..folds {
        let start =
            module.checked_sub(1).map_or("0".into(), |before| format!("M{before}.f{fold} l"));
        let step = module * folds + fold + 1;
        let _ = write!(
            text,
            "let f{fold} (l : int list) =
  let start = {start} in
  List.fold_left (fun a x -> if x > {step} then a + x else a + {step}) start l
  (*@ folds ~inv:(fun a v -> a >= start + length v) *)
(*@ r = f{fold} l
    ensures r >= length l *)

"
        );
    }
    text
}

/// As [`source`], but each function adds to a reference that it passes on.
pub fn source_with_state(module: usize, folds: usize) -> String {
    let mut text = String::new();
    for fold in 0..folds {
        let start =
            module.checked_sub(1).map_or("()".into(), |before| format!("M{before}.f{fold} r l"));
        let step = module * folds + fold + 1;
        let _ = write!(
            text,
            "let f{fold} (r : int ref) (l : int list) =
  {start};
  let start = !r in
  List.iter (fun x -> let a = !r in r := if x > {step} then a + x else a + {step}) l
  (*@ iters ~inv:(fun v -> !r >= start + length v) *)
(*@ f{fold} r l
    modifies r
    ensures !r >= old !r + length l *)

"
        );
    }
    text
}

/// A module with a new body for its first fold. Each `version` is true and unlike all others.
pub fn with_new_body(module: usize, version: usize) -> String {
    with_new_step(&source(module, FOLDS_PER_MODULE), version)
}

pub fn with_new_step(source: &str, version: usize) -> String {
    source.replacen("a + x", &format!("a + x + {version}"), 1)
}

/// The same with a new contract, which the next module sees.
pub fn with_new_contract(module: usize, version: usize) -> String {
    let contract = format!("ensures r > -{} ensures", version + 1);
    source(module, FOLDS_PER_MODULE).replacen("ensures", &contract, 1)
}
