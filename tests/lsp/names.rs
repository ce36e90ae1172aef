//! Hover, definition, completion and highlighting. None of them needs a prover.

use crate::*;

const LIBRARY: &str = "\
(*@ predicate small (n : int) = n < 10 *)

type box = { mutable size : int; label : bool }

let grow b = b.size <- b.size + 1
(*@ grow b
    modifies b.size
    ensures b.size > old b.size *)
";

const MAIN: &str = "\
(* é😀 *) (*@ function double (n : int) : int = n + n *)

let total (b : Lib.box) (items : int list) =
  let step a = a + 1
  (*@ c = step a ensures c > a *) in
  Lib.grow b;
  List.fold_left (fun sum _ -> step sum) 0 items
  (*@ folds ~inv:(fun acc seen -> acc >= length seen) *)
(*@ r = total b items
    modifies b.size
    ensures forall k. mem k items -> Lib.small k -> double r >= b.size *)
";

fn start() -> (Project, Editor) {
    let project = Project::new(&[("main.ml", ""), ("lib.ml", LIBRARY)]);
    let mut command = project.command(&["lsp"]);
    let mut editor = Editor::connect(&project, command.env("PATH", "")).initialized(json!({}));
    editor.open("main.ml", MAIN);
    (project, editor)
}

#[test]
fn hover_gives_types_in_specifications_and_contracts_on_calls() {
    let (_project, mut editor) = start();
    for (place, expected) in [
        ("mem §k", "k : int"),
        ("forall §k", "k : int"),
        ("k §items", "items : int list"),
        ("length §seen", "seen : int seq"),
        ("§double r", "double : int -> int\n(*@ function double (n : int) : int = n + n *)"),
        ("Lib.§small", "n < 10"),
        ("n + §n", "n : int"),
        (">= b.§size", "size (* of box *)"),
        ("Lib.§grow", "ensures b.size > old b.size"),
        ("-> §step sum", "ensures c > a"),
        ("List.§fold_left", "~permitted"),
        ("List.§fold_left", "~complete"),
    ] {
        assert_says(&ask(&mut editor, "hover", "main.ml", place)["contents"]["value"], expected);
    }
    editor.open("lib.ml", &LIBRARY.replace("> old", ">= old"));
    assert_says(&ask(&mut editor, "hover", "main.ml", "Lib.§grow")["contents"]["value"], ">= old");
}

#[test]
fn plain_code_is_left_to_ocaml_lsp() {
    let (_project, mut editor) = start();
    for place in ["0 §items", "a §+ 1", "Lib.§box", "(* §é", "fun §sum"] {
        for method in ["hover", "definition", "completion"] {
            assert_eq!(ask(&mut editor, method, "main.ml", place), Value::Null, "{method} {place}");
        }
    }
    assert_eq!(ask(&mut editor, "definition", "main.ml", "Lib.§grow"), Value::Null);
}

#[test]
fn names_in_specifications_lead_to_their_definitions() {
    let (_project, mut editor) = start();
    for (place, file, text, definition) in [
        ("mem §k", "main.ml", MAIN, "forall §k"),
        ("double §r", "main.ml", MAIN, "§r = total"),
        ("§double r", "main.ml", MAIN, "function §double"),
        ("n + §n", "main.ml", MAIN, "(§n : int)"),
        ("length §seen", "main.ml", MAIN, "acc §seen"),
        ("Lib.§small", "lib.ml", LIBRARY, "predicate §small"),
        (">= b.§size", "lib.ml", LIBRARY, "mutable §size"),
    ] {
        let found = ask(&mut editor, "definition", "main.ml", place);
        assert_eq!(found["uri"], editor.uri(file), "{place}");
        assert_eq!(found["range"]["start"], position(text, definition), "{place}");
    }
}

#[test]
fn completion_offers_what_a_half_written_term_can_name() {
    let (_project, mut editor) = start();
    for (written, offered, withheld) in [
        ("§", &["r", "k", "items", "double", "length", "Lib", "forall"][..], &["seen", "size"][..]),
        ("(1 + dou§", &["double", "k"], &["total"]),
        ("Lib.§", &["small"], &["grow", "double", "forall"]),
        ("b.§", &["size"], &["double"]),
    ] {
        let marked = format!("Lib.small k -> {written} *)");
        let head = MAIN.split("Lib.small k").next().unwrap();
        editor.change("main.ml", &format!("{head}{}", marked.replace('§', "")));
        let items = ask(&mut editor, "completion", "main.ml", &marked);
        let offers = |name: &&str| items.as_array().unwrap().iter().any(|it| it["label"] == *name);
        assert!(offered.iter().all(offers) && !withheld.iter().any(offers), "{written}: {items}");
    }
    assert_eq!(ask(&mut editor, "completion", "main.ml", "~§inv")[0]["label"], "inv");
}

#[test]
fn only_specifications_are_highlighted() {
    let project = Project::new(&[]);
    let mut editor = Editor::connect(&project, &mut project.command(&["lsp"]));
    let capabilities = &editor.request("initialize", json!({}))["result"]["capabilities"];
    let legend = &capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    editor.open("a.ml", "let f x = 1 (* é *) (*@ pure\r\n ensures M.p x.a 2 *) [@@gospel \"old\"]");
    let params = json!({ "textDocument": { "uri": editor.uri("a.ml") } });
    let data = editor.request("textDocument/semanticTokens/full", params)["result"]["data"].clone();
    let numbers: Vec<usize> = serde_json::from_value(data).unwrap();
    let show =
        |it: &[usize]| format!("{}+{}:{} {}", it[0], it[1], it[2], legend[it[3]].as_str().unwrap());
    assert_eq!(
        numbers.chunks(5).map(show).collect::<Vec<_>>().join(", "),
        "0+24:4 keyword, 1+1:7 keyword, 0+8:1 namespace, 0+1:1 operator, 0+1:1 variable, \
         0+2:1 variable, 0+1:1 operator, 0+1:1 property, 0+2:1 number, 0+16:3 keyword"
    );
}
