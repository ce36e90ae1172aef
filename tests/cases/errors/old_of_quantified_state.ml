(* expect: error *)
(* [s] stands for [r] among others, and [old] cannot follow it back. *)

let bump (r : int ref) = incr r
(*@ ensures forall s. List.mem s [ r ] -> !s = old !s *) (* here *)
