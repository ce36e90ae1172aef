(* expect: unproved misses_zero all_of_none *)
module Ints = Set.Make (Int)

let all_positive l = List.for_all (fun x -> x > 0) l
(*@ r = all_positive l
    ensures r <-> forall i. 0 <= i < length l -> l[i] > 0 *)

let has_negative (a : int array) = Array.exists (fun x -> x < 0) a
(*@ r = has_negative a
    ensures r <-> exists i. 0 <= i < Array.length a /\ a.(i) < 0 *)

let misses_zero l = List.exists (fun x -> x < 0) l
(*@ r = misses_zero l
    ensures r <-> exists x. mem x l /\ x <= 0 *)

let all_of_none l = List.for_all (fun x -> x > 0) l
(*@ r = all_of_none l
    ensures r -> exists x. mem x l *)

let dominated a b = List.for_all (fun (x : int) -> List.exists (fun y -> y > x) b) a
(*@ r = dominated a b
    ensures r <-> forall x. mem x a -> exists y. mem y b /\ y > x *)

let bounded s = Ints.for_all (fun x -> x < 10) s
(*@ r = bounded s
    ensures r <-> forall x. mem x s -> x < 10 *)
