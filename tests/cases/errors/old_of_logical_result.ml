(* expect: error *)
(* A logical function may return a part of its argument, and [old] cannot follow that back. *)

let first (p : int ref * int) = incr (fst p)
(*@ ensures let r = fst p in !r = old !r *) (* here *)
