(* expect: unproved adds_once *)
let add_slowly cell n =
  for i = 1 to n do
    (*@ invariant !cell = old !cell + i - 1 *)
    incr cell
  done

let adds_twice cell n =
  add_slowly cell n;
  add_slowly cell n
(*@ adds_twice cell n
    requires n >= 0
    modifies cell
    ensures !cell = old !cell + 2 * n *)

let adds_once cell n =
  add_slowly cell n;
  add_slowly cell n
(*@ adds_once cell n
    requires n >= 0
    modifies cell
    ensures !cell = old !cell + n *)
