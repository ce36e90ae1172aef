//! The commands as a user meets them: exit codes, messages, JSON, `init`, `audit` and `clean`.

mod support;

use serde_json::json;
use std::process::{Command, Stdio};
use support::{BINARY, Project, Run};

const RIGHT: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";
const WRONG: &str = "let back x = x - 1\n(*@ r = back x\n    ensures r > x *)\n";
const ILL_TYPED: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > nowhere *)\n";
const CLIENT: &str = "let twice x = A.next (A.next x)\n(*@ r = twice x\n    ensures r > x + 1 *)\n";

#[test]
fn a_proved_project_exits_with_0_and_reports_each_goal() {
    let run = Project::new(&[("lib/a.ml", RIGHT)]).prove(&[]).exits(0).says("unbounded integers");
    let goals = run.goals();
    let goal = goals.iter().find(|goal| goal["kind"] == "postcondition").unwrap();
    let fixed = ["file", "line", "item", "status", "cached"].map(|field| goal[field].clone());
    assert_eq!(fixed, [json!("lib/a.ml"), json!(3), json!("next"), json!("proved"), json!(false)]);
    assert!(goal["prover"].is_string() && goal["seconds"].is_number());
}

#[test]
fn an_unproved_goal_exits_with_1_and_points_at_its_clause() {
    let project = Project::new(&[("a.ml", RIGHT), ("b.ml", WRONG)]);
    let run = project.prove(&["--timeout", "1"]).exits(1).says("[b.ml:3:13]").says("not proved");
    assert_eq!(run.says("Unproved b.ml: back").unproved(), ["back"]);
}

#[test]
fn the_first_place_shown_is_the_failing_clause_even_far_below_its_consumer() {
    let fold = "let size (l : int list) = List.fold_left (fun n _ -> n + 2)\n\n\n\n\n  0 l
  (*@ folds ~inv:(fun n v -> n = length v) *)\n";
    let run = Project::new(&[("a.ml", fold)]).run(&["prove", "--timeout", "1"]).exits(1);
    let places = run.stderr.split("[a.ml:").skip(1).map(|rest| &rest[..1]);
    assert_eq!(places.collect::<Vec<_>>(), ["7", "1"], "{}", run.stderr);
}

#[test]
fn proved_items_are_listed_only_on_a_terminal_or_on_request() {
    let project = Project::new(&[("a.ml", RIGHT)]);
    let run = project.run(&["prove"]).exits(0).never_says("Proved a.ml").never_says("\x1b");
    assert_eq!(run.stdout, "");
    project.run(&["prove", "-v"]).exits(0).says("Proved a.ml: next");
    assert_eq!(project.run(&["prove", "-q"]).exits(0).stderr, "");
}

#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let project = Project::new(&[("a.ml", ILL_TYPED)]);
    let colour = "\x1b[";
    assert!(
        support::on_terminal(project.command(&["build"]).env_remove("NO_COLOR")).contains(colour)
    );
    let plain = support::on_terminal(project.command(&["build"]).env("NO_COLOR", "1"));
    assert!(plain.contains("a.ml:3:17") && !plain.contains(colour), "{plain}");
    project.run(&["build", "--color", "always"]).says(colour);
}

#[test]
fn a_terminal_gets_progress_and_a_line_for_each_item() {
    let shown = support::on_terminal(&mut Project::new(&[("a.ml", RIGHT)]).command(&["prove"]));
    assert!(shown.contains("Proving") && shown.contains("a.ml: next"), "{shown}");
}

#[test]
fn one_run_reports_the_errors_of_every_file() {
    let client = format!("{ILL_TYPED}{CLIENT}");
    let project = Project::new(&[("a.ml", ILL_TYPED), ("b.ml", &client), ("c.ml", ILL_TYPED)]);
    project.build().exits(2).says("a.ml:3:").says("b.ml:3:").says("c.ml:3:");
}

#[test]
fn a_dependant_of_a_broken_file_gets_no_verdict_and_other_files_do() {
    let broken = format!("{RIGHT}{}", ILL_TYPED.replace("next", "other"));
    let project = Project::new(&[("a.ml", &broken), ("b.ml", CLIENT), ("c.ml", RIGHT)]);
    let run = project.prove(&[]).exits(2).says("Skipping b.ml");
    assert!(!run.goals().is_empty() && run.goals().iter().all(|goal| goal["file"] == "c.ml"));
    assert_eq!(run.json()["errors"][0]["file"], "a.ml");
}

#[test]
fn nothing_to_verify_is_said_and_fails_only_prove() {
    let project = Project::new(&[("a.ml", "let () = print_string \"(*@ no *)\"\n")]);
    project.build().exits(0).says("nothing to verify");
    assert!(project.prove(&[]).exits(2).says("nothing to verify").goals().is_empty());
    project.prove(&["--shard", "1/2"]).exits(2).says("nothing to verify");
}

#[test]
fn proving_one_file_says_what_it_leaves_unproved() {
    let false_callee = RIGHT.replace("x + 1", "x");
    let project = Project::new(&[("a.ml", &false_callee), ("b.ml", CLIENT), ("c.ml", ILL_TYPED)]);
    let run = project.prove(&["b.ml"]).exits(0).says("relies on a.ml, which it does not prove");
    assert_eq!(run.items(|_| true), ["twice"]);
    assert_eq!(run.json()["unproved_dependencies"], json!(["a.ml"]));
}

#[test]
fn shards_share_the_items_and_their_caches_merge_by_copying() {
    let files = ["a", "b", "c", "d"].map(|n| (format!("{n}.ml"), RIGHT.replace("next", n)));
    let files = files.each_ref().map(|(path, text)| (path.as_str(), text.as_str()));
    let merged = Project::new(&files);
    let mut items = Vec::new();
    merged.build().exits(0);
    for shard in ["1/2", "2/2"] {
        let project = Project::new(&files);
        items.extend(project.prove(&["--shard", shard]).exits(0).items(|_| true));
        let (from, to) = (project.path("_why/.cache"), merged.path("_why"));
        Run::of(Command::new("cp").arg("-R").arg(from).arg(to)).exits(0);
    }
    items.sort();
    assert_eq!(items, ["a", "b", "c", "d"]);
    assert!(merged.prove(&[]).exits(0).goals().iter().all(|goal| goal["cached"] == true));
}

#[test]
fn a_wrong_call_exits_with_2() {
    let project = Project::new(&[("a.ml", RIGHT), ("notes.txt", "")]);
    let calls: [(&[&str], &str); 9] = [
        (&["frobnicate"], "frobnicate"),
        (&["prove", "--timeout", "0"], "seconds"),
        (&["prove", "--shard", "3/2"], "K/N"),
        (&["prove", "-j", "0"], "--jobs"),
        (&["prove", "--prover", "oracle"], "oracle"),
        (&["prove", "absent.ml"], "absent.ml"),
        (&["build", "notes.txt"], "not an OCaml source"),
        (&["build", "-C", "notes.txt"], "cannot enter"),
        (&["watch", "--no-cache"], "--prove"),
    ];
    for (arguments, text) in calls {
        project.run(arguments).exits(2).says(text);
    }
}

#[test]
fn build_needs_no_tool_and_the_others_say_how_to_get_one() {
    let project = Project::new(&[("a.ml", RIGHT)]);
    let without_tools = |command| Run::of(project.command(&[command]).env("PATH", project.root()));
    without_tools("build").exits(0);
    without_tools("prove").exits(2).says("install");
    assert!(without_tools("doctor").exits(2).stdout.contains("missing  Why3"));
    assert!(project.run(&["doctor"]).exits(0).stdout.contains("ok       Why3"));
}

#[test]
fn the_ocaml_format_is_the_compilers() {
    let project = Project::new(&[("lib/a.ml", ILL_TYPED)]);
    let run = project.run(&["build", "--message-format", "ocaml"]).exits(2);
    let expected = "File \"lib/a.ml\", line 3, characters 16-23:\nError: ";
    assert!(run.stderr.starts_with(expected), "{}", run.stderr);
}

#[test]
fn columns_are_right_however_the_file_is_saved() {
    let line = "let f x = x (*@ r = f x ensures r = nowhere *)";
    let saved: [(Vec<u8>, &str, &str); 4] = [
        ([b"\xEF\xBB\xBF", line.as_bytes()].concat(), "a.ml:1:37", "36-43"),
        (format!("\r\n\t{line}\r\n").into(), "a.ml:2:38", "37-44"),
        (format!("(* é *) {line}").into(), "a.ml:1:45", "45-52"),
        ([b"(* \xE9 *) ", line.as_bytes()].concat(), "a.ml:1:45", "44-51"),
    ];
    for (bytes, human, ocaml) in saved {
        let project = Project::new(&[]);
        project.write("a.ml", bytes);
        project.build().exits(2).says(human);
        project.run(&["build", "--message-format=ocaml"]).says(&format!("characters {ocaml}:"));
    }
}

/// OCaml 4.13 keeps the CR of a line end in a string, and 5.2 drops it.
#[test]
fn a_crlf_in_a_string_is_refused_where_a_contract_reaches_it() {
    let measured = |literal: &str| {
        let text = format!("let size () = String.length {literal}\r\n(*@ ensures result = 2 *)");
        Project::new(&[("a.ml", &text)])
    };
    for literal in ["\"\r\n\"", "{|\r\n|}", "{|\\\r\n|}", "\"\\\\\r\n\""] {
        measured(literal).build().exits(2).says("a.ml:1:29").says("CRLF");
    }
    measured("\"a\\\r\n  b\"").prove(&[]).exits(0);
    let in_a_term = "let s () = \"\\r\\n\"\r\n(*@ ensures result = \"\r\n\" *)";
    Project::new(&[("a.ml", in_a_term)]).build().exits(2).says("a.ml:2:22").says("CRLF");
    Project::new(&[("a.ml", &format!("let usage = \"a\r\nb\"\r\n{RIGHT}"))]).prove(&[]).exits(0);
}

#[test]
fn a_place_is_never_wrapped_or_lost() {
    let path = format!("{}a.ml", "a rather long folder-name/".repeat(8));
    let long_line = format!("(* {} *) {}", "x".repeat(100_000), ILL_TYPED.replace('\n', " "));
    let project = Project::new(&[(&path, ILL_TYPED), ("b.ml", &long_line)]);
    let run = project.build().exits(2).says(&format!("{path}:3:")).says("b.ml:1:");
    assert!(run.stderr.len() < 10_000);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let project = Project::new(&[("a.ml", ILL_TYPED)]);
    for (arguments, code) in [(&["completions", "bash"], 0), (&["prove", "--json"], 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = project.command(arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer).stdin(Stdio::null());
        assert_eq!(command.status().unwrap().code(), Some(code));
    }
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let run = Run::of(Command::new(BINARY).args(["completions", shell])).exits(0);
        assert!(run.stdout.contains("deny-assumptions"), "{shell}");
    }
}

#[test]
fn init_adds_to_what_is_there_and_only_once() {
    let project = Project::without_manifest(&[(".gitignore", "_build"), ("a.ml", RIGHT)]);
    project.run(&["init"]).exits(0);
    project.build().exits(0);
    project.edit("iterproof.toml", "# timeout = 5", "timeout = 7");
    project.run(&["init"]).exits(0).says("Kept iterproof.toml");
    assert_eq!(project.read(".gitignore"), "_build\n_why/\n");
    assert!(project.read("iterproof.toml").contains("timeout = 7"));
    project.run(&["init", "--dune"]).exits(2).says("dune-project");
}

#[test]
fn the_defaults_that_init_shows_are_valid() {
    let project = Project::without_manifest(&[("a.ml", RIGHT)]);
    project.run(&["init"]).exits(0);
    let manifest = project.read("iterproof.toml");
    project.write("iterproof.toml", manifest.split_once('\n').unwrap().1.replace("\n# ", "\n"));
    project.prove(&[]).exits(0);
}

#[test]
fn clean_removes_our_files_and_no_others() {
    let project = Project::new(&[("lib/a.ml", RIGHT)]);
    project.prove(&[]).exits(0);
    project.run(&["clean"]).exits(0);
    assert!(!project.exists("_why"));
    project.prove(&[]).exits(0);
    project.write("_why/lib/a/why3session.xml", "mine");
    project.write("_why/lib/copy.mlw", project.read("_why/lib/a.mlw"));
    project.run(&["clean"]).exits(0).says("did not write");
    assert_eq!(project.whyml().into_keys().collect::<Vec<_>>(), ["lib/copy.mlw"]);
    assert!(project.exists("_why/lib/a/why3session.xml") && !project.exists("_why/.cache"));
}

const TRUSTING: &str = "\
(*@ function weight (x : integer) : integer *)
(*@ axiom positive : forall x. weight x > 0 *)
let[@trusted] magic x = Obj.magic x
(*@ r = magic x ensures r > x + 0 *)
let spin (x : int) = while true do () done; x
(*@ r = spin x diverges *)
let show x = Printf.printf \"%d\" x
";

#[test]
fn audit_lists_each_assumption_at_its_place() {
    let project = Project::new(&[
        ("a.ml", TRUSTING),
        ("outside.mli", "val size : unit -> int\n(*@ r = size () ensures r >= 0 *)\n"),
        ("plain.ml", "let limit = 3\nmodule M = struct let helper x = x end\n"),
    ]);
    let report = project.run(&["audit", "--json"]).exits(0).json();
    let entries = report["assumptions"].as_array().unwrap().iter();
    let entries = entries.filter(|entry| entry["kind"] != "standard-library");
    let line = |entry: &serde_json::Value| {
        ["kind", "item", "file", "line"]
            .map(|key| entry[key].to_string().replace('"', ""))
            .join(" ")
    };
    let expected = [
        "axiom positive a.ml 2",
        "assumed-value size outside.mli 1",
        "trusted magic a.ml 3",
        "diverges spin a.ml 5",
        "unverified show a.ml 7",
        "unverified M.helper plain.ml 2",
        "integers unbounded null null",
    ];
    assert_eq!(entries.map(line).collect::<Vec<_>>(), expected);
    let text = project.run(&["audit"]).exits(0).stdout;
    assert!(text.contains("positive  a.ml:2") && text.contains("unbounded"), "{text}");
    project.run(&["audit", "--deny-assumptions"]).exits(1).says("a.ml:2:").says("outside.mli:1:");
}

#[test]
fn the_standard_library_is_listed_once_and_never_denied() {
    let uses = "let first (a : int array) = a.(0)\n(*@ r = first a requires length a > 0 *)\n";
    let project = Project::new(&[("a.ml", uses), ("b.ml", uses)]);
    let report = project.run(&["audit", "--json", "--deny-assumptions"]).exits(0).json();
    let entries = report["assumptions"].as_array().unwrap();
    let standard: Vec<_> = entries.iter().filter(|it| it["kind"] == "standard-library").collect();
    assert!(!standard.is_empty() && standard.iter().all(|entry| entry["file"] == "a.ml"));
}

#[test]
fn a_function_that_a_callee_narrows_to_integers_is_listed() {
    let source = "let larger a b = if a < b then b else a
                  (*@ ensures result = max a b *)
                  let either a b = larger a b (*@ ensures result = a \\/ result = b *)
                  let typed (a : int) b = larger a b (*@ ensures result = a \\/ result = b *)";
    let project = Project::new(&[("a.ml", source)]);
    let run = project.prove(&[]).exits(0).says("1 integer-only function (either)");
    assert_eq!(run.json()["assumptions"][0]["kind"], "integer-instance");
}

#[test]
fn audit_gives_no_list_when_the_build_fails() {
    let project = Project::new(&[("a.ml", ILL_TYPED)]);
    assert_eq!(project.run(&["audit"]).exits(2).stdout, "");
}
