(* expect: unproved tests_late never_called *)
type operation = Add of int | Double | Reset

let tests_early flag cell =
  let update = if !flag then fun () -> incr cell else fun () -> decr cell in
  flag := not !flag;
  update ()
(*@ tests_early flag cell
    modifies flag, cell
    ensures !cell = if old !flag then old !cell + 1 else old !cell - 1 *)

let tests_late flag cell =
  let update = if !flag then fun () -> incr cell else fun () -> decr cell in
  flag := not !flag;
  update ()
(*@ tests_late flag cell
    modifies flag, cell
    ensures !cell = if !flag then old !cell + 1 else old !cell - 1 *)

let run operation cell =
  let step =
    match operation with
    | Add n -> fun () -> cell := !cell + n
    | Double -> fun () -> cell := 2 * !cell
    | Reset -> fun () -> cell := 0
  in
  step ();
  step ()
(*@ run operation cell
    modifies cell
    ensures operation = Add 3 -> !cell = old !cell + 6
    ensures operation = Double -> !cell = 4 * old !cell *)

let never_called operation =
  let _step = match operation with Add n -> (fun x -> x + n) | Double -> fun x -> 2 * x in
  0
(*@ r = never_called operation
    ensures r = 0 *)
