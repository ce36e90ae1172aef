(* expect: unproved wrong *)
(* A term compares floats by its own equality, and may call code that never looks at them. *)
let has_some (l : float list) = l <> []
let both p a b = p a b && p b a

let single (x : float) = [ x ]
(*@ ensures has_some result /\ result = [ x ] /\ both (fun a b -> a = b) x x *)

let second (x : float) (y : float) = y
(*@ requires x <> y
    ensures result <> x *)

(* What Gospel defines has the logic's equality, in the library and in a model. *)
let copy (a : float array) = Array.copy a
(*@ ensures Array.permut a result /\ Sequence.is_prefix a result *)

type point = { x : float; y : float }
(*@ model diagonal : bool = (self.x = self.y) *)

let twice (x : float) = { x; y = x }
(*@ ensures result.diagonal *)

let equal = ( = )

let zero n = equal n 0
(*@ ensures result = equal 0 n *)

let wrong (l : float list) = l
(*@ ensures has_some result *)

(* A loop's invariant promises callers nothing. *)
let same a b = a = b

let last x =
  let r = ref x in
  for _ = 1 to 2 do
    (*@ invariant same !r x *)
    r := x
  done;
  !r
(*@ ensures result = x *)

let last_float (x : float) = last x
(*@ ensures result = x *)
