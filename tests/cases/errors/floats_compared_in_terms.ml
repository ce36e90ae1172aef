(* expect: error *)
(* OCaml's [nan] differs from itself, so code that compares floats has no meaning as a term. *)
let is_nan (x : float) = x <> x

let direct (x : float) = x
(*@ ensures not (is_nan result) *) (* here *)

type point = { x : float; y : float }

let before a b = a <= b

let in_record (a : point) (b : point) = ()
(*@ ensures before a b \/ before b a *) (* here *)

let reflexive (x : float) =
  let same a b = a = b in
  same 0 0 && same x x

let local (x : float) = ()
(*@ ensures reflexive x *) (* here *)

let[@logic] equal a b = a = b

let pure (x : float) = ()
(*@ ensures equal x x *) (* here *)

let found (x : float) = List.mem_assoc 0 [ (0, x) ] && Array.mem x [| x |]

let library (x : float) = ()
(*@ ensures found x *) (* here *)
