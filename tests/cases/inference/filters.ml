(* expect: unproved keeps_zero loses_some *)
let is_large x = x > 100
(*@ r = is_large x
    ensures r -> x > 10
    ensures x > 1000 -> r *)

let positives l = List.filter (fun x -> x > 0) l
(*@ r = positives l
    ensures r = Sequence.filter (fun x -> 0 < x) l
    ensures forall i. 0 <= i < length r -> r[i] > 0 *)

let keeps_zero l = List.filter (fun x -> x >= 0) l
(*@ r = keeps_zero l
    ensures forall x. mem x r -> x > 0 *)

let large l = List.filter is_large l
(*@ r = large l
    ensures forall x. mem x r -> mem x l /\ x > 10
    ensures forall x. mem x l /\ x > 1000 -> mem x r *)

let tail (l : int list) = List.filteri (fun i _ -> i > 0) l
(*@ r = tail l
    ensures forall i. 0 < i < length l -> mem l[i] r
    ensures forall x. mem x r -> mem x l *)

let common (a : int list) b = List.filter (fun x -> List.exists (fun y -> x = y) b) a
(*@ r = common a b
    ensures forall x. mem x r <-> mem x a /\ mem x b *)

let predecessors l = List.filter_map (fun x -> if x > 0 then Some (x - 1) else None) l
(*@ r = predecessors l
    ensures forall y. mem y r -> y >= 0 /\ mem (y + 1) l
    ensures forall x. mem x l /\ x > 0 -> mem (x - 1) r *)

let loses_some l = List.filter_map (fun x -> if x > 0 then Some (x - 1) else None) l
(*@ r = loses_some l
    ensures forall x. mem x l -> mem (x - 1) r *)
