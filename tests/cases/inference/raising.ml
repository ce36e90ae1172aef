(* expect: unproved misses_zero counts_unaided *)
exception Found

let has_negative l =
  try List.iter (fun x -> if x < 0 then raise Found) l; false with Found -> true
(*@ r = has_negative l
    ensures r <-> exists x. mem x l /\ x < 0 *)

let misses_zero l =
  try List.iter (fun x -> if x < 0 then raise Found) l; false with Found -> true
(*@ r = misses_zero l
    ensures r <-> exists x. mem x l /\ x <= 0 *)

let unwrapped l = List.map (function Some (x : int) -> x | None -> raise Found) l
(*@ r = unwrapped l
    ensures forall i. 0 <= i < length l -> l[i] = Some r[i]
    raises Found -> mem None l *)

(* A consumer that writes gets no invariant, so what does not need one still proves. *)
let numbered cell (l : int list) = List.map (fun _ -> incr cell; !cell) l
(*@ r = numbered cell l
    modifies cell
    ensures length r = length l *)

let counts_unaided cell (l : int list) = List.map (fun _ -> incr cell; !cell) l
(*@ r = counts_unaided cell l
    modifies cell
    ensures forall i. 0 <= i < length l -> r[i] = !cell *)
