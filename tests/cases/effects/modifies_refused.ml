(* expect: error *)
type point = { mutable x : int; mutable y : int }

let other_field p =
  p.x <- 1;
  p.y <- 2 (* here *)
(*@ other_field p modifies p.x *)

let clear (a : int array) = Array.fill a 0 (Array.length a) 0
(*@ clear a modifies a *)

let through_a_call a (b : int array) =
  clear b; (* here *)
  clear a
(*@ through_a_call a b modifies a *)

type plain = { n : int }

let immutable (n : plain) = n
(*@ r = immutable n modifies n *) (* here *)
