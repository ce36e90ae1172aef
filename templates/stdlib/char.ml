(* OCaml's [Char]. *)

type t = char

val code : char -> int
(*@ r = code c
    ensures r = Char.code c *)

val chr : int -> char
(*@ r = chr n
    requires 0 <= n <= 255
    ensures r = Char.chr n *)

val lowercase_ascii : char -> char
(*@ r = lowercase_ascii c
    ensures r = Char.lowercase_ascii c *)

val uppercase_ascii : char -> char
(*@ r = uppercase_ascii c
    ensures r = Char.uppercase_ascii c *)

let equal (a : char) (b : char) = a = b

(* Unlike the polymorphic one, it answers more than -1, 0 and 1. *)
let compare a b = code a - code b
