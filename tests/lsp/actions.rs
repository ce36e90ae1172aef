//! Code actions.

use crate::*;

/// Applies the only action at a place, in a file of ASCII, and gives its title.
#[track_caller]
fn apply(editor: &mut Editor, place: &str) -> Value {
    let actions = ask(editor, "codeAction", "a.ml", place);
    let [action] = &actions.as_array().unwrap()[..] else { panic!("{place}: {actions}") };
    let edit = &action["edit"]["changes"][editor.uri("a.ml")][0];
    let [line, column] =
        ["line", "character"].map(|it| edit["range"]["start"][it].as_u64().unwrap() as usize);
    let mut text = editor.text("a.ml").to_owned();
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    text.insert_str(start + column, edit["newText"].as_str().unwrap());
    editor.change("a.ml", &text);
    action["title"].clone()
}

#[test]
fn inferred_clauses_are_written_where_they_prove() {
    let source = "\
let size l = List.fold_left (fun n _ -> n + 1) 0 l
(*@ ensures result = length l *)

let count n =
  let i = ref 0 in
  while !i < n do incr i done;
  !i
(*@ requires n >= 0
    ensures result = n *)

let backwards l =
  let rec go r = function [] -> r | x :: rest -> go (x :: r) rest in
  go [] l
(*@ ensures length result = length l *)
";
    let proved = "size proved, count proved, backwards proved";
    let (_project, mut editor) = editing(&[("a.ml", &source.replace('\n', "\r\n"))]);
    assert_eq!(editor.verdicts("a.ml"), proved);
    for place in ["rec §go", "§while", "§List.fold_left"] {
        assert_says(&apply(&mut editor, place), "inferred");
        assert_eq!(editor.verdicts("a.ml"), proved, "{}", editor.text("a.ml"));
        assert_eq!(ask(&mut editor, "codeAction", "a.ml", place), json!([]));
    }
    assert!(!editor.text("a.ml").replace("\r\n", "").contains('\n'));
}

#[test]
fn inferred_clauses_join_a_written_specification_under_its_names() {
    let source = "\
let count l =
  let rec go acc l = match l with [] -> acc | _ :: rest -> go (acc + 1) rest
  (*@ n = go before left
      variant left *) in
  go 0 l
(*@ ensures result = length l *)

let up n = let i = ref 0 in while !i < n do (*@ invariant !i >= 0 *) incr i done; !i
(*@ ensures result >= 0 *)
";
    let (_project, mut editor) = editing(&[("a.ml", source)]);
    editor.verdicts("a.ml");
    for place in ["rec §go", "§while"] {
        assert_says(&apply(&mut editor, place), "inferred");
        assert_eq!(editor.verdicts("a.ml"), "count proved, up proved", "{}", editor.text("a.ml"));
    }
    assert_says(&editor.text("a.ml").into(), "ensures n = before + length left *)");
}

#[test]
fn where_nothing_is_inferred_there_is_a_clause_to_fill_in() {
    let source = "\
let f (l : int list) = List.fold_left (fun a x -> a * x) 1 l
(*@ r = f l *)
let g () = for _ = 1 to 3 do () done
(*@ g () *)
let h (l : int list) = List.fold_right (fun x a -> a * x) l 1 (*@ folds ~collection:l *)
(*@ r = h l *)
";
    let (_project, mut editor) = editing(&[("a.ml", source)]);
    for (place, expected) in [
        ("§List", "1 l (*@ folds ~inv:(fun acc visited -> ...) *)\n"),
        ("§List.fold_right", "(*@ folds ~inv:(fun acc visited -> ...) ~collection:l *)"),
        ("§for", "do (*@ invariant ... *) () done"),
    ] {
        editor.change("a.ml", source);
        editor.verdicts("a.ml");
        assert_says(&apply(&mut editor, place), "to fill in");
        assert_says(&editor.text("a.ml").into(), expected);
    }
}
