//! Which construct each specification belongs to.

use super::{check, errors, printed, read};
use crate::syntax::ast::ItemKind;

#[test]
fn specifications_follow_their_owner() {
    let table = [
        ("let f = a (** doc *) (*@ pure *) (* x *) (*@ ensures p *)", "let f = a {ensures p pure}"),
        ("let f = a [@@inline];; (*@ pure *)", "let f = a {pure}"),
        (
            "let rec f = a (*@ pure *) and g = b (*@ trusted *)",
            "let rec f = a {pure} and g = b {trusted}",
        ),
        (
            "let f = let g = function _ -> a; (*@ pure *) in g (*@ diverges *)",
            "let f = (let g = (function _ -> a) {pure} in g) {diverges}",
        ),
        ("let f = a (*@ pure axiom x : p *)", "let f = a {pure} ;; axiom x: p"),
        ("let f = g (fun (*@ pure *) x -> x)", "let f = (g (fun x -> x {pure}))"),
        ("let f = g (fun x -> x (*@ pure *))", "let f = (g (fun x -> x {pure}))"),
        (
            "let f = while a do (*@ variant n *) (*@ invariant p *) b done",
            "let f = (while a do {invariant p variant n} b)",
        ),
        ("type a (*@ ephemeral *) and b", "type a {ephemeral} and b"),
        (
            "module M = struct (*@ open A *) end (*@ open B *)",
            "module M = struct logic open A end ;; logic open B",
        ),
        (r#"let f = a [@@gospel "ensures p /\\ q \\/ r"]"#, "let f = a {ensures ((p And q) Or r)}"),
        ("[@@@gospel {| function f : t |} [@@gospel {| coercion |}]]", "function f : t coercion"),
        (
            r#"module type T = S with type t = u [@gospel "with predicate le = E.le"]"#,
            "module type T = (S with type t = u and function le = E.le)",
        ),
        (
            r#"(*@@@@*) (*@*) (* (*@ a *) "*)" *) let f = "(*@ b *)", '"', {|(*@|}"#,
            r#"let f = ("(*@ b *)", '\"', "(*@")"#,
        ),
    ];
    check(&table, printed);
}

#[test]
fn an_iteration_clause_belongs_to_the_outermost_call_before_it() {
    let table = [
        ("f g x (*@ iters ~inv:p *) (*@ r = h *)", "[(f g x) iters ~inv:p] {r = h;}"),
        ("f x (*@ iters *); y", "([(f x) iters]; y)"),
        ("f x; (*@ iters *) y", "([(f x) iters]; y)"),
        ("a + begin (f x) end (*@ folds *)", "(+ a [(f x) folds])"),
        ("r := Some (f x) (*@ maps *)", "(:= r Some<[(f x) maps]>)"),
        ("f (g x) (*@ folds *)", "[(f (g x)) folds]"),
        ("f (g x (*@ maps *)) (*@ folds *)", "[(f [(g x) maps]) folds]"),
        ("l |> f a (*@ maps *) |> g b (*@ iters *)", "[(|> [(|> l (f a)) maps] (g b)) iters]"),
        ("f a @@ g x (*@ iters *)", "[(@@ (f a) (g x)) iters]"),
        ("ignore @@ f a x (*@ maps *)", "(@@ ignore [(f a x) maps])"),
        ("f x (*@ iters ~inv:p *) (*@ ~collection:x *)", "[(f x) iters ~inv:p ~collection:x]"),
        ("f x (*@ iters ~complete:p *)", "(f x) {iters ~complete:p}"),
        ("f x (*@ iters g *)", "(f x) {iters g;}"),
    ];
    check(&table, |text| printed(&format!("let h = {text}")).replacen("let h = ", "", 1));
}

#[test]
fn no_specification_is_dropped() {
    let table = [
        ("(*@ pure *) let f = 1", "pure => This specification is attached to nothing."),
        ("let f = (a, (*@ pure *) b)", "pure => This specification is attached to nothing."),
        ("exception E (*@ pure *)", "pure => This specification is attached to nothing."),
        ("let f = g [@gospel {|pure|}] x", "pure => This specification is attached to nothing."),
        ("let f = a (*@ iters *)", "iters => This `iters` clause does not follow a call."),
        (
            "let f = g a (*@ iters *) (*@ maps *)",
            "maps => This `maps` clause does not follow a call.",
        ),
        (
            "let f = while a do b (*@ invariant p *) done (*@ invariant q *)",
            "invariant p => This invariant belongs to no loop and no type. // \
             invariant q => This invariant belongs to no loop and no type.",
        ),
        (
            "let f = let a = 1 (*@ axiom x : p *) in a",
            "axiom x : p => This declaration is not between two items of a module.",
        ),
        (
            "let f = a [@@gospel 1]",
            "[@@gospel 1] => This `gospel` attribute does not hold one plain string.",
        ),
        ("let f = a (*@ pure", "(* => This comment is never closed."),
        ("let f = \"a (*@ pure *)", "\" => This string is never closed."),
        (
            "let f = lazy (g x (*@ iters *))",
            "lazy (g x (*@ iters *)) => iterproof cannot model lazy values.",
        ),
        (
            "type t = A : t (*@ ephemeral *)",
            "type t = A : t => iterproof cannot model GADT constructors.",
        ),
        (
            "type a (*@ ephemeral *) and t = ..",
            "type a (*@ ephemeral *) and t = .. => iterproof cannot model extensible types.",
        ),
        ("let f x = x + ) 1 (*@ pure *)", ") => iterproof cannot read this OCaml code."),
        ("let[@logic] f x = x + ) 1", ") => iterproof cannot read this OCaml code."),
        ("class c = object end (*@ axiom a : p *)", ""),
    ];
    check(&table, errors);
}

#[test]
fn items_know_whether_they_are_annotated() {
    let table = [
        ("let a = 1 [@@inline] (* x *)", "false: false"),
        ("let a = 1 (*@ open M *) let b = 1 (*@ pure *)", "true: false true true"),
        (
            "let a = 1 let[@logic] b = 1 val c : t [@@trusted] let d = 1",
            "true: false true true false",
        ),
        ("module M = struct let a = f x (*@ iters *) end module N = M", "true: true false"),
    ];
    check(&table, |text| {
        let file = read(text);
        let flags: Vec<String> = file.items.iter().map(|item| item.annotated.to_string()).collect();
        format!("{}: {}", file.annotated, flags.join(" "))
    });
}

#[test]
fn a_contract_is_not_inside_its_binding() {
    let table = [("let a = f x (*@ pure *)", "false"), ("let a = f x (*@ iters *)", "true")];
    check(&table, |text| match &read(text).items[0].kind {
        ItemKind::Let { bindings, .. } => bindings[0].annotated_inside.to_string(),
        _ => String::new(),
    });
}
