(* expect: unproved applied_once reads_late *)
let twice f x = f (f x)
let compose f g x = f (g x)
let add a b = a + b
let add_three = add 3

let six_more n = twice add_three n
(*@ r = six_more n
    ensures r = n + 6 *)

let composed n = compose (add 1) (fun x -> 2 * x) n
(*@ r = composed n
    ensures r = 2 * n + 1 *)

let over_applied n = twice twice (add 1) n
(*@ r = over_applied n
    ensures r = n + 4 *)

let applied_twice cell = twice (fun () -> incr cell) ()
(*@ applied_twice cell
    modifies cell
    ensures !cell = old !cell + 2 *)

let applied_once cell = twice (fun () -> incr cell) ()
(*@ applied_once cell
    modifies cell
    ensures !cell = old !cell + 1 *)

let reads_early cell =
  let shift = add !cell in
  cell := 0;
  shift 1
(*@ r = reads_early cell
    modifies cell
    ensures r = old !cell + 1 *)

let reads_late cell =
  let shift = add !cell in
  cell := 0;
  shift 1
(*@ r = reads_late cell
    modifies cell
    ensures r = 1 *)

let raises_inside n =
  let check x = if x < 0 then raise Exit in
  try check n; check (n - 10); true with Exit -> false
(*@ r = raises_inside n
    ensures r <-> n >= 10 *)
