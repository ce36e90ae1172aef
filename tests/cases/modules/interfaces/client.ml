module P = Pile
module Step = P.Make (struct let step = 2 end)

let first () =
  let p = P.create () in
  P.push 1 p;
  P.push (Step.next (Clock.now ())) p;
  P.top p
(*@ ensures result > 0 *)

let last () =
  let p = P.create () in
  P.push 1 p;
  P.push 2 p;
  P.top p
(*@ ensures result = 1 *)
