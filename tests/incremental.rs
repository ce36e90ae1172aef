//! A build or a proof that reuses earlier work gives what one from nothing gives.

mod support;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::process::Stdio;
use support::{Background, Project, Run, edits, variants::Variants};

const CALLEE: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";
const CLIENT: &str = "let twice x = A.next (A.next x)\n(*@ r = twice x\n    ensures r > x + 1 *)\n";

fn pair() -> Project {
    Project::new(&[("lib/a.ml", CALLEE), ("lib/b.ml", CLIENT)])
}

/// An inode changes with every atomic write.
fn inodes(project: &Project) -> BTreeMap<String, u64> {
    let inode = |path: &str| project.path("_why").join(path).metadata().unwrap().ino();
    project.whyml().into_keys().map(|path| (path.clone(), inode(&path))).collect()
}

/// Builds, and checks the output and the errors against those of a build from nothing.
#[track_caller]
fn assert_builds_as_if_clean(project: &Project, story: &str) -> Run {
    let clean = project.copy_of_sources();
    let (ours, theirs) = (project.run(&["build", "-q"]), clean.run(&["build", "-q"]));
    assert_eq!((ours.code, &ours.stderr), (theirs.code, &theirs.stderr), "{story}");
    assert_eq!(project.whyml(), clean.whyml(), "{story}");
    ours
}

#[test]
fn only_what_changed_is_translated_or_rewritten() {
    let project = pair();
    project.build().exits(0).says(" 2 translated");
    let before = inodes(&project);
    project.build().says(" 0 translated");
    project.write("lib/a.ml", CALLEE);
    project.build().says(" 0 translated");
    project.edit("lib/a.ml", "let", "(* A comment. *)\n\nlet");
    project.build().says(" 1 translated");
    assert_eq!(inodes(&project), before);
    project.edit("lib/a.ml", "x + 1", "x + 2");
    project.build().says(" 1 translated");
    project.edit("lib/a.ml", "r > x", "r > x + 1");
    project.build().says(" 2 translated");
    project.edit("lib/b.ml", "x + 1", "x + 2");
    project.build().says(" 1 translated");
    assert_builds_as_if_clean(&project, "");
}

#[test]
fn a_build_in_batches_gives_what_a_build_at_once_does() {
    let project = Project::new(&[("m0.ml", CALLEE)]);
    for module in 1..32 {
        let callee = format!("M{}.next x", module - 1);
        project.write(format!("m{module}.ml"), CALLEE.replace("x + 1", &callee));
    }
    let edits = [
        ("nothing", "m20.ml", "", ""),
        ("a comment that misleads the order", "m5.ml", "let", "(* M30 *) let"),
        ("a helper", "m20.ml", "(*@ r = next x\n    ensures r > x *)", ""),
        ("a type error", "m20.ml", "next x", "next (x : bool)"),
        ("a syntax error", "m20.ml", "let", "(* let"),
        ("a cycle", "m10.ml", "M9.", "M25."),
    ];
    for (story, file, old, new) in edits {
        // A batch grows with the number of threads, and holds the whole project with two.
        let [batched, whole] = ["1", "2"].map(|jobs| {
            let copy = project.copy_of_sources();
            copy.edit(file, old, new);
            let run = copy.run(&["build", "-q", "--jobs", jobs]);
            (run.code, run.stderr, copy.whyml())
        });
        assert_eq!(batched, whole, "{story}");
    }
}

#[test]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let project = pair();
    let path = project.path("lib/a.ml");
    let modified = path.metadata().unwrap().modified().unwrap();
    for digit in 2..6 {
        project.build().exits(0);
        project.write(&path, CALLEE.replace('1', &digit.to_string()));
        File::options().write(true).open(&path).unwrap().set_modified(modified).unwrap();
        project.build().says(" 1 translated");
    }
}

#[test]
fn missing_or_edited_output_is_restored() {
    let project = pair();
    project.build().exits(0);
    let before = project.whyml();
    let library = before.keys().find(|path| path.starts_with("_iterproof/")).unwrap();
    project.remove("_why/lib/a.mlw");
    project.write("_why/lib/b.mlw", "module B end");
    project.write(format!("_why/{library}"), "");
    project.build().exits(0);
    assert_eq!(project.whyml(), before);
}

#[test]
fn stale_output_goes_and_other_files_stay() {
    let project = pair();
    project.write("old/c.ml", CALLEE);
    project.build().exits(0);
    project.write("_why/lib/b/why3session.xml", "mine");
    project.write("_why/lib/mine.mlw", project.read("_why/lib/b.mlw"));
    project.remove("old");
    project.write("lib/b.ml", "let plain = 1");
    project.build().exits(0);
    assert!(!project.exists("_why/old") && !project.exists("_why/lib/b.mlw"));
    assert!(project.exists("_why/lib/b/why3session.xml") && project.exists("_why/lib/mine.mlw"));
}

#[test]
fn building_one_file_leaves_the_output_of_the_others() {
    let project = pair();
    project.build().exits(0);
    let before = inodes(&project);
    project.run(&["build", "lib/a.ml"]).exits(0);
    assert_eq!(inodes(&project), before);
    project.edit("lib/a.ml", "next x = x + 1\n(*@ r = next", "gone x = x + 1\n(*@ r = gone");
    project.run(&["build", "lib/a.ml"]).exits(0);
    assert_builds_as_if_clean(&project, "").exits(2);
}

#[test]
fn an_output_among_the_sources_harms_nothing() {
    for output in [".", "lib"] {
        let project = pair();
        let ours = format!("{output}/lib/b.mlw");
        project.write("iterproof.toml", format!("[build]\noutput = \"{output}\""));
        project.write(&ours, "mine");
        project.build().exits(2).says("will not overwrite");
        assert_eq!(project.read(&ours), "mine");
        project.remove(&ours);
        project.write("lib/notes.mlw", "mine");
        project.build().exits(0).says("2 modules");
        project.run(&["clean"]).exits(0);
        let left = fs::read_dir(project.path("lib")).unwrap().count();
        assert_eq!((left, project.read("lib/a.ml")), (3, CALLEE.into()));
    }
}

#[test]
fn damaged_bookkeeping_is_only_a_miss() {
    let project = pair();
    for (round, damage) in ["", "garbage"].into_iter().enumerate() {
        project.write("gone.ml", CALLEE);
        project.build().exits(0);
        for entry in walkdir::WalkDir::new(project.path("_why/.iterproof")) {
            let path = entry.unwrap().into_path();
            if path.is_file() {
                fs::write(path, damage).unwrap();
            }
        }
        project.remove("gone.ml");
        project.write("lib/a.ml", CALLEE.replace("+ 1", &format!("+ {}", round + 2)));
        assert_builds_as_if_clean(&project, damage).exits(0);
    }
    project.remove("_why/.iterproof/units");
    project.prove(&[]).exits(0);
}

#[test]
fn incremental_and_clean_builds_agree_after_random_edits() {
    let mut successes = 0;
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let project = edits::random_project(&mut random);
        for step in 0..15 {
            (0..random.u8(1..3)).for_each(|_| edits::random_edit(&mut random, &project));
            let run = assert_builds_as_if_clean(&project, &format!("seed {seed}, step {step}"));
            successes += usize::from(run.never_says("has a bug").code == Some(0));
        }
    }
    assert!(successes >= 8, "only {successes} of the projects were valid");
}

#[test]
fn incremental_and_clean_builds_agree_after_each_small_change_of_meaning() {
    let mut random = fastrand::Rng::with_seed(0);
    let (project, mut variants) = (Project::new(&[]), Variants::new(&mut random));
    variants.write(&project);
    project.build().exits(0);
    for round in 0..variants.rounds() {
        variants.change_one_choice_in_each_module(round, &mut random);
        variants.write(&project);
        assert_builds_as_if_clean(&project, &format!("round {round}")).exits(0);
    }
}

#[test]
fn a_helper_whose_patterns_change_places_gets_its_callers_a_new_verdict() {
    let client = "let one () = A.f (1, 0) (2, 0)\n(*@ ensures result = 1 *)\n";
    let helper = "let f : int * int -> int * int -> int = fun (a, _) _ -> a\n";
    let project = Project::new(&[("a.ml", helper), ("b.ml", client)]);
    assert_eq!(reprove(&project, &[])[1], NONE);
    project.edit("a.ml", "(a, _) _", "_ (a, _)");
    assert_eq!(reprove(&project, &[])[1], ["one"]);
}

fn many_files(project: &Project, folder: &str, step: usize) {
    for index in 0..40 {
        project.write(format!("{folder}/m{index}.ml"), CALLEE.replace('1', &step.to_string()));
    }
}

#[test]
fn runs_at_once_agree() {
    let project = Project::new(&[]);
    many_files(&project, "lib", 1);
    let start = |command| project.command(&[command]).stderr(Stdio::piped()).spawn().unwrap();
    for child in ["build", "build", "clean", "build"].map(start) {
        Run::from(child.wait_with_output().unwrap()).exits(0);
    }
    assert_builds_as_if_clean(&project, "").exits(0);
}

#[test]
fn a_build_waits_for_the_lock() {
    let project = pair();
    project.write("_why/.iterproof/lock", "");
    let lock = File::open(project.path("_why/.iterproof/lock")).unwrap();
    lock.lock().unwrap();
    let mut build = Background::start(&mut project.command(&["build"]));
    build.wait_for("Waiting for another iterproof");
    assert!(project.whyml().is_empty());
    lock.unlock().unwrap();
    build.wait_for("2 translated");
}

#[test]
fn the_run_after_a_kill_is_right() {
    let project = pair();
    project.build().exits(0);
    for (step, written) in [1, 10, 25].into_iter().enumerate() {
        many_files(&project, "brief", step + 1);
        let mut build = project.command(&["build", "-q"]).spawn().unwrap();
        let count = || fs::read_dir(project.path("_why/brief")).map_or(0, Iterator::count);
        while count() < written && build.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        build.kill().unwrap();
        build.wait().unwrap();
        project.remove("brief");
        assert_builds_as_if_clean(&project, &format!("killed after {written} files")).exits(0);
    }
}

/// Proves, and gives the items that the cache did not answer and those left unproved.
#[track_caller]
fn reprove(project: &Project, arguments: &[&str]) -> [Vec<String>; 2] {
    let run = project.prove(&[&["--timeout", "2"], arguments].concat());
    assert_eq!(run.code, Some(i32::from(!run.unproved().is_empty())), "{}", run.stderr);
    [run.items(|goal| goal["cached"] == false), run.unproved()]
}

const NONE: [&str; 0] = [];

#[test]
fn a_comment_reproves_nothing_and_a_body_only_itself() {
    let project = pair();
    assert_eq!(reprove(&project, &[])[0], ["next", "twice"]);
    project.edit("lib/a.ml", "let", "(* Moved. *)\n\nlet");
    assert_eq!(reprove(&project, &[])[0], NONE);
    let goals = project.prove(&["--only", "next"]).goals();
    assert!(goals.iter().any(|goal| goal["line"] == 5), "a cached goal is at its new line");
    project.edit("lib/a.ml", "x + 1", "x + 2");
    assert_eq!(reprove(&project, &[])[0], ["next"]);
    assert_eq!(reprove(&project, &["--no-cache"])[0], ["next", "twice"]);
}

#[test]
fn a_changed_contract_callee_or_mode_gets_a_new_verdict() {
    let changes = [
        ("lib/b.ml", "r > x + 1", "r > x + 2", &["twice"][..]),
        ("lib/a.ml", "r > x", "r >= x", &["twice"]),
        ("lib/a.ml", "x + 1", "x - 1", &["next"]),
        ("iterproof.toml", "", "[build]\nintegers = \"int63\"", &["next"]),
    ];
    for (file, old, new, unproved) in changes {
        let project = pair();
        assert_eq!(reprove(&project, &[])[1], NONE);
        project.edit(file, old, new);
        assert_eq!(reprove(&project, &[])[1], unproved, "{new}");
    }
}

#[test]
fn a_body_that_starts_to_write_gets_its_callers_a_new_verdict() {
    let client = "let kept c = A.touch c\n(*@ kept c\n    ensures !c = old !c *)\n";
    let global = "let kept () = A.touch ()\n(*@ kept ()\n    ensures !A.c = old !A.c *)\n";
    let callees = [
        ("let touch (c : int ref) = ignore !c\n(*@ ensures true *)\n", client),
        ("let c = ref 0\nlet touch () = ignore !c\n(*@ ensures true *)\n", global),
    ];
    for (callee, client) in callees {
        let project = Project::new(&[("a.ml", callee), ("b.ml", client)]);
        assert_eq!(reprove(&project, &[])[1], NONE);
        project.edit("a.ml", "ignore !c", "c := 1");
        assert_eq!(reprove(&project, &[])[1], ["kept"]);
    }
}

#[test]
fn a_body_with_no_postcondition_gets_its_callers_a_new_verdict() {
    let callee = "let next x = x + 1\n(*@ requires x > 0 *)\n";
    let client = "let two () = A.next 1\n(*@ ensures result = 2 *)\n";
    let project = Project::new(&[("a.ml", callee), ("b.ml", client)]);
    assert_eq!(reprove(&project, &[])[1], NONE);
    project.edit("a.ml", "x + 1", "x - 1");
    assert_eq!(reprove(&project, &[])[1], ["two"]);
}

#[test]
fn a_changed_helper_gets_its_callers_a_new_verdict() {
    let project = Project::new(&[("a.ml", "let next x = x + 1\n"), ("b.ml", CLIENT)]);
    assert_eq!(reprove(&project, &[])[1], NONE);
    project.edit("a.ml", "x + 1", "x");
    assert_eq!(reprove(&project, &[])[1], ["twice"]);
}

#[test]
fn another_library_of_the_same_modules_gets_a_new_verdict() {
    let project = Project::new(&[
        ("strong/dune", "(library (name strong) (wrapped false))"),
        ("strong/a.ml", CALLEE),
        ("weak/dune", "(library (name weak) (wrapped false))"),
        ("weak/a.ml", &CALLEE.replace('>', ">=")),
        ("bin/dune", "(executable (name b) (libraries strong))"),
        ("bin/b.ml", CLIENT),
    ]);
    assert_eq!(reprove(&project, &[])[1], NONE);
    project.edit("bin/dune", "strong", "weak");
    assert_eq!(reprove(&project, &[])[1], ["twice"]);
}

#[test]
fn an_edited_whyml_library_proves_nothing_new() {
    let project = Project::new(&[("a.ml", &CALLEE.replace("x + 1", "x / 2"))]);
    project.build().exits(0);
    let before = project.whyml();
    for (path, text) in &before {
        project.write(format!("_why/{path}"), text.replace("\nend", "\naxiom all : false\nend"));
    }
    assert_eq!(reprove(&project, &[])[1], ["next"]);
    assert_eq!(project.whyml(), before);
}

#[test]
fn one_provers_proof_does_not_count_for_another() {
    let project = pair();
    reprove(&project, &["--prover", "z3"]);
    assert_eq!(reprove(&project, &["--prover", "cvc4"])[0], ["next", "twice"]);
}

#[test]
fn a_file_that_stops_building_loses_its_verdict_and_its_output() {
    let project = pair();
    project.prove(&[]).exits(0);
    project.edit("lib/a.ml", "r > x", "r >");
    for paths in [&[][..], &["lib/b.ml"]] {
        assert!(project.prove(paths).exits(2).says("lib/a.ml:3").goals().is_empty());
    }
    assert!(!project.exists("_why/lib/a.mlw"));
    project.write("lib/a.ml", CALLEE);
    assert_eq!(reprove(&project, &[]), [NONE, NONE]);
}
