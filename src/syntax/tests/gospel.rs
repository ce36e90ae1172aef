//! The grammar of specifications.

use super::{check, errors, printed};

fn term(text: &str) -> String {
    printed(&format!("(*@ axiom a : {text} *)")).replacen("axiom a: ", "", 1)
}

fn contract(text: &str) -> String {
    printed(&format!("val f : t (*@ {text} *)")).replacen("val f : t ", "", 1)
}

#[test]
fn operators_group_as_in_gospel() {
    let table = [
        ("a -> b <-> c \\/ d /\\ e && f", "(a Implies (b Iff (c Or (d And (e And f)))))"),
        ("0 <= i < n == m", "((<= 0 i) And ((< i n) And (== n m)))"),
        ("(a = b) = c", "(= (= a b) c)"),
        ("not f x = y || z", "((Not (= (f x) y)) Or z)"),
        ("old !r + 1 :: l = m", "(= ::<(Old (+ (! r) 1)), l> m)"),
        ("mod x 2 + x mod 2 * 3", "(+ (mod x 2) (* (mod x 2) 3))"),
        ("2 * x ^ n - -y - -1", "(- (- (* 2 (^ x n)) (~- y)) -1)"),
        ("x :: a @ b ++ c", "::<x, (++ (@ a b) c)>"),
        ("a `union` b ^ c", "(^ (union a b) c)"),
        ("f !r.x a.(i) s[i]", "(f (! r).x (.() a i) ([_] s i))"),
        ("a /\\ forall x. b -> c", "(a And (forall x. (b Implies c)))"),
        ("a = if b then c else d /\\ e", "(= a (if b then c else (d And e)))"),
    ];
    check(&table, term);
}

#[test]
fn terms() {
    let table = [
        ("f 42i 0xff 1.5e-3 'a' \"*)\" ()", "(f 42 255 1.5e-3 'a' \"*)\" ())"),
        (
            "f [x; y] s[1..2] s[..j] s[i ..]",
            "(f ::<x, ::<y, []>> ([_.._] s 1 2) ([.._] s j) ([_..] s i))",
        ),
        ("f[x <- y][z -> {}]", "([<-] ([<-] f x y) z {})"),
        ("Node l (Some[]) (a, b)", "Node<l, Some<[]>, (a, b)>"),
        ("forall x y: t, z. exists f: a -> b. p", "(forall x:t y:t z. (exists f:(a -> b). p))"),
        ("fun (a, b) v : t -> a", "(fun (a, b) v -> (a : t))"),
        ("let (g, s) = c in let a, _ = g in a", "(let (g, s) = c in (let (a, _) = g in a))"),
        (
            "match a, b with | C x _ :: _ as l, ('a'..'c' | -1) when p x -> x | _, {f; g = 1; _} -> y",
            "(match (a, b) with ((::<C<x, _>, _> as l), (97..99 | -1)) when (p x) -> x \
             | (_, {f = f; g = 1}) -> y)",
        ),
        ("{ r with a = 1; M.b } = { a }", "(= {r with a = 1; M.b = b} {a = a})"),
        ("(f : a -> b) (x : (a, b) M.t list)", "((f : (a -> b)) (x : list[M.t[a, b]]))"),
        (
            "f (+) ( * ) M.(++) M.(x) List.exists c.M.variant",
            "(f + * M.++ (let open M in x) List.exists c.M.variant)",
        ),
        ("a (* b (* c *) *) [@attribute \"]\"] ~d:e", "(a ~d:e)"),
        (
            "maps = f (g pure) filters model && trusted",
            "((= maps (f (g pure) filters model)) And trusted)",
        ),
    ];
    check(&table, term);
}

#[test]
fn contracts() {
    let table = [
        ("a, [g : t] = f ~x ?y (u, v) () [h : t]", "{a, [g : t] = f ~x:x ?y:y (u, v) () [h : t];}"),
        ("(a, b) = exists p", "{(a, b) = exists p;}"),
        ("(a, [g : t]) = f", "{a, [g : t] = f;}"),
        ("r = a ++ b ensures r", "{r = ++ a b; ensures r}"),
        ("r = ( - ) a b", "{r = - a b;}"),
        ("r = - a", "{r = ~- a;}"),
        ("r := v modifies r, s.f consumes q", "{:= r v; modifies r modifies s.f consumes q}"),
        ("maps f model pure diverges trusted", "{maps f model; pure diverges trusted}"),
        ("checks a variant b, c equivalent \"x\"", "{checks a variant b variant c equivalent}"),
        (
            "raises A | M.B x -> p x | C _ raises D -> q -> r",
            "{raises A | M.B x -> (p x) | C _ raises D -> (q Implies r)}",
        ),
        (
            "r = f g a c folds with accumulator = a ~complete:(fun v -> p) ~permitted: ok c \
             requires q with structure = (g * v), elt = 'b t",
            "{r = f g a c; requires q folds ~complete:(fun v -> p) ~permitted:(ok c) \
             structure=(g * v) elt=t['b] accumulator=a}",
        ),
        (
            "iters ~permitted:p c ~complete:!q ensures r",
            "{ensures r iters ~permitted:(p c) ~complete:(! q)}",
        ),
    ];
    check(&table, contract);
}

#[test]
fn declarations() {
    let table = [
        (
            "type t (*@ ephemeral mutable model a : int seq model b = f self.a *) \
             (*@ with x invariant p x invariant q *)",
            "type t {ephemeral mutable model a : seq[int] model b = (f self.a) \
             with x invariant (p x) invariant q}",
        ),
        (
            r#"(*@ function length [@whyml "Seq.length"] (a b : t) : u *) (*@ coercion *)"#,
            "function length (a : t) (b : t) : u @whyml Seq.length coercion",
        ),
        (
            "(*@ predicate rec p (x : t) = q x variant x with q (x : t) = p x *) \
             (*@ r = q x variant x *) (*@ and function f = 1 *)",
            "predicate p (x : t) = (q x) {variant x} and \
             predicate q (x : t) = (p x) {r = q x; variant x} and function f : _ = 1",
        ),
        (
            "(*@ function ([_..]) : t function (-_) : t lemma l : p x axiom a : q open M.N *)",
            "function [_..] : t ;; function ~- : t ;; lemma l: (p x) ;; axiom a: q ;; logic open M.N",
        ),
        (
            "(*@ inductive even (n : int) t = | zero: even 0 | Next: a -> b *)",
            "inductive even int t = | zero: (even 0) | Next: (a Implies b)",
        ),
        (
            "(*@ type 'a t = A of a * b | B and u = { mutable f : t } *) (*@ invariant p *)",
            "type t 'a = A a b | B @ghost and u = {mutable f : t} @ghost {invariant p}",
        ),
        ("(*@ val f : x:a -> b *) (*@ r = f ~x *)", "val f : (~x:a -> b) @ghost {r = f ~x:x;}"),
    ];
    check(&table, printed);
}

#[test]
fn malformed_specifications_are_located_errors() {
    let table = [
        (
            "val f : t (*@ requires a + ensures (b ensures c *)",
            "ensures => The specification has `ensures` where a term is expected. // \
             ensures => The specification has `ensures` where `)` is expected.",
        ),
        ("val f : t (*@ f x *) (*@ f y *)", "f y => The specification already has a header."),
        (
            "val f : t (*@ iters with elt = a, elt = b *)",
            "elt => The specification already has `elt`.",
        ),
        (
            "val f : t (*@ iters ~complete:a *) (*@ maps ~complete:a *)",
            "maps => The specification already has an iterator clause.",
        ),
        (
            "val f : t (*@ f x (*@ requires a *) *)",
            "(*@ requires a *) => A specification cannot stand inside another one.",
        ),
        (
            "type t (*@ ensures a *)",
            "ensures => The specification has `ensures` where the type's `model`, `invariant` or \
             `ephemeral` is expected.",
        ),
        (
            "(*@ axiom a : *) (*@ axiom b : c *)",
            "*) => The specification ends where a term is expected.",
        ),
        (
            "(*@ axiom a : x ∈ s *)",
            "∈ => The specification has `∈` where another declaration or the end is expected.",
        ),
    ];
    check(&table, errors);
}

#[test]
fn a_misspelt_clause_gets_a_suggestion() {
    let file = super::read("val f : t (*@ r = f x ensure r > 0 *)");
    assert_eq!(file.errors[0].help.as_deref(), Some("Did you mean `ensures`?"));
}
