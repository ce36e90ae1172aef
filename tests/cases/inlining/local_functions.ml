(* expect: unproved knows_too_much *)
let rec last fallback = function [] -> fallback | x :: rest -> last x rest

let partially_applied n =
  let rec add a b = if a = 0 then b else add (a - 1) (b + 1)
  (*@ r = add a b
      requires a >= 0
      variant a
      ensures r = a + b *)
  in
  let add_two = add 2 in
  add_two (add_two n)
(*@ r = partially_applied n
    ensures r = n + 4 *)

let magnitude l flags = if last true flags then abs (last 0 l) else 0
(*@ r = magnitude l flags
    ensures r >= 0 *)

let knows_too_much l = last 0 l
(*@ r = knows_too_much l
    ensures r = 0 *)

let rec each action = function [] -> () | x :: rest -> action x; each action rest

let with_effects cell l =
  each (fun x -> cell := x) l;
  cell := 0
(*@ with_effects cell l
    modifies cell
    ensures !cell = 0 *)
