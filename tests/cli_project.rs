//! Finding the project: the manifest, discovery, and module names where there is no dune file.

mod support;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use support::{Project, Run};

const RIGHT: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";
const ILL_TYPED: &str = "let f x = x\n(*@ r = f x ensures nowhere *)\n";

fn calling(function: &str) -> String {
    format!("let call x = {function} x\n(*@ r = call x\n    ensures true *)\n")
}

/// The generated files that stand for the project's modules.
fn modules(project: &Project) -> Vec<String> {
    project.whyml().into_keys().filter(|path| !path.starts_with('_')).collect()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn the_manifest_is_found_from_below_and_with_dash_c() {
    let project = Project::new(&[("lib/deep/a.ml", RIGHT), ("b.ml", RIGHT)]);
    Run::of(project.command(&["build"]).current_dir(project.path("lib/deep"))).exits(0);
    assert_eq!(modules(&project), ["b.mlw", "lib/deep/a.mlw"]);
    project.remove("_why");
    let (elsewhere, lib) = (Project::without_manifest(&[]), project.path("lib"));
    elsewhere.run(&["-C", lib.to_str().unwrap(), "build", "deep/a.ml"]).exits(0);
    assert_eq!(modules(&project), ["lib/deep/a.mlw"]);
    elsewhere.build().exits(2).says("iterproof init");
}

#[test]
fn a_file_needs_no_manifest_and_sees_its_neighbours() {
    let client = calling("A.next");
    let files = [("lib/a.ml", RIGHT), ("lib/b.ml", &client), ("lib/c.ml", ILL_TYPED)];
    let project = Project::without_manifest(&files);
    project.run(&["build", "lib/b.ml"]).exits(0);
    assert_eq!(modules(&project), ["lib/a.mlw", "lib/b.mlw"]);
    project.run(&["clean"]).exits(0);
    assert!(!project.exists("_why"));
}

#[test]
fn paths_of_two_projects_are_refused() {
    let files = [("one/iterproof.toml", ""), ("one/a.ml", RIGHT), ("two/a.ml", RIGHT)];
    let run = Project::without_manifest(&files).run(&["build", "one/a.ml", "two/a.ml"]);
    run.exits(2).says("once for each project");
}

#[test]
fn every_mistake_in_the_manifest_is_located() {
    let mistakes = [
        ("[prove]\ntimeuot = 3", "2:1", "Did you mean `timeout`?"),
        ("[projetc]", "1:2", "Did you mean `project`?"),
        ("output = \"x\"", "1:1", "under `[build]`"),
        ("[build]\nzebra = 1", "2:1", "`output`, `integers`"),
        ("[build]\nintegers = \"int64\"", "2:12", "\"int63\""),
        ("[build]\noutput = \"\"", "2:10", "folder"),
        ("build = 3", "1:9", "a section"),
        ("[prove]\ntimeout = -1", "2:11", "seconds"),
        ("[prove]\ntimeout = nan", "2:11", "seconds"),
        ("[prove]\nprovers = [\"z3\", 4]", "2:18", "strings"),
        ("[project]\nsources = [\"absent\"]", "2:12", "does not exist"),
        ("[project]\nsources = [\"..\"]", "2:12", "outside"),
        ("[project]\nexclude = [\"[\"]", "2:12", "pattern"),
        ("[project", "1:", "TOML"),
        ("\u{FEFF}[build]\r\n\r\n  outptu = 1\r\n", "3:3", "`output`"),
    ];
    for (manifest, place, text) in mistakes {
        let project = Project::new(&[("iterproof.toml", manifest)]);
        project.build().exits(2).says(&format!("iterproof.toml:{place}")).says(text);
    }
}

#[test]
fn the_manifest_may_be_saved_in_any_way_but_utf16() {
    let project = Project::new(&[("a.ml", RIGHT)]);
    project.write("iterproof.toml", b"\xEF\xBB\xBF[build]\r\n\toutput = \"one\"");
    project.build().exits(0);
    project.write("iterproof.toml", b"# caf\xE9\n[build]\noutput = \"two\"");
    project.build().exits(0);
    assert_eq!(project.read("one/a.mlw"), project.read("two/a.mlw"));
    project.write("iterproof.toml", utf16("[build]"));
    project.build().exits(2).says("UTF-16").says("iterproof.toml:1");
}

#[test]
fn discovery_passes_over_build_folders_and_what_is_excluded() {
    let manifest = "[project]\nexclude = [\"vendor/\", \"*_test.ml\", \"lib/old/**\"]";
    let project = Project::new(&[("iterproof.toml", manifest), ("lib/a.ml", RIGHT)]);
    for folder in ["_build", "_opam", "_why", ".git", "lib/.hidden", "vendor", "lib/old/er"] {
        project.write(format!("{folder}/x.ml"), ILL_TYPED);
    }
    project.write("lib/a_test.ml", ILL_TYPED);
    project.write("lib/.#a.ml", ILL_TYPED);
    project.build().exits(0);
    assert_eq!(modules(&project), ["lib/a.mlw"]);
    project.run(&["build", "lib"]).exits(0);
    project.run(&["build", "vendor/x.ml"]).exits(2).says("vendor/x.ml:2");
}

#[test]
fn sources_may_overlap_or_name_files() {
    let manifest = "[project]\nsources = [\"lib/in\", \"./lib\", \"bin/main.ml\"]";
    let project = Project::new(&[("iterproof.toml", manifest), ("other/x.ml", ILL_TYPED)]);
    ["lib/a.ml", "lib/in/b.ml", "bin/main.ml"].iter().for_each(|path| project.write(path, RIGHT));
    project.write("bin/x.ml", ILL_TYPED);
    project.build().exits(0);
    assert_eq!(modules(&project), ["bin/main.mlw", "lib/a.mlw", "lib/in/b.mlw"]);
}

#[test]
fn links_are_followed_once() {
    let outside = Project::without_manifest(&[("shared/s.ml", RIGHT)]);
    let project = Project::new(&[("lib/a.ml", RIGHT)]);
    let links = [("..", "lib/up"), ("lib", "again"), ("/", "all"), ("self.ml", "self.ml")];
    links.iter().for_each(|(target, link)| symlink(target, project.path(link)).unwrap());
    symlink(outside.path("shared"), project.path("shared")).unwrap();
    symlink(".", outside.path("shared/loop")).unwrap();
    symlink("lib/a.ml", project.path("b.ml")).unwrap();
    project.build().exits(0);
    assert_eq!(modules(&project), ["b.mlw", "lib/a.mlw", "shared/s.mlw"]);
}

#[test]
fn odd_paths_are_proved_like_any_other() {
    let client = calling("A.next");
    let project = Project::new(&[("my lib/x-y/a.ml", RIGHT), ("my lib/x-y/b-c d.ml", &client)]);
    project.write(OsStr::from_bytes(b"caf\xE9/e.ml"), RIGHT);
    let mut files: Vec<_> = project.prove(&[]).exits(0).goals();
    files.dedup_by_key(|goal| goal["file"].clone());
    let files: Vec<_> = files.iter().map(|goal| goal["file"].as_str().unwrap()).collect();
    assert_eq!(files, ["caf%E9/e.ml", "my lib/x-y/a.ml", "my lib/x-y/b-c d.ml"]);
}

#[test]
fn a_folder_sees_its_own_files_then_a_unique_one_elsewhere() {
    let project = Project::new(&[("one/util.ml", RIGHT), ("two/client.ml", &calling("Util.next"))]);
    project.build().exits(0);
    project.write("three/util.ml", RIGHT);
    project.build().exits(2).says("two/client.ml:1").says("one/util.ml or three/util.ml");
    project.write("two/util.ml", RIGHT);
    project.build().exits(0);
    project.edit("two/util.ml", RIGHT, &RIGHT.replace("next", "other"));
    project.build().exits(2).says("two/client.ml:1");
}

#[test]
fn a_module_that_cannot_be_read_still_hides_the_standard_librarys() {
    let hiders = [
        ("lib/list.mll", "lexer"),
        ("lib/list.mly", "parser"),
        ("lib/list.ml", "exclude"),
        ("far/list.mli", "no dune file says which"),
    ];
    for (hider, reason) in hiders {
        let manifest = "[project]\nexclude = [\"list.ml\"]";
        let client = calling("List.length");
        let project = Project::new(&[("iterproof.toml", manifest), ("lib/a.ml", &client)]);
        project.build().exits(0);
        project.write(hider, "");
        project.build().exits(2).says("lib/a.ml:1").says(reason);
    }
}

#[test]
fn a_file_named_after_a_standard_module_sees_that_module() {
    Project::new(&[("list.ml", &calling("List.length"))]).build().exits(0);
}

#[test]
fn a_cycle_is_reported_with_its_path() {
    let project = Project::new(&[
        ("a.ml", &format!("\n{}", calling("B.f"))),
        ("b.ml", "let f x = C.g x"),
        ("c.ml", "let g x = A.call x"),
    ]);
    project.build().exits(2).says("a.ml -> b.ml -> c.ml -> a.ml").says("a.ml:2:14");
}

#[test]
fn trouble_in_unannotated_files_counts_only_when_a_contract_needs_them() {
    let bystander = format!("{RIGHT}let other () = P.f (); Wide.f ()\n");
    let project = Project::new(&[
        ("a.ml", &bystander),
        ("p.ml", "let f x = Q.f x"),
        ("q.ml", "let f x = P.f x"),
        ("junk.ml", "let let ((( \""),
    ]);
    project.write("wide.ml", utf16("let f x = x"));
    project.build().exits(0);
    project.write("b.ml", calling("P.f"));
    project.build().exits(2).says("b.ml:1").says("p.ml -> q.ml -> p.ml");
    project.write("b.ml", calling("Wide.f"));
    project.build().exits(2).says("b.ml:1").says("UTF-16").never_says("p.ml");
}

#[test]
fn an_annotated_file_in_utf16_is_not_passed_over() {
    let project = Project::new(&[]);
    project.write("a.ml", utf16(RIGHT));
    project.build().exits(2).says("UTF-16").says("a.ml:1");
}

#[test]
fn a_long_chain_of_modules_builds_and_rebuilds() {
    let project = Project::new(&[("m0.ml", &calling("succ"))]);
    for index in 1..300 {
        project.write(format!("m{index}.ml"), calling(&format!("M{}.call", index - 1)));
    }
    project.build().exits(0).says("300 translated");
    project.edit("m299.ml", "true", "x = x");
    project.build().exits(0).says(", 1 translated");
}
