//! How `prove` treats provers: broken ones, missing ones, Alt-Ergo, and their processes.

mod support;

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use support::{Project, Run};

const NEXT: &str = "let next x = x + 1\n(*@ r = next x\n    ensures r > x *)\n";

const COUNT: &str = "\
let count (l : int list) =
  List.fold_left (fun n _ -> n + 1) 0 l
  (*@ folds ~inv:(fun n v -> n = length v) *)
(*@ r = count l
    ensures r = length l *)
";

/// A project whose `bin` folder holds `helper`, a file of `tests/provers`, under the name `name`.
fn project_with(source: &str, helper: &str, name: &str) -> Project {
    let project = Project::new(&[("main.ml", source), ("bin/started", "")]);
    let helper = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/provers").join(helper);
    symlink(helper, project.path("bin").join(name)).unwrap();
    project
}

fn prove(project: &Project, arguments: &[&str]) -> Command {
    with_own_tools(project, &[&["prove", "--json", "--runs", "0"], arguments].concat())
}

/// `iterproof ARGUMENTS`, with the project's `bin` first on the path.
fn with_own_tools(project: &Project, arguments: &[&str]) -> Command {
    let mut command = project.command(arguments);
    let path = format!("{}:{}", project.path("bin").display(), std::env::var("PATH").unwrap());
    command.env("PATH", path).env("FAKE_LOG", project.path("bin/started"));
    command
}

fn prove_with_fake(project: &Project, behaviour: &str, timeout: &str) -> Command {
    let mut command = prove(project, &["--prover", "z3", "--timeout", timeout]);
    command.env("FAKE_PROVER", behaviour).args(["--message-format", "ocaml"]);
    command
}

/// The processes that the fake prover has noted and that still run.
fn survivors(project: &Project) -> Vec<String> {
    let is_running = |process: &&str| {
        let state = Run::of(Command::new("ps").args(["-o", "stat=", "-p", process])).stdout;
        !state.trim().is_empty() && !state.trim().starts_with('Z')
    };
    project.read("bin/started").lines().filter(is_running).map(String::from).collect()
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let held = (0..2400).any(|_| {
        std::thread::sleep(Duration::from_millis(25));
        condition()
    });
    assert!(held, "it never happened");
}

#[test]
fn a_broken_prover_proves_nothing_and_is_named_with_the_reason() {
    for (behaviour, reason) in [
        ("crash", "Z3 crashed with signal 11"),
        ("hang", "Z3 hung"),
        ("hang-in-child", "Z3 hung"),
        ("spin", "Z3 gave up after 1 s"),
        ("flood", "Z3 printed without end"),
        ("nonsense", "makes no sense: `not unsat at all`"),
        ("silence", "Z3 gave no answer"),
        ("error-then-unsat", "unknown constant"),
        ("unsat-then-error", "out of memory"),
        ("unsat-then-failure", "Z3 failed with exit code 1"),
    ] {
        let project = project_with(NEXT, "fake-z3", "z3");
        let run = Run::of(&mut prove_with_fake(&project, behaviour, "1")).exits(1).says(reason);
        assert_eq!(run.unproved(), ["next"], "{behaviour}");
        wait_until(|| survivors(&project).is_empty());
    }
}

#[test]
fn another_prover_makes_up_for_a_broken_one() {
    let project = project_with(NEXT, "fake-z3", "z3");
    let mut command = prove_with_fake(&project, "crash", "5");
    let run = Run::of(command.args(["--prover", "cvc4"])).exits(0);
    assert!(run.goals()[0]["prover"].as_str().unwrap().starts_with("CVC4"));
    assert_ne!(project.read("bin/started"), "");
}

#[test]
fn a_failure_is_not_cached() {
    let project = project_with(NEXT, "fake-z3", "z3");
    Run::of(&mut prove_with_fake(&project, "crash", "5")).exits(1);
    assert_eq!(project.prove(&["--prover", "z3"]).exits(0).goals()[0]["cached"], false);
}

#[test]
fn a_probe_that_may_have_run_out_of_wall_time_is_tried_again() {
    let source = format!("(*@ function c : integer *)\n(*@ axiom above : c > 0 *)\n{NEXT}");
    for (behaviour, is_final) in [("unknown", true), ("timeout", false)] {
        let project = project_with(&source, "fake-z3", "z3");
        for _ in 0..2 {
            project.write("bin/started", "");
            Run::of(prove_with_fake(&project, behaviour, "5").args(["--prover", "cvc4"])).exits(0);
        }
        assert_eq!(project.read("bin/started").is_empty(), is_final, "{behaviour}");
    }
}

#[test]
fn the_doctor_says_ok_only_of_a_prover_that_works() {
    let project = project_with(NEXT, "fake-z3", "z3");
    let doctor =
        |behaviour| Run::of(with_own_tools(&project, &["doctor"]).env("FAKE_PROVER", behaviour));
    for (behaviour, reason, code) in [
        ("crash", "Z3 crashed with signal 11", 0),
        ("unknown", "Z3 did not prove a true goal.", 0),
        ("unsat", "Z3 proved a false goal.", 2),
    ] {
        let table = doctor(behaviour).exits(code).stdout;
        for text in ["ok       CVC4", "unusable Z3", reason] {
            assert!(table.contains(text), "`{text}` is not in:\n{table}");
        }
    }
    project.write("iterproof.toml", "[prove]\nprovers = [\"z3\", \"cvc4\"]");
    doctor("crash").exits(2).says("Z3 crashed");
    project.write("iterproof.toml", "[prove]\nprovers = [\"cvc4\"]");
    doctor("unsat").exits(0);
}

#[test]
fn a_version_that_why3_cannot_read_is_asked_of_the_prover() {
    let project = project_with(NEXT, "fake-alt-ergo", "alt-ergo");
    for (banner, shown) in [("v2.6.0", "Alt-Ergo 2.6.0 "), ("dev", "Alt-Ergo #")] {
        let table =
            Run::of(with_own_tools(&project, &["doctor"]).env("FAKE_VERSION", banner)).stdout;
        assert!(table.contains(shown), "{table}");
    }
}

#[test]
fn no_prover_outlives_a_signal() {
    let mut cases = vec![(libc::SIGINT, "hang-in-child"), (libc::SIGTERM, "hang-in-child")];
    cases.extend(cfg!(target_os = "linux").then_some((libc::SIGKILL, "hang")));
    for (signal, behaviour) in cases {
        let project = project_with(NEXT, "fake-z3", "z3");
        let mut command = prove_with_fake(&project, behaviour, "600");
        command.env("TMPDIR", project.path("bin")).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let expected = if behaviour == "hang" { 1 } else { 2 };
        wait_until(|| survivors(&project).len() >= expected);
        // SAFETY: the call touches no memory, and the process is our unreaped child.
        unsafe { libc::kill(child.id() as libc::pid_t, signal) };
        assert!(!child.wait().unwrap().success());
        wait_until(|| survivors(&project).is_empty());
    }
}

/// A project whose tools note their calls in `bin/started`.
fn project_with_spies(source: &str) -> Project {
    let project = Project::new(&[("main.ml", source), ("bin/started", "")]);
    for tool in ["why3", "z3", "cvc4"] {
        let real = which::which(tool).unwrap();
        symlink(real, project.path(format!("bin/{tool}.real"))).unwrap();
        let spy = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/provers/spy");
        symlink(spy, project.path("bin").join(tool)).unwrap();
    }
    project
}

#[test]
fn a_caller_goes_back_to_why3_only_when_its_callee_uses_state_otherwise() {
    let callee = "type t = { mutable x : int; mutable y : int }
        let touch p = p.x <- p.x + 1 (*@ ensures true *)";
    let project = project_with_spies(callee);
    project.write("client.ml", "open Main let kept p = touch p (*@ ensures p.y = old p.y *)");
    Run::of(&mut prove(&project, &[])).exits(0);
    project.write("bin/started", "");
    project.edit("main.ml", "p.x + 1", "2 * p.y");
    Run::of(&mut prove(&project, &[])).exits(0);
    let started = project.read("bin/started");
    assert!(started.contains("main.mlw") && !started.contains("client.mlw"), "{started}");
    project.edit("main.ml", "p.x <-", "p.y <-");
    assert_eq!(Run::of(&mut prove(&project, &["--timeout", "1"])).unproved(), ["kept"]);
}

#[test]
fn a_warm_run_starts_no_tool() {
    let project = project_with_spies(COUNT);
    Run::of(&mut prove(&project, &[])).exits(0);
    assert!(project.read("bin/started").contains("why3"));
    project.write("bin/started", "");
    project.write("main.ml", format!("(* A new comment moves every line. *)\n{COUNT}"));
    let warm = Run::of(&mut prove(&project, &[])).exits(0);
    assert!(warm.goals().iter().all(|goal| goal["cached"] == true));
    assert_eq!(project.read("bin/started"), "");
}

#[test]
fn a_missing_tool_says_how_to_get_it() {
    let project = Project::new(&[("main.ml", NEXT), ("bin/started", "")]);
    let run = |arguments: &[&str]| {
        let arguments = [&["prove", "--message-format", "ocaml"], arguments].concat();
        Run::of(project.command(&arguments).env("PATH", project.path("bin"))).exits(2)
    };
    run(&[]).says("apt install why3");
    symlink(which::which("why3").unwrap(), project.path("bin/why3")).unwrap();
    run(&[]).says("apt install z3 cvc4");
    run(&["--prover", "alt-ergo"]).says("opam install alt-ergo");
    run(&["--prover", "z4"]).says("Did you mean `z3`?");
}

#[test]
fn alt_ergo_proves_a_true_fold_and_not_a_false_one() {
    let project = project_with(COUNT, "alt-ergo/main.js", "alt-ergo");
    let run =
        |timeout| Run::of(&mut prove(&project, &["--prover", "alt-ergo", "--timeout", timeout]));
    let goals = run("30").exits(0).goals();
    assert!(goals.iter().any(|goal| goal["prover"] == "Alt-Ergo 2.4.0"), "{goals:?}");
    project.edit("main.ml", "n + 1", "n + 2");
    let run = run("10").exits(1).never_says("failed with");
    let is_the_step = |goal: &serde_json::Value| goal["kind"] == "invariant-step";
    assert_eq!(run.items(|goal| is_the_step(goal) && goal["status"] == "unproved"), ["count"]);
}

#[test]
fn contradictory_axioms_are_blamed_once() {
    let source = "\
(*@ function c : integer *)
(*@ axiom above : c > 0 *)
(*@ axiom below : c < 0 *)
module Make (X : sig (*@ function d : integer *) (*@ axiom fine : d > 0 *) end) = struct
  let next x = x + 1
  (*@ r = next x
      requires x > 0 *)
end
";
    assert_eq!(Project::new(&[("main.ml", source)]).prove(&[]).exits(1).unproved(), ["below"]);
}
