(* expect: error *)
(* A function that reads state could mean either moment, wherever it was kept in between. *)

let bump (r : int ref) = incr r
(*@ ensures match Some (fun x -> !r + x) with Some g -> g 0 = old (g 0) | None -> true *) (* here *)
