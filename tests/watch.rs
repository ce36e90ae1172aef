//! `iterproof watch` follows the ways in which files change, and no signal leaves a prover behind.

mod support;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use support::{Background, Project, edits, eventually};

const CALLEE: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";
const CLIENT: &str = "let twice x = A.next (A.next x)\n(*@ r = twice x\n    ensures r > x + 1 *)\n";
const STATUS: &str = "waiting for filesystem changes";

fn watching(project: &Project, arguments: &[&str]) -> Background {
    let mut watch = Background::start(project.command(&["watch"]).args(arguments));
    watch.wait_for(STATUS);
    watch
}

/// Waits until the output is what a build from nothing gives.
#[track_caller]
fn catches_up(project: &Project, what: &str) {
    let clean = project.copy_of_sources();
    clean.build();
    let expected = clean.whyml();
    eventually(what, || project.whyml() == expected);
}

#[test]
fn every_kind_of_change_reaches_the_output() {
    let project = Project::new(&[("lib/a.ml", CALLEE), ("lib/b.ml", CLIENT)]);
    let _watch = watching(&project, &[]);
    let rename = |from, to| fs::rename(project.path(from), project.path(to)).unwrap();
    let save = |path, step: usize| project.write(path, CALLEE.replace('1', &step.to_string()));
    catches_up(&project, "the first build");
    save("lib/a.ml", 2);
    catches_up(&project, "a save in place");
    save("lib/.a.ml.swap", 3);
    rename("lib/.a.ml.swap", "lib/a.ml");
    catches_up(&project, "a save by renaming");
    (4..60).for_each(|step| save("lib/a.ml", step));
    catches_up(&project, "a burst");
    project.write("lib/a.ml", "let next x = x + 7");
    catches_up(&project, "a callee that becomes a helper");
    project.write("lib/a.ml", "let next x = x + 8");
    catches_up(&project, "a change that a dependant sees");
    save("new/deep/c.ml", 1);
    catches_up(&project, "new folders");
    save("new/deep/c.ml", 2);
    catches_up(&project, "a save in a new folder");
    rename("new", "moved");
    catches_up(&project, "a moved folder");
    save("moved/deep/c.ml", 3);
    catches_up(&project, "a save in a moved folder");
    project.remove("moved");
    save("moved/deep/d.ml", 1);
    catches_up(&project, "a folder made again");
    save("moved/deep/d.ml", 2);
    catches_up(&project, "a save in a folder made again");
    project.remove("lib/b.ml");
    catches_up(&project, "a deleted file");
    project.write("iterproof.toml", "[build]\nintegers = \"int63\"");
    catches_up(&project, "an edit of the manifest");
    project.remove("_why");
    save("moved/deep/d.ml", 3);
    catches_up(&project, "a save after the output was removed");
}

#[test]
fn interfaces_kept_in_memory_never_go_stale() {
    let mut random = fastrand::Rng::with_seed(7);
    let project = edits::random_project(&mut random);
    let _watch = watching(&project, &[]);
    for step in 0..25 {
        edits::random_edit(&mut random, &project);
        // An edit of the output alone starts no round.
        project.write("iterproof.toml", project.read("iterproof.toml"));
        catches_up(&project, &format!("step {step}"));
    }
}

#[test]
fn a_linked_file_is_watched_where_it_is() {
    let files = ["one/text", "one/lib/b.ml", "two/text", "two/lib/b.ml"].map(|it| (it, CALLEE));
    let outside = Project::without_manifest(&files);
    let project = Project::new(&[]);
    outside.write("settings", "");
    std::fs::remove_file(project.path("iterproof.toml")).unwrap();
    symlink("one", outside.path("current")).unwrap();
    let links = [("current/text", "a.ml"), ("current/lib", "lib"), ("settings", "iterproof.toml")];
    for (target, link) in links {
        symlink(outside.path(target), project.path(link)).unwrap();
    }
    let _watch = watching(&project, &[]);
    let shows = |what, file: &str, text: &str| {
        eventually(what, || project.read(&format!("_why/{file}.mlw")).contains(text));
    };
    outside.edit("one/text", "x + 1", "x + 22");
    shows("a save of a target, whatever its name", "a", "22");
    outside.edit("two/text", "x + 1", "x + 33");
    symlink("two", outside.path("next")).unwrap();
    std::fs::rename(outside.path("next"), outside.path("current")).unwrap();
    shows("a link on the way that is turned", "a", "33");
    outside.edit("two/lib/b.ml", "x + 1", "x + 44");
    shows("a save in the folder that it now leads to", "lib/b", "44");
    outside.write("settings", "[build]\nintegers = \"int63\"\n");
    shows("a save of a linked manifest", "a", "Int63");
}

#[test]
fn it_survives_errors_in_sources_and_in_the_manifest() {
    let project = Project::new(&[("iterproof.toml", "[bild]"), ("a.ml", CALLEE), ("b.ml", CLIENT)]);
    let mut watch = watching(&project, &[]);
    project.write("iterproof.toml", "");
    watch.wait_for("Success 2 modules");
    project.edit("a.ml", "r > x", "r > nowhere");
    watch.wait_for("a.ml:3:");
    assert!(watch.wait_for(STATUS).contains("Failed"));
    project.write("a.ml", CALLEE);
    watch.wait_for("Success 2 modules");
    project.write("iterproof.toml", "[build");
    watch.wait_for("iterproof.toml:1");
    project.write("iterproof.toml", "");
    watch.wait_for("Success 2 modules");
    catches_up(&project, "the repaired project");
}

#[test]
fn its_own_output_and_unrelated_files_start_no_round() {
    let manifest = "[build]\noutput = \"out\"";
    let project = Project::new(&[("iterproof.toml", manifest), ("lib/a.ml", CALLEE)]);
    let mut watch = watching(&project, &[]);
    for path in ["lib/notes.txt", "lib/a.ml~", "_build/default/a.ml", ".git/index"] {
        project.write(path, "");
    }
    // A round that these started would end before this whole build does.
    project.copy_of_sources().build().exits(0);
    project.write("lib/.b", CLIENT);
    fs::rename(project.path("lib/.b"), project.path("lib/b.ml")).unwrap();
    assert!(watch.wait_for(STATUS).contains("2 modules in out, 1 translated"));
}

#[test]
fn other_commands_run_while_it_waits() {
    let project = Project::new(&[("a.ml", CALLEE), ("b.ml", CLIENT)]);
    let _watch = watching(&project, &[]);
    project.build().exits(0).says(" 0 translated");
    project.run(&["clean"]).exits(0);
    project.edit("b.ml", "x + 1", "x");
    catches_up(&project, "a save after `clean`");
}

#[test]
fn with_prove_each_save_gets_a_verdict() {
    let project = Project::new(&[("a.ml", CALLEE), ("b.ml", CLIENT)]);
    let mut watch = watching(&project, &["--prove", "--timeout", "2"]);
    project.edit("a.ml", "x + 1", "x - 1");
    watch.wait_for("Unproved a.ml: next");
    project.edit("a.ml", "x - 1", "x + 2");
    assert!(watch.wait_for("Success").contains(" cached"));
}

/// Starts a command whose Z3 never answers, and waits until that Z3 runs.
fn with_hanging_prover(project: &Project, arguments: &[&str]) -> Background {
    let script = "#!/bin/sh\ncase \"$*\" in *version*) echo 'Z3 version 4.8.12'; exit;; esac\n\
                  echo $$ >> \"$0.started\"\nexec sleep 300\n";
    project.write(".tools/z3", script);
    fs::set_permissions(project.path(".tools/z3"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", project.path(".tools").display(), std::env::var("PATH").unwrap());
    let mut command = project.command(arguments);
    command.args(["--prover", "z3", "--timeout", "300"]).env("PATH", path);
    let running = Background::start(&mut command);
    eventually("a prover has started", || !provers(project).is_empty());
    running
}

fn provers(project: &Project) -> Vec<i32> {
    let started = fs::read_to_string(project.path(".tools/z3.started")).unwrap_or_default();
    started.lines().map(|line| line.parse().unwrap()).collect()
}

fn is_running(process: i32) -> bool {
    // SAFETY: signal 0 only asks whether the process exists.
    unsafe { libc::kill(process, 0) == 0 }
}

#[test]
fn a_signal_leaves_no_prover_running() {
    for arguments in [&["prove"][..], &["watch", "--prove"]] {
        for signal in [libc::SIGINT, libc::SIGTERM] {
            let project = Project::new(&[("a.ml", CALLEE)]);
            let mut running = with_hanging_prover(&project, arguments);
            assert_eq!(running.stop(signal).signal(), Some(signal));
            assert!(!provers(&project).into_iter().any(is_running), "{arguments:?}");
        }
    }
}

#[test]
fn an_edit_cancels_the_proofs_that_it_outdates() {
    let project = Project::new(&[("a.ml", CALLEE)]);
    let mut watch = with_hanging_prover(&project, &["watch", "--prove"]);
    project.edit("a.ml", "r > x", "r > nowhere");
    let shown = watch.wait_for(STATUS);
    assert!(shown.contains("Failed 1 error") && !shown.contains("Unproved"), "{shown}");
    assert!(!provers(&project).into_iter().any(is_running));
}
