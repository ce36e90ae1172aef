(* expect: unproved wrong_escape wrong_check wrong_left wrong_right *)
exception Negative of int
exception Pair of int * bool

let check x = if x < 0 then raise (Negative x) else x
(*@ r = check x
    ensures r = x /\ x >= 0
    raises Negative y -> y = x /\ x < 0 *)

let clamp x = try check x with Negative (-1) -> 1 | Negative _ -> 0
(*@ r = clamp x
    ensures r >= 0
    ensures x = -1 -> r = 1 *)

let counted c x = try check x with e -> incr c; raise e
(*@ r = counted c x
    modifies c
    ensures !c = old !c
    raises Negative y -> y = x /\ !c = old !c + 1 *)

let never x = x
(*@ r = never x
    raises Not_found -> true
    raises Pair (a, b) -> a > 0 /\ b *)

let caller x = match never x with y -> y | exception (Not_found | Pair _) -> 0
(*@ r = caller x *)

let local n =
  let exception Done of int in
  try
    for i = n downto 0 do
      (*@ invariant n < 3 \/ i >= 3 *)
      if i = 3 then raise (Done i)
    done;
    0
  with Done i -> i
(*@ r = local n
    ensures n >= 3 -> r = 3 *)

let guarded n = if n < 0 then invalid_arg "guarded" else if n = 0 then raise Exit else n
(*@ r = guarded n
    checks n >= 0
    raises Exit -> n = 0
    ensures r > 0 *)

let safe n = try guarded n with Invalid_argument _ | Exit -> 1
(*@ r = safe n
    ensures r > 0 *)

let rec spin x = spin x
(*@ r = spin x
    diverges *)

let idle () = ()
(*@ idle ()
    diverges *)

let wrong_escape x = try check x with Negative (-1) -> 0
(*@ r = wrong_escape x *)

let wrong_check n = if n < 1 then invalid_arg "n" else n
(*@ r = wrong_check n
    checks n >= 0 *)

let wrong_left x = (check x, 10 / (if x < 0 then 0 else 1))
(*@ r = wrong_left x
    raises Negative _ *)

let wrong_right x = (10 / (if x < 0 then 0 else 1), check x)
(*@ r = wrong_right x
    raises Negative _ *)
