//! Module names follow dune's rules, checked against the real dune, and its alias runs the proofs.

mod support;

use std::path::Path;
use std::process::Command;
use support::{BINARY, Project, Run};

/// A module with one function, whose name tells which module a client has reached.
fn defining(name: &str) -> String {
    format!("let {name} x = x + 1\n(*@ r = {name} x\n    ensures r > x *)\n")
}

fn project(files: &[(&str, &str)]) -> Project {
    let project = Project::new(&[("dune-project", "(lang dune 2.9)\n"), ("pack.opam", "")]);
    for (path, text) in files {
        let function = text.strip_prefix("defines ");
        project.write(path, function.map_or(text.to_string(), defining));
    }
    project
}

fn dune(project: &Project, arguments: &[&str]) -> Run {
    let folders = std::env::var_os("PATH").unwrap();
    let ours = Path::new(BINARY).parent().unwrap().to_owned();
    let path = std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&folders)));
    let mut command = Command::new("dune");
    command.args(arguments).args(["--root", ".", "--profile", "release"]);
    Run::of(command.current_dir(project.root()).env("PATH", path.unwrap()))
}

fn call(project: &Project, client: &str, expression: &str) {
    project
        .write(client, format!("let call x = {expression} x\n(*@ r = call x ensures r > x *)\n"));
}

/// Checks that iterproof and dune both accept each of `seen` in `client`, and none of `unseen`.
#[track_caller]
fn check(project: &Project, client: &str, seen: &[&str], unseen: &[&str]) {
    for (expressions, is_seen) in [(unseen, false), (seen, true)] {
        for expression in expressions {
            call(project, client, expression);
            let (ours, theirs) = (project.build(), dune(project, &["build", "@check"]));
            assert_eq!(theirs.code == Some(0), is_seen, "dune on {expression}: {}", theirs.stderr);
            assert_eq!(ours.code == Some(0), is_seen, "{expression}: {}", ours.stderr);
            assert!(is_seen || ours.stderr.contains(&format!("{client}:1:")), "{}", ours.stderr);
        }
    }
}

#[test]
fn a_wrapped_library_is_reached_through_its_name() {
    let project = project(&[
        ("one/dune", "(library (name one) (public_name pack.one))"),
        ("one/util.ml", "defines first"),
        ("two/dune", "; comment\n(library\r\n (name \"two\") (libraries pack.one))"),
        ("two/util.ml", "defines second"),
        ("far/dune", "(library (name far))"),
        ("far/util.ml", "defines third"),
        ("bin/dune", "(executable (name main) (libraries two))"),
    ]);
    let seen =
        ["Two.Util.second", "One.Util.first", "let open One in Util.first", "Two.(Util.second)"];
    check(&project, "bin/main.ml", &seen, &["Util.first", "One.Util.second", "Far.Util.third"]);
    check(&project, "two/client.ml", &["Util.second", "One.Util.first"], &["Util.first"]);
}

#[test]
fn an_alias_of_a_library_leads_to_its_modules() {
    let project = project(&[
        ("one/dune", "(library (name one))"),
        ("one/util.ml", "let first x = x + 1"),
        ("bin/dune", "(executable (name main) (libraries one))"),
        ("bin/prelude.ml", "module L = One"),
    ]);
    check(&project, "bin/main.ml", &["Prelude.L.Util.first"], &[]);
    project.build().exits(0).says(" 0 translated");
    project.write("one/util.ml", "let other x = x + 1");
    project.build().exits(2).says("bin/main.ml:1");
}

#[test]
fn a_main_module_is_the_only_door_to_its_library() {
    let project = project(&[
        ("lib/dune", "(library (name lib))"),
        ("lib/lib.ml", "module Shown = Inner"),
        ("lib/inner.ml", "defines first"),
        ("test/dune", "(test (name check) (libraries lib))"),
    ]);
    check(&project, "test/check.ml", &["Lib.Shown.first"], &["Lib.Inner.first"]);
}

#[test]
fn an_unwrapped_library_exposes_its_modules() {
    let project = project(&[
        ("lib/dune", "(library (name lib) (wrapped false))"),
        ("lib/list.ml", "defines first"),
        ("bin/dune", "(executables (names main) (libraries lib))"),
    ]);
    check(&project, "bin/main.ml", &["List.first"], &["Lib.List.first"]);
}

#[test]
fn modules_fields_divide_a_folder() {
    let stanzas = "(library (name lib) (modules :standard \\ main own))
                   (executable (name main) (modules Main own) (libraries lib))";
    let project =
        project(&[("dune", stanzas), ("util.ml", "defines first"), ("own.ml", "defines second")]);
    check(
        &project,
        "main.ml",
        &["Lib.Util.first", "Own.second"],
        &["Util.first", "Lib.Own.second"],
    );
}

#[test]
fn unqualified_subfolders_belong_to_the_library_above() {
    let project = project(&[
        ("lib/dune", "(include_subdirs unqualified)\n(library (name lib))"),
        ("lib/deep/er/util.ml", "defines first"),
        ("lib/apart/dune", "(include_subdirs no)\n(library (name apart))"),
        ("lib/apart/other.ml", "defines second"),
    ]);
    check(&project, "lib/side/client.ml", &["Util.first"], &["Deep.Er.Util.first", "Other.second"]);
}

/// Dune has had this mode since 3.7, so the dune that the tests require cannot confirm it.
#[test]
fn qualified_subfolders_are_modules() {
    let project = project(&[
        ("lib/dune", "(include_subdirs qualified)\n(library (name lib))"),
        ("lib/util.ml", "defines top"),
        ("lib/sub/util.ml", "defines inner"),
        ("lib/door/door.ml", "module Shown = Hidden"),
        ("lib/door/hidden.ml", "defines hidden"),
        ("bin/dune", "(executable (name main) (libraries lib))"),
    ]);
    let cases = [
        ("bin/main.ml", "Lib.Door.Hidden.hidden", 2),
        ("bin/main.ml", "Lib.Door.Shown.hidden", 0),
        ("bin/main.ml", "Lib.Sub.Util.inner", 0),
        ("lib/client.ml", "Util.inner", 2),
        ("lib/client.ml", "Sub.Util.inner", 0),
        ("lib/sub/near.ml", "Util.top", 2),
        ("lib/sub/near.ml", "Util.inner", 0),
    ];
    for (client, expression, code) in cases {
        call(&project, client, expression);
        project.build().exits(code);
    }
}

#[test]
fn open_flags_come_from_the_stanza_and_from_env() {
    let project = project(&[
        ("lib/dune", "(library (name lib))"),
        ("lib/util.ml", "defines first"),
        ("app/dune", "(env (_ (flags (:standard -open Lib))))"),
        ("app/a/dune", "(library (name a) (libraries lib) (flags (:standard -open Lib.Util)))"),
        ("app/b/dune", "(library (name b) (libraries lib) (flags -w -a))"),
    ]);
    check(&project, "app/a/client.ml", &["Util.first", "first"], &[]);
    check(&project, "app/b/client.ml", &["Lib.Util.first"], &["Util.first"]);
    project.edit("app/a/dune", "-open Lib.Util", "");
    project.build().exits(2).says("app/a/client.ml:1");
}

#[test]
fn a_generated_module_hides_the_standard_librarys() {
    let makers = [
        "(rule (targets list.ml) (action (run ./gen.exe)))",
        "(rule (with-stdout-to list.ml (echo \"let length _ = 0\")))",
        "(rule (copy ../far/list.ml list.ml))",
        "(copy_files ../far/*.ml)",
        "(include rules.inc)",
    ];
    for maker in makers {
        let project = project(&[
            ("lib/dune", "(library (name lib))"),
            ("lib/rules.inc", "(rule (write-file list.ml \"\"))"),
            ("far/list.ml", "let length _ = 0"),
        ]);
        call(&project, "lib/client.ml", "List.length [1] +");
        project.build().exits(0);
        project.write("lib/dune", format!("(library (name lib))\n{maker}"));
        project.build().exits(2).says("lib/client.ml:1").says("lib/list.ml");
    }
}

#[test]
fn a_library_outside_the_sources_is_not_guessed_at() {
    let project = project(&[
        ("iterproof.toml", "[project]\nsources = [\"bin\"]"),
        ("lib/dune", "(library (name lib) (wrapped false))"),
        ("lib/list.ml", "let length _ = 0"),
        ("bin/dune", "(executable (name main) (libraries lib))"),
    ]);
    call(&project, "bin/main.ml", "List.length [1] +");
    project.build().exits(2).says("outside the `sources`");
}

#[test]
fn a_broken_dune_file_stops_only_the_contracts_under_it() {
    let project =
        project(&[("a/a.ml", "defines first"), ("b/dune", "\n(library (name b)"), ("b/b.ml", "")]);
    project.build().exits(0);
    project.write("b/b.ml", defining("second"));
    project.write("b/c.ml", defining("third"));
    project.build().exits(2).says("b/dune:2:1").says("1 error");
}

#[test]
fn the_alias_proves_the_project_and_fails_with_it() {
    let project = project(&[
        ("dune", "(dirs lib)"),
        ("lib/dune", "(library (name lib))"),
        ("lib/a.ml", "defines next"),
    ]);
    project.run(&["init", "--dune"]).exits(0);
    project.run(&["init", "--dune"]).exits(0).says("Kept dune");
    assert!(project.read("dune").starts_with("(dirs lib)\n"));
    dune(&project, &["build"]).exits(0);
    assert!(!project.exists("_why"), "a plain build proves nothing");
    dune(&project, &["build", "@iterproof"]).exits(0);
    assert!(project.exists("_why/lib/a.mlw"));
    project.edit("lib/a.ml", "x + 1", "x - 1");
    dune(&project, &["build", "@iterproof"]).exits(1).says("File \"lib/a.ml\", line 3");
}

#[test]
fn the_alias_works_from_a_subfolder_of_the_workspace() {
    let project = project(&[("sub/dune", "(library (name sub))")]);
    project.remove("iterproof.toml");
    project.write("sub/a.ml", defining("next").replace("r > x", "nowhere"));
    project.run(&["-C", "sub", "init", "--dune"]).exits(0);
    dune(&project, &["build", "@iterproof"]).exits(1).says("File \"sub/a.ml\", line 3");
}
