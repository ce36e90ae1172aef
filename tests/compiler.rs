//! OCaml's compiler confirms our names, with the real `ocamlc` and dune.

mod support;

use serde_json::{Value, json};
use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;
use support::editor::Editor;
use support::{BINARY, Background, Project, Run};

const NEXT: &str = "let next x = succ x\n(*@ r = next x ensures r > x *)\n";

fn path_with(first: &Path) -> OsString {
    let rest = std::env::var_os("PATH").unwrap();
    std::env::join_paths([first.to_owned()].into_iter().chain(std::env::split_paths(&rest)))
        .unwrap()
}

/// An `ocamlc` of the test's own, which runs a line of shell before the real one.
struct Wrapper(Project);

impl Wrapper {
    /// `before` may change the arguments, and has the wrapper's folder in `$here`.
    fn new(before: &str) -> Wrapper {
        let folder = Project::without_manifest(&[]);
        let (here, real) = (folder.root().display(), which::which("ocamlc").unwrap());
        let script = format!(
            "#!/bin/sh\nhere='{here}'\necho >> \"$here/runs\"\n\
             case \"$*\" in *-stop-after*) {before};; esac\nexec '{}' \"$@\"\n",
            real.display()
        );
        // A file that this process has written could still be open in another thread's child.
        folder.write("script", script);
        Run::of(Command::new("cp").args(["script", "ocamlc"]).current_dir(folder.root())).exits(0);
        fs::set_permissions(folder.path("ocamlc"), fs::Permissions::from_mode(0o755)).unwrap();
        Wrapper(folder)
    }

    /// A compiler whose standard library has these definitions too.
    fn with_prelude(text: &str) -> Wrapper {
        let wrapper = Wrapper::new("set -- -I \"$here\" -open Prelude \"$@\"");
        wrapper.0.write("prelude.ml", text);
        let mut compile = Command::new("ocamlc");
        Run::of(compile.args(["-c", "prelude.ml"]).current_dir(wrapper.0.root())).exits(0);
        wrapper
    }

    fn command(&self, project: &Project, arguments: &[&str]) -> Command {
        let mut command = project.command(arguments);
        command.args(["--message-format", "ocaml"]).env("PATH", path_with(self.0.root()));
        command
    }

    fn run(&self, project: &Project, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(project, arguments))
    }

    fn runs(&self) -> usize {
        fs::read(self.0.path("runs")).map_or(0, |lines| lines.len())
    }
}

/// The file, line and message of each error.
fn errors(run: &Run) -> Vec<String> {
    let text = |it: &Value| format!("{}:{} {}", it["file"], it["line"], it["message"]);
    let errors = run.json()["errors"].as_array().unwrap().clone();
    errors.iter().map(|error| text(error).replace('"', "")).collect()
}

/// Each confirmed file, after the build that confirmed it.
fn confirmed(project: &Project) -> Vec<String> {
    let report = project.run(&["audit", "--json", "--require-compiler"]).exits(0).json();
    let files = report["names"]["confirmed"].as_array().unwrap().iter();
    files.map(|it| format!("{} {}", it["build"], it["file"]).replace('"', "")).collect()
}

fn dune(project: &Project, target: &str) -> Run {
    let mut command = Command::new("dune");
    command.args(["build", target, "--root", ".", "--profile", "release"]);
    command.env("PATH", path_with(Path::new(BINARY).parent().unwrap()));
    Run::of(command.current_dir(project.root()))
}

#[test]
fn each_kind_of_name_that_differs_is_refused_and_gets_no_verdict() {
    let compiler = Wrapper::with_prelude(
        "let succ x = x - 1
         type 'a option = None | Some of 'a
         type 'a cell = { mutable contents : 'a }
         exception Not_found
         module Array = struct include Array let get a _ = a.(0) end
         let ( |> ) x f = f (f x)",
    );
    let project = Project::new(&[(
        "a.ml",
        "let value x = succ x (*@ ensures result > x *)
         let constructor x = Some x (*@ ensures result <> None *)
         let field r = r.contents + 0 (*@ ensures true *)
         let raised () : int = raise Not_found (*@ raises Not_found *)
         let index (a : int array) = a.(1) (*@ requires Array.length a > 1 *)
         let piped (x : int) = x |> pred (*@ ensures result = x - 1 *)
         let right x = pred x (*@ ensures result < x *)
         let unreached x = succ x
         let[@trusted] trusted x = succ x (*@ ensures result > x *)",
    )]);
    let run = compiler.run(&project, &["prove", "--json"]).exits(2);
    let errors = errors(&run);
    let names = ["succ", "Some", "contents", "Not_found", "get", "|>"];
    assert_eq!(errors.len(), names.len(), "{errors:#?}");
    for ((error, name), line) in errors.iter().zip(names).zip(1..) {
        assert!(error.starts_with(&format!("a.ml:{line} iterproof takes `{name}` for")), "{error}");
        assert!(error.contains("in `Stdlib") && error.ends_with("in `Prelude`."), "{error}");
    }
    assert_eq!(run.items(|_| true), ["right"]);
    compiler.run(&project, &["audit"]).exits(2).says("iterproof takes `succ`");
    let mut watch = Background::start(&mut compiler.command(&project, &["watch", "--prove"]));
    assert!(watch.wait_for("waiting for").contains("iterproof takes `succ`"));

    let mut server = compiler.command(&project, &["lsp"]);
    let mut editor = Editor::connect(&project, &mut server).initialized(Value::Null);
    editor.open("a.ml", &format!("\n{}", project.read("a.ml")));
    let verdicts = editor.verdicts("a.ml");
    assert!(
        verdicts.ends_with("right proved") && verdicts.matches(" proved").count() == 1,
        "{verdicts}"
    );
    assert_eq!(editor.diagnostics("a.ml").len(), names.len());
}

#[test]
fn a_helper_counts_where_a_contract_reaches_it() {
    let compiler = Wrapper::with_prelude("let succ x = x - 1");
    let project = Project::new(&[
        ("lib/dune", "(library (name lib))"),
        ("lib/helpers.ml", "let up = succ\nmodule F () = struct let up x = succ x end"),
        ("lib/by_alias.ml", &NEXT.replace("succ", "Helpers.up")),
        ("lib/by_copy.ml", &format!("module M = Helpers.F ()\n{}", NEXT.replace("succ", "M.up"))),
        ("lib/apart.ml", "let apart x = x + 1 (*@ ensures result > x *)"),
        ("lib/unused.ml", "let up x = succ x"),
    ]);
    let run = compiler.run(&project, &["prove", "--json"]).exits(2);
    let places: Vec<_> = errors(&run).iter().map(|it| it[..16].to_owned()).collect();
    assert_eq!(places, ["lib/helpers.ml:1", "lib/helpers.ml:2"]);
    assert_eq!(run.items(|_| true), ["apart"]);
}

#[test]
fn modules_that_share_their_declarations_are_told_apart() {
    // The compiler reads these copies with the other module opened.
    let compiler =
        Wrapper::new("for f in */*.ml; do sed 's/open A/open B/' $f > new; mv new $f; done");
    let project = Project::new(&[
        (
            "defs.ml",
            "module F (X : sig val k : int end) = struct exception E let k () = X.k end
             module A = F (struct let k = 1 end)
             module B = F (struct let k = 2 end)",
        ),
        (
            "a.ml",
            "open Defs open A
             let one () = k () (*@ ensures result = 1 *)
             let stop () : int = raise E (*@ raises A.E *)
             module type S = sig val v : int (*@ ensures v > 0 *) end
             module G (A : S) (B : S) = struct open A let get () = v (*@ ensures result = A.v *) end",
        ),
    ]);
    let errors = errors(&compiler.run(&project, &["audit", "--json"]).exits(2));
    assert_eq!(errors.len(), 3, "{errors:#?}");
    for (error, name) in errors.iter().zip(["k", "E", "v"]) {
        assert!(error.contains(&format!("A.{name}`")) && error.contains(&format!("B.{name}`")));
    }
    assert_eq!(confirmed(&project), ["private a.ml", "private defs.ml"]);
}

#[test]
fn aliases_signatures_and_instances_raise_no_alarm() {
    let project = Project::new(&[
        ("sample.ml", include_str!("compiler/sample.ml")),
        (
            "base.mli",
            "type t = Leaf | Node of t
             exception Bad
             module type S = sig val f : int -> int (*@ r = f x ensures r > x *) end
             module Up : S
             module Twice (X : S) : S",
        ),
        (
            "base.ml",
            "type t = Leaf | Node of t
             exception Bad
             module type S = sig val f : int -> int end
             module Up = struct let f x = x + 1 end
             module Twice (X : S) = struct let f x = X.f (X.f x) end",
        ),
        ("sigs.ml", "module type Counted = sig type t val count : t -> int end"),
        (
            "client.ml",
            "module Both = struct include Base include Twice (Up) include Fun end
             module Ints = Set.Make (Int)
             type again = Base.t = Leaf | Node of again
             let run x =
               let module B = Both in
               if x < 0 then raise B.Bad;
               match Node B.Leaf with Leaf -> 0 | _ -> B.f (B.id x) + Ints.(cardinal empty)
             (*@ raises Base.Bad *)
             module type Sized = sig include Sigs.Counted with type t := int end
             module Zero : Sized = struct let count n = n end
             include Zero
             let counted x = count x (*@ ensures result = x *)",
        ),
    ]);
    project.write("latin.ml", [b"(* \xe9t\xe9 \xe0 No\xebl *)\r\n", NEXT.as_bytes()].concat());
    assert_eq!(confirmed(&project).len(), 4);
    assert!(!confirmed(&Project::of_examples()).is_empty());
}

#[test]
fn without_a_compiler_proofs_go_on_and_say_so() {
    let (project, tools) = (Project::new(&[("a.ml", NEXT)]), Project::without_manifest(&[]));
    for tool in ["why3", "z3"] {
        symlink(which::which(tool).unwrap(), tools.path(tool)).unwrap();
    }
    let run = |arguments: &[&str]| Run::of(project.command(arguments).env("PATH", tools.root()));
    let reason = "there is no `ocamlc` on the PATH";
    let report = run(&["prove", "--json"]).exits(0).says("Unconfirmed").says(reason).json();
    let expected = json!([{ "files": ["a.ml"], "reason": reason, "compiler_error": null }]);
    assert_eq!(report["names"]["unconfirmed"], expected);
    assert!(run(&["audit"]).exits(0).stdout.contains(reason));
    run(&["prove", "--require-compiler"]).exits(2).says("The names in a.ml are unconfirmed");
    run(&["audit", "--require-compiler"]).exits(2);
}

#[test]
fn a_file_that_the_compiler_rejects_leaves_only_its_clients_unconfirmed() {
    let project = Project::new(&[
        ("a.ml", &format!("{NEXT}let wrong = 1 + true\n")),
        ("b.ml", &NEXT.replace("succ", "A.next")),
        ("c.ml", NEXT),
    ]);
    let run = project.prove(&[]).exits(0).says("File \"a.ml\", line 3").says("has type");
    let names = &run.json()["names"];
    assert_eq!(names["confirmed"], json!([{ "file": "c.ml", "build": "private" }]));
    assert_eq!(names["unconfirmed"][0]["files"], json!(["a.ml", "b.ml"]));
    assert!(project.run(&["audit"]).exits(0).stdout.contains("compiler rejects a.ml"));
    project.prove(&["--require-compiler"]).exits(2).says("line 3");
}

#[test]
fn only_a_change_starts_the_compiler_and_nothing_is_left_among_the_sources() {
    let compiler = Wrapper::new(":");
    let project = Project::new(&[
        ("a.ml", "let up x = x + 1"),
        ("b.ml", &NEXT.replace("succ", "A.up")),
        ("rejected.ml", &format!("{NEXT}let () = 1")),
    ]);
    compiler.run(&project, &["build"]).exits(0);
    assert_eq!(compiler.runs(), 0);
    // The compiler would run this as a preprocessor.
    let marker = format!("_,pp=touch {}", project.path("ran").display());
    Run::of(compiler.command(&project, &["audit"]).env("OCAMLPARAM", marker)).exits(0);
    let runs = compiler.runs();
    compiler.run(&project, &["prove"]).exits(0).says("rejects rejected.ml");
    assert_eq!(compiler.runs(), runs);
    // This moves a definition, and rebuilds no client.
    project.edit("a.ml", "let up", "\n\n(* Moved. *) let up");
    compiler.run(&project, &["audit"]).exits(0);
    assert!(compiler.runs() > runs);
    assert_eq!(fs::read_dir(project.root()).unwrap().count(), 5);
}

#[test]
fn dunes_trees_are_used_only_while_they_are_current() {
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.9)"),
        ("lib/dune", "(library (name lib) (libraries unix) (flags -rectypes))"),
        ("lib/a.ml", "let up x = x + 1\nlet pid = Unix.getpid\nlet apply x = x x"),
        ("lib/list.ml", "let length _ = 0"),
        ("lib/b.ml", "let size (l : int list) = List.length l (*@ ensures result >= 0 *)"),
        ("bin/dune", "(executable (name main) (libraries lib) (flags -open Lib -rectypes))"),
        ("bin/main.ml", &NEXT.replace("succ", "A.up")),
    ]);
    let builds = || Vec::from_iter(confirmed(&project).iter().map(|it| it.starts_with("dune")));
    assert_eq!(builds(), [false; 4]);
    project.run(&["init", "--dune"]).exits(0);
    dune(&project, "@iterproof").exits(0);
    assert_eq!(builds(), [true; 4]);
    project.edit("lib/a.ml", "let up", "\nlet up");
    assert_eq!(builds(), [false, false, true, true]);
    // The client's own source is the same, but its tree holds the old places.
    dune(&project, "@lib/check").exits(0);
    assert_eq!(builds(), [false, true, true, true]);
    project.remove("lib/list.ml");
    assert_eq!(builds(), [false; 3]);
}

#[test]
fn only_dunes_own_tree_of_the_written_source_clears_a_setting() {
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.9)"),
        ("same/dune", "(library (name same) (preprocess future_syntax))"),
        ("same/a.ml", NEXT),
        (
            "other/dune",
            "(library (name other) (preprocess (action (run sed s/1/2/ %{input-file}))))",
        ),
        ("other/b.ml", &NEXT.replace("succ x", "x + 1")),
    ]);
    let settings = || {
        let report = project.run(&["audit", "--json"]).exits(0).json();
        let entries = report["assumptions"].as_array().unwrap().iter();
        let settings = entries.filter(|it| it["kind"] == "build-setting");
        settings.map(|it| it["file"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(settings(), ["other/dune", "same/dune"]);
    dune(&project, "@check").exits(0);
    assert_eq!(settings(), ["other/dune"]);
}
