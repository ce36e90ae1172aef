(* expect: error *)
(* The [fun] hands [r] to [forced], which returns it under another name. *)

(*@ function forced (f : unit -> int ref) : int ref = f () *)

let bump (r : int ref) = incr r
(*@ ensures let s = forced (fun () -> r) in !s = old !s *) (* here *)
