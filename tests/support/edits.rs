//! Seeded random projects, and edits of them.

use super::Project;
use std::fs;

const MODULES: usize = 6;

pub fn random_project(random: &mut fastrand::Rng) -> Project {
    let project = Project::new(&[]);
    for index in 0..MODULES {
        project.write(format!("lib/m{index}.ml"), random_module(random, index));
    }
    project
}

/// A module that uses some earlier ones, in one of several styles.
fn random_module(random: &mut fastrand::Rng, index: usize) -> String {
    let mut other = || match index {
        0 => "succ".to_string(),
        _ => format!("M{}.f", random.usize(..index)),
    };
    let (first, second, step) = (other(), other(), random.u8(..3));
    let body = format!("let f x = {first} ({second} x) + {step}\n");
    match random.u8(..12) {
        0 | 1 => body,
        2 => format!("{body}(*@ r = f x ensures r > nowhere *)\n"),
        3 => format!("let f x = M{}.f x\n(*@ r = f x *)\n", random.usize(..MODULES)),
        4 => format!("\n(* Moved. *)\n{body}(*@ r = f x ensures r > x *)\n"),
        5 => format!("type t = A | B of int\n{body}(*@ r = f x requires x > {step} *)\n"),
        _ => format!("{body}(*@ r = f x ensures r > x + {} *)\n", random.u8(..2)),
    }
}

pub fn random_edit(random: &mut fastrand::Rng, project: &Project) {
    let index = random.usize(..MODULES);
    let (file, interface) = (format!("lib/m{index}.ml"), format!("lib/m{index}.mli"));
    let toggle = |path: &str, text: &str| match project.exists(path) {
        true => project.remove(path),
        false => project.write(path, text),
    };
    match random.u8(..16) {
        0 => toggle(&file, "let f x = x\n"),
        1 | 2 => toggle(&interface, "val f : int -> int\n(*@ r = f x ensures r >= x *)\n"),
        3 => toggle("lib/dune", "(library (name lib))"),
        4 => toggle(&format!("far/m{index}.ml"), &random_module(random, 0)),
        5 => {
            let mode = if random.bool() { "int63" } else { "unbounded" };
            project.write("iterproof.toml", format!("[build]\nintegers = \"{mode}\""));
        }
        6 => drop(fs::remove_file(project.path(format!("_why/lib/m{index}.mlw")))),
        7 => drop(project.run(&["build", &file])),
        _ => project.write(&file, random_module(random, index)),
    }
}
