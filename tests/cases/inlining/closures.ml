(* expect: unproved restarts *)
let make_counter () =
  let count = ref 0 in
  fun () -> incr count; !count

let make_stepper start =
  let position = ref start in
  let step = !position + 1 in
  fun () -> position := !position + step; !position

let third () =
  let next = make_counter () in
  ignore (next ());
  ignore (next ());
  next ()
(*@ r = third ()
    ensures r = 3 *)

let restarts () =
  let next = make_counter () in
  ignore (next ());
  next ()
(*@ r = restarts ()
    ensures r = 1 *)

let separate () =
  let first = make_counter () and second = make_counter () in
  ignore (first ());
  second ()
(*@ r = separate ()
    ensures r = 1 *)

let beside_another n =
  let next = make_stepper 1 and offset = n + 1 in
  ignore (next ());
  next () + offset
(*@ r = beside_another n
    ensures r = n + 6 *)
