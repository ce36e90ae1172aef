(* expect: error *)
exception A
exception B
exception Code of int

let next c = incr c; !c
(*@ r = next c ensures r = !c /\ r = old !c + 1 *)

let two_writes c = next c - next c (* here *)
(*@ r = two_writes c ensures true *)

let write_and_read c = (next c, !c) (* here *)
(*@ r = write_and_read c ensures true *)

let simultaneous c =
  let a = !c and b = next c in (* here *)
  a - b
(*@ r = simultaneous c ensures true *)

let write_and_raise c b = next c + if b then raise A else 0 (* here *)
(*@ r = write_and_raise c b raises A -> true *)

let two_exceptions () : int = raise A + raise B (* here *)
(*@ r = two_exceptions () raises A -> true | B -> true *)

let two_payloads () : int = raise (Code 1) + raise (Code 2) (* here *)
(*@ r = two_payloads () raises Code n -> n = 2 *)

let in_a_guard c x =
  match x with
  | 0 when next c > 0 -> 1 (* here *)
  | _ -> 0
(*@ r = in_a_guard c x ensures true *)

let leaks () =
  let exception Local in
  raise Local (* here *)
(*@ leaks () ensures true *)
