(* expect: unproved nothing *)

(*@ function nothing : integer = 0 *)
(*@ ensures result > 0 *)
