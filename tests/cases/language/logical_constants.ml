(* expect: unproved endless *)

(*@ function limit : integer = 10 *)
(*@ ensures result > 0 *)

let ten () = 10
(*@ ensures result = limit *)

(*@ function rec endless : integer = endless + 1 *)
(*@ variant 0 *)
