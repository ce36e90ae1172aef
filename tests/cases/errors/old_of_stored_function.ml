(* expect: error *)
(* A function hands out the state that it captures, wherever it was kept in between. *)

let bump (r : int ref) = incr r
(*@ ensures let p = ((fun () -> r), 1) in let s = (fst p) () in !s = old !s *) (* here *)
