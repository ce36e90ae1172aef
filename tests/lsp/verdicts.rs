//! Statuses and diagnostics, on text that is not saved.

use crate::*;

const CLIENT: &str = "let twice x = A.next (A.next x)\n(*@ r = twice x\n    ensures r > x + 1 *)\n";

#[test]
fn a_false_contract_is_refuted_then_mended_and_the_saved_file_stays_false() {
    let saved = NEXT.replace("+ 1", "- 1");
    let (project, mut editor) = editing(&[("a.ml", &saved)]);
    assert_eq!(editor.verdicts("a.ml"), "next refuted");
    let [diagnostic] = &editor.diagnostics("a.ml")[..] else { panic!() };
    assert_says(&diagnostic["message"], "`next 0` returns -1");
    assert_eq!(diagnostic["range"]["start"], position(&saved, "§r > x"));
    assert_eq!(diagnostic["code"], "refuted");

    editor.edit("a.ml", "- 1", "+ 1");
    assert_eq!(editor.verdicts("a.ml"), "next proved");
    assert_eq!(editor.diagnostics("a.ml"), [] as [Value; 0]);
    assert_eq!(project.read("a.ml"), saved);
    assert_eq!(project.prove(&["--timeout", "0.3"]).exits(1).unproved(), ["next"]);

    // Neither does that run's output pass for the editor's.
    editor.edit("a.ml", "let", "\nlet");
    assert_eq!(editor.verdicts("a.ml"), "next proved");
    assert!(editor.quit().success());
    project.write("a.ml", format!("\n{NEXT}"));
    assert!(project.prove(&[]).exits(0).goals().iter().all(|goal| goal["cached"] == true));
}

#[test]
fn an_edit_withdraws_at_once_what_rests_on_it_and_nothing_else() {
    let (project, mut editor) = editing(&[("b.ml", CLIENT), ("a.ml", NEXT), ("c.ml", NEXT)]);
    ["a.ml", "c.ml"].into_iter().for_each(|file| editor.open(file, NEXT));
    let all = ["a.ml", "b.ml", "c.ml"];
    assert_eq!(all.map(|it| editor.verdicts(it)), ["next proved", "twice proved", "next proved"]);

    // While no build can start, only the edit itself can change a status.
    let lock = std::fs::File::open(project.path("_why/.iterproof/lock")).unwrap();
    lock.lock().unwrap();
    editor.change("a.ml", &format!("\n\n{}", NEXT.replace("r > x", "r >= x")));
    editor.catch_up();
    assert_eq!(all.map(|it| editor.statuses(it)), ["next working", "twice working", "next proved"]);
    drop(lock);
    assert_eq!(all.map(|it| editor.verdicts(it)), ["next proved", "twice unproved", "next proved"]);
    assert_eq!(editor.items("a.ml")[0]["range"]["start"], json!({ "line": 2, "character": 4 }));
    assert_says(&editor.diagnostics("b.ml")[0]["message"], "too weak");

    editor.close("a.ml");
    assert_eq!(editor.verdicts("b.ml"), "twice proved");
    project.edit("a.ml", "r > x", "r > y");
    editor.wait_until(|editor| !editor.diagnostics("a.ml").is_empty());
    assert_eq!(editor.verdicts("b.ml"), "twice unproved");
}

#[test]
fn an_error_takes_the_place_of_the_verdicts_until_it_is_fixed() {
    let (project, mut editor) = editing(&[("a.ml", NEXT)]);
    assert_eq!(editor.verdicts("a.ml"), "next proved");
    for (old, new, error) in [("r > x", "r > true", "type"), ("*)", "", "never closed")] {
        editor.change("a.ml", &NEXT.replace(old, new));
        assert_eq!(editor.verdicts("a.ml"), "next unproved");
        assert_says(&editor.diagnostics("a.ml")[0]["message"], error);
    }
    editor.change("a.ml", NEXT);
    assert_eq!(editor.verdicts("a.ml"), "next proved");

    project.write("iterproof.toml", "[build]\nintegers = 3\n");
    editor.wait_until(|editor| !editor.diagnostics("iterproof.toml").is_empty());
    assert_eq!(editor.verdicts("a.ml"), "next unproved");
    project.write("iterproof.toml", "[build]\nintegers = \"int63\"\n");
    editor.wait_until(|editor| editor.statuses("a.ml") == "next refuted");
    assert_says(&editor.diagnostics("a.ml")[0]["message"], "overflows");
}

#[test]
fn a_false_precondition_points_to_its_clause_in_another_file() {
    let callee = "let half x = x / 2\n(*@ r = half x\n    requires x > 0 *)\n";
    let caller = "let f () = A.half 0\n(*@ r = f () *)\n";
    let (_project, mut editor) = editing(&[("b.ml", caller), ("a.ml", callee)]);
    assert_eq!(editor.verdicts("b.ml"), "f refuted");
    let related = &editor.diagnostics("b.ml")[0]["relatedInformation"][0]["location"];
    assert_eq!(related["uri"], editor.uri("a.ml"));
    assert_eq!(related["range"]["start"], position(callee, "§x > 0"));
}

#[test]
fn an_unsaved_interface_binds_its_implementation() {
    let interface = "val next : int -> int\n(*@ r = next x\n    ensures r > x *)\n";
    let (project, mut editor) = editing(&[("a.ml", "let next x = x + 1\n")]);
    assert_eq!(editor.verdicts("a.ml"), "");
    editor.open("a.mli", interface);
    assert_eq!(editor.verdicts("a.ml"), "next proved");
    editor.edit("a.mli", "r > x", "r < x");
    assert_eq!(editor.verdicts("a.ml"), "next refuted");
    assert!(!project.exists("a.mli"));
}

#[test]
fn the_compiler_confirms_the_unsaved_text_and_not_what_dune_built() {
    let dune = [("dune-project", "(lang dune 2.0)"), ("dune", "(library (name l))")];
    let (project, mut editor) = editing(&[("b.ml", CLIENT), ("a.ml", NEXT), dune[0], dune[1]]);
    let mut dune = std::process::Command::new("dune");
    support::Run::of(dune.args(["build", "--root", ".", "@check"]).current_dir(project.root()))
        .exits(0);
    for version in 0..2 {
        editor.edit("b.ml", "let", &format!("(* {version} *)\nlet"));
        assert_eq!(editor.verdicts("b.ml"), "twice proved");
        assert_eq!(editor.diagnostics("b.ml"), [] as [Value; 0]);
    }
    editor.change("b.ml", &format!("{CLIENT}let ill_typed = 1 + true\n"));
    editor.verdicts("b.ml");
    assert_says(&editor.diagnostics("b.ml")[0]["message"], "OCaml's compiler rejects b.ml");
}

#[test]
fn the_compiler_sees_each_new_version_of_a_dependency() {
    let (client, library) = (format!("{CLIENT}let more = A.k + 1\n"), format!("{NEXT}let k = 1\n"));
    let (_project, mut editor) = editing(&[("b.ml", &client), ("a.ml", &library)]);
    editor.open("a.ml", &library);
    for (old, new, rejections) in [("k = 1", "k = 2", 0), ("k = 2", "k = ()", 1), ("()", "3", 0)] {
        editor.edit("a.ml", old, new);
        assert_eq!(editor.verdicts("b.ml"), "twice proved");
        assert_eq!(editor.diagnostics("b.ml").len(), rejections, "{new}");
    }
}

#[test]
fn a_line_of_several_items_is_proved_only_if_they_all_are() {
    let text =
        "let f x = x + 1 (*@ ensures result > x *) let g x = x - 1 (*@ ensures result > x *)";
    let (_project, mut editor) = editing(&[("a.ml", text)]);
    assert_eq!(editor.verdicts("a.ml"), "f, g refuted");
    editor.edit("a.ml", "- 1", "+ 1");
    assert_eq!(editor.verdicts("a.ml"), "f, g proved");
}

#[test]
fn an_assumption_gets_no_status_from_the_goal_that_it_is_consistent() {
    let text = "type t = { x : int } (*@ invariant x > 0 *)\n\
        let make () = { x = 0 } (*@ r = make () trusted ensures r.x = 1 *)\n\
        external other : unit -> t = \"other\" (*@ r = other () ensures r.x = 1 *)\n";
    let manifest = ("iterproof.toml", "[prove]\nprovers = [\"z3\"]\ntimeout = 0.5\n");
    let (_project, mut editor) = editing(&[("a.ml", text), manifest]);
    assert_eq!(editor.verdicts("a.ml"), "t proved");
    editor.edit("a.ml", "r.x = 1", "r.x = 0");
    assert_eq!(editor.verdicts("a.ml"), "t proved");
    assert_eq!(editor.diagnostics("a.ml").len(), 1);
}

#[test]
fn a_linked_file_is_read_from_the_buffer_of_its_target() {
    let (project, mut editor) = editing(&[(".shared/a.ml", NEXT), ("b.ml", CLIENT)]);
    std::os::unix::fs::symlink(".shared/a.ml", project.path("a.ml")).unwrap();
    editor.open("b.ml", CLIENT);
    assert_eq!(editor.verdicts("b.ml"), "twice proved");
    editor.edit(".shared/a.ml", "r > x", "r > y");
    assert_eq!(editor.verdicts("b.ml"), "twice unproved");
    editor.open("a.ml", NEXT);
    assert_eq!(editor.verdicts("b.ml"), "twice unproved");
    assert_says(&editor.diagnostics("b.ml")[0]["message"], "open twice");
    editor.close(".shared/a.ml");
    assert_eq!(editor.verdicts("b.ml"), "twice proved");
}

#[test]
fn a_file_in_no_project_is_proved_and_nothing_is_left_beside_it() {
    let project = Project::without_manifest(&[("é x/a.ml", "")]);
    let mut editor = Editor::start(&project);
    editor.open("é x/a.ml", NEXT);
    assert_eq!(editor.verdicts("é x/a.ml"), "next proved");
    assert_eq!(std::fs::read_dir(project.path("é x")).unwrap().count(), 1);
}

#[test]
fn a_file_that_the_manifest_leaves_out_gets_no_verdict() {
    let manifest = ("iterproof.toml", "[project]\nexclude = [\"a.ml\"]\n");
    let (_project, mut editor) = editing(&[("a.ml", NEXT), manifest]);
    assert_eq!(editor.verdicts("a.ml"), "");
    assert_says(&editor.diagnostics("a.ml")[0]["message"], "leaves this file out");
}

#[test]
fn a_string_is_as_long_as_it_will_be_when_saved() {
    let text = "let size () = String.length \"é\"\n(*@ r = size ()\n    ensures r = 1 *)\n";
    let project = Project::new(&[("wide.ml", text)]);
    project.write("latin.ml", text.chars().map(|it| it as u8).collect::<Vec<_>>());
    let mut editor = Editor::start(&project);
    ["wide.ml", "latin.ml"].into_iter().for_each(|file| editor.open(file, &format!("\n{text}")));
    assert_eq!(editor.verdicts("wide.ml"), "size refuted");
    assert_eq!(editor.verdicts("latin.ml"), "size proved");
    project.write("latin.ml", format!("\n{text}"));
    editor.wait_until(|editor| editor.statuses("latin.ml") == "size refuted");
}

#[test]
fn positions_count_in_the_encoding_that_was_agreed() {
    let line = "(* é😀 *) let f x = x (*@ ensures oops *)";
    let before = &line[..line.find("oops").unwrap()];
    let project = Project::new(&[("a.ml", "")]);
    let widths: [fn(&str) -> usize; 3] =
        [str::len, |it| it.encode_utf16().count(), |it| it.chars().count()];
    for (name, width) in ["utf-8", "utf-16", "utf-32"].into_iter().zip(widths) {
        let capabilities = json!({ "general": { "positionEncodings": ["utf-7", name] } });
        let mut editor =
            Editor::connect(&project, &mut project.command(&["lsp"])).initialized(capabilities);
        for (start, line_number, margin) in [("\r\n\r\n", 2, 0), ("\u{feff}", 0, width("\u{feff}"))]
        {
            editor.open("a.ml", &format!("{start}{line}\r\n"));
            editor.verdicts("a.ml");
            let at = |column: usize| json!({ "line": line_number, "character": margin + width(before) + column });
            assert_eq!(
                editor.diagnostics("a.ml")[0]["range"],
                json!({ "start": at(0), "end": at(4) })
            );
            editor.close("a.ml");
        }
    }
}
