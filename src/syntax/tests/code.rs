//! OCaml code.

use super::{check, print, printed, read};
use crate::source::SourceId;
use crate::syntax::{FileKind, Text, parse};

fn expression(text: &str) -> String {
    printed(&format!("let _ = {text}")).replacen("let _ = ", "", 1)
}

#[test]
fn operators_group_as_in_ocaml() {
    let table = [
        ("-7 / 2", "(/ -7 2)"),
        ("- x mod 2", "(mod (~- x) 2)"),
        ("- f x ** 2", "(** (~- (f x)) 2)"),
        ("-(-7)", "7"),
        ("-. 1.5 +. -. x", "(+. -1.5 (~-. x))"),
        ("f -1", "(- f 1)"),
        ("a - 1 - b", "(- (- a 1) b)"),
        ("!r.f", "(! r).f"),
        ("if a then b; c", "((if a then b); c)"),
        ("if a then x := 1 else y := 2", "(if a then (:= x 1) else (:= y 2))"),
        ("a, b := c, d", "(:= (a, b) (c, d))"),
        ("x :: y @ z", "(@ ::<x, y> z)"),
        ("a & b or c && d", "(or (& a b) (&& c d))"),
        ("a = b = c", "(= (= a b) c)"),
        ("a lsl b lsl c land d", "(land (lsl a (lsl b c)) d)"),
        ("1 + r.f <- 2, 3", "(+ 1 (r.f <- (2, 3)))"),
        ("a, (b, c), d", "(a, (b, c), d)"),
        ("a + b [@x] * c", "(+ a <an attribute between an operand and its operator>)"),
    ];
    check(&table, expression);
}

#[test]
fn expressions() {
    let table = [
        ("C x, M.C (a, b), (::) (a, b)", "(C<x>, M.C<(a, b)>, ::<(a, b)>)"),
        ("[a; b;], [], [||], [|a|], (), begin end", "(::<a, ::<b, []>>, [], [||], [|a|], (), ())"),
        ("a.(i) <- s.[j]", "(Array.set a i (String.get s j))"),
        ("f ~a ~b:1 ?c ?d:x ~(e : t)", "(f ~a:a ~b:1 ?c:c ?d:x ~e:(e : t))"),
        ("{ r with M.a; b : t = 1 }", "{r with M.a = a; b = (1 : t)}"),
        ("M . N.( + ), ( * ), M.(x), (mod)", "(M.N.+, *, (let open M in x), mod)"),
        ("fun ~a ?(b : t = 1) ~c:(d, _) : u -> a", "(fun ~a:a ?b:(b : t)=1 ~c:(d, _) -> (a : u))"),
        ("let exception E of t in let open! M in x", "(let exception E t in (let open M in x))"),
        ("let module M = F (X) in x", "(let module M = F(X) in x)"),
        ("for _ = a downto b do done", "(for _ = a downto b do {} ())"),
        ("try x; with E when a -> .", "(try x with E when a -> (assert false))"),
        ("fun (type a) (x : a list) -> x", "(fun (x : list['a/1]) -> x)"),
        (
            "function 'z' .. 'a' | -1 | [x] as y -> 1 | { a; b = C _; _ } -> 2",
            "(function (((97..122 | -1) | ::<x, []>) as y) -> 1 | {a = a; b = C<_>} -> 2)",
        ),
    ];
    check(&table, expression);
}

#[test]
fn literals_have_the_values_that_ocaml_gives_them() {
    let table = [
        ("0x7fff_ffff_ffff_ffff, 0b11, 0o17, 0xe", "(-1, 3, 15, 14)"),
        ("4611686018427387904", "-4611686018427387904"),
        ("-4611686018427387904", "-4611686018427387904"),
        ("4611686018427387905", "<an integer outside the range of `int`>"),
        (r#"'\n', '\065', '\x41', '"', '\''"#, r#"('\n', 'A', 'A', '\"', '\'')"#),
        (r#""a\"\o101\u{e9}\q(*""#, r#""a\"A\xc3\xa9\\q(*""#),
        ("\"a\\\n   b\"", r#""ab""#),
        (r#"{id|\n"|}|id}, {||}"#, r#"("\\n\"|}", "")"#),
        (r#""\300""#, "<a string with an illegal escape>"),
    ];
    check(&table, expression);
}

#[test]
fn what_the_tree_cannot_say_is_named() {
    let table = [
        ("o#m", "<objects>"),
        ("`A", "<polymorphic variants>"),
        ("lazy x", "<lazy values>"),
        ("(module M : S)", "<first-class modules>"),
        ("let* x = y in x", "<binding operators such as `let*`>"),
        ("let x = a and* y = b in x", "<binding operators such as `let*`>"),
        ("1L", "<`int32`, `int64` and `nativeint` literals>"),
        ("let%lwt x = y in x", "<ppx extensions>"),
        ("match%e x with _ -> 1", "<ppx extensions>"),
        ("a ;%e b", "<ppx extensions>"),
        ("begin%e a end", "<ppx extensions>"),
        ("[%e x], {%sql|x|}", "(<ppx extensions>, <ppx extensions>)"),
        ("(x :> t)", "<coercions with `:>`>"),
        ("(x : t :> u)", "<coercions with `:>`>"),
        ("let x :> t = y in x", "(let x = <coercions with `:>`> in x)"),
        ("a.%(i) <- 1", "<user-defined indexing operators>"),
        ("a.{i}", "<bigarrays>"),
        ("function [|x|] -> x", "(function <array patterns> -> x)"),
        ("~a:1, 2", "(<labelled tuples>, 2)"),
        ("#(1, 2)", "<this extension of OCaml's syntax>"),
        ("let mutable x = 1 in x", "<this extension of OCaml's syntax>"),
        ("C a b", "<a constructor with curried arguments>"),
    ];
    check(&table, expression);
}

#[test]
fn items() {
    let table = [
        ("f x;; g y", "let _ = (f x) ;; let _ = (g y)"),
        ("# 1 \"a.mll\"\nlet ( +! ) a = a", "let +! a = a"),
        ("let f : 'a. 'a -> 'b = g", "let f : ('a/1 -> 'b) = g"),
        ("let f : type a. a t = (x : a)", "let f : t['a/1] = (x : 'a/1)"),
        (
            "let[@logic] rec f = 1 and[@ghost] g = 2 [@@trusted] [@@inline]",
            "let rec f = 1 @logic and g = 2 @ghost @trusted",
        ),
        (r#"external f : ?x:a -> b * c = "%id" "n""#, "val f : (?x:a -> (b * c)) = %id"),
        (r#"exception E of a * b [@@whyml "B.E"]"#, "exception E a b @whyml B.E"),
        (
            "type nonrec (+'a, _) t = 'a M.t = private A of (a * b) | B of { mutable x : _ }",
            "type nonrec t 'a '_ = M.t['a] = A (a * b) | B {mutable x : _}",
        ),
        ("type 'a l = [] | (::) of 'a * 'a l", "type l 'a = [] | :: 'a l['a]"),
        (
            "module F (X : S) () : T = G (X) ()",
            "module F = functor (X : S) -> functor (_ : sig  end) -> (G(X)(struct  end) : T)",
        ),
        (
            "module type T = S -> S with type 'a t := 'a u and module M = N",
            "module type T = functor (_ : S) -> (S with type t 'a := u['a] and module M = N)",
        ),
        ("open M.N include (M : S)", "open M.N ;; include (M : S)"),
    ];
    check(&table, printed);
}

#[test]
fn interfaces_have_their_own_grammar() {
    let text = Text::from("open M include S with type t = u module F (X : S) : T module A = B");
    let file = parse(SourceId::default(), &text, FileKind::Interface);
    assert_eq!(
        print::items(&file.items),
        "open M ;; include (S with type t = u) ;; module F : functor (X : S) -> T ;; module A = B"
    );
}

#[test]
fn a_refused_item_hides_the_names_that_it_binds() {
    let table = [
        ("type _ t = A : int t and u = { f : a }", "<GADT constructors: t A u f>"),
        ("type t += A | B", "<extensible types: A B>"),
        ("module rec A : S = X and B : S = Y", "<recursive modules: A B>"),
        ("module type S", "<abstract module types and their substitutions: S>"),
        ("class c = object end", "<classes: c>"),
        ("let [| a; { b; c = d } |] = x and f y = z", "<array patterns: a b d f>"),
        ("let f [| a |] = a", "let f <array patterns> = a"),
        ("let%test _ = true", "<ppx extensions:>"),
        ("let%other f = 1", "<ppx extensions: ?>"),
        ("[%%e]", "<ppx extensions: ?>"),
        ("let f x = x + ) 1\nlet g = 1", "<code with a syntax error: f> ;; let g = 1"),
        ("let a, b = if x then else y", "<code with a syntax error: ?>"),
        (
            "module M = struct\nlet f = if x then else y\nlet g = 1\nend",
            "module M = struct <code with a syntax error: f> ;; let g = 1 end",
        ),
        (
            "type t [@@deriving ord, show { with_path = false }]",
            "type t ;; <code generated by `[@@deriving]`: show_t show pp_t pp compare_t compare>",
        ),
        (
            "type r = { a : t } [@@deriving fields]",
            "type r = {a : t} ;; <code generated by `[@@deriving]`: a set_a Fields>",
        ),
    ];
    check(&table, printed);
}

#[test]
fn mentions_leave_out_local_modules() {
    let table = [
        ("let x = A.B.f (C.D y.E.f : F.t)", "A.B C E F"),
        ("open A include B.C module type S = D.S", "A B.C D"),
        ("module A = struct let x = A.y end let z = A.x", "A"),
        ("module A = struct end let z = A.x", ""),
        ("module F (X : S) = struct let y = X.y end let z = Y.y", "Y"),
        ("module F (X : S) = X let z = X.y", "X"),
        ("let x = (let module A = B in A.C.x), A.x", "A B B.C"),
        ("module A = struct module B = struct end end open A let x = B.x", ""),
        ("module A = struct module B = struct end end let x = A.(B.x), B.x", "B"),
        ("module type S = sig module V : T end module F (G : S) = struct open G open V end", ""),
        ("let f x = x (*@ raises A.E -> B.p x *) (*@ open C *) (*@ axiom a : D.p *)", "A B C D"),
    ];
    check(&table, |text| {
        read(text).mentions.iter().map(|path| path.join(".")).collect::<Vec<_>>().join(" ")
    });
}
