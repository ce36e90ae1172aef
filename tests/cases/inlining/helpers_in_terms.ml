(* expect: unproved wrong_end *)
let first a = a.(0)
let is_small x = -10 < x && x < 10

let head (a : int array) = a.(0)
(*@ r = head a
    requires Array.length a > 0 /\ is_small (first a)
    ensures r = first a /\ r < 10 *)

let wrong_end (a : int array) = a.(Array.length a - 1)
(*@ r = wrong_end a
    requires Array.length a > 0
    ensures r = first a *)
