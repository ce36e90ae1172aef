(* expect: error *)
let counter = ref 0

let[@logic] writes (c : int ref) =
  c := 1; (* here *)
  0

let[@logic] reads () =
  !counter (* here *)

let[@logic] raises n =
  if n < 0 then raise Exit else n (* here *)

let apply f (x : int) : int = f x
(*@ r = apply f x ensures r = f x *)

let captures c =
  apply (fun x -> x + !c) 0 (* here *)
(*@ r = captures c ensures true *)

(*@ function current (n : integer) : integer = n + !counter *) (* here *)

(*@ axiom always_zero : !counter = 0 *) (* here *)
