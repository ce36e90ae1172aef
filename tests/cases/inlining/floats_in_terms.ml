(* expect: unproved wrong *)
(* A term compares floats by its own equality, and may call code that never looks at them. *)
let has_some (l : float list) = l <> []
let both p a b = p a b && p b a

let single (x : float) = [ x ]
(*@ ensures has_some result /\ result = [ x ] /\ both (fun a b -> a = b) x x *)

let second (x : float) (y : float) = y
(*@ requires x <> y
    ensures result <> x *)

let wrong (l : float list) = l
(*@ ensures has_some result *)
