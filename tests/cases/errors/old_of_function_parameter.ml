(* expect: error *)
(* [holds] decides which state [s] names, so [old] cannot follow it back. *)

(*@ predicate holds (p : int ref -> bool) (r : int ref) = p r *)

let bump (r : int ref) = incr r
(*@ ensures holds (fun s -> !s = old !s) r *) (* here *)
