(* expect: proved *)
let set_both a b = a := 1; b := 2
(*@ set_both a b
    modifies a, b
    ensures !a = 1 /\ !b = 2 *)

let separate () =
  let c = ref 0 and d = ref 0 in
  set_both c d;
  !c
(*@ r = separate () ensures r = 1 *)

let add a b = !a + !b
(*@ r = add a b ensures r = !a + !b *)

let only_read c = add c c
(*@ r = only_read c ensures r = 2 * !c *)

type pair = { left : int ref; right : int ref }

let left_of p = p.left
(*@ r = left_of p ensures !r = !(p.left) *)

let through_a_result p = set_both (left_of p) p.right
(*@ through_a_result p ensures !(p.left) = 1 *)

let two_names () =
  let c = ref 0 in
  let d = c in
  d := 5;
  !c
(*@ r = two_names () ensures r = 5 *)

let new_in_each_branch n = if n > 0 then Array.make n 0 else [||]
(*@ a = new_in_each_branch n ensures Array.length a >= n *)

let new_or_local n =
  let a = Array.make 1 7 in
  if n > 0 then a else [| 7 |]
(*@ a = new_or_local n ensures a.(0) = 7 *)

let in_an_option b c =
  match if b then Some c else None with Some r -> r := 1 | None -> ()
(*@ in_an_option b c ensures b -> !c = 1 *)

let in_a_tuple () =
  let a, b = (ref 1, ref 2) in
  a := 3;
  (a, b)
(*@ (a, b) = in_a_tuple () ensures !a = 3 /\ !b = 2 *)

let captured n =
  let c = ref 0 in
  let rec go k = if k > 0 then (incr c; go (k - 1))
  (*@ go k
      requires k >= 0
      variant k
      ensures !c = old !c + k *)
  in
  go n;
  !c
(*@ r = captured n requires n >= 0 ensures r = n *)
