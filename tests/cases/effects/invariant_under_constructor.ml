(* expect: error *)

type positive = { mutable value : int }
(*@ invariant value > 0 *)

let reset o = match o with Some p -> p.value <- 1 | None -> () (* here *)
(*@ modifies o *)
