(* expect: proved *)

type span = { mutable low : int; mutable high : int }
(*@ invariant low <= high *)

let widen s = s.high <- s.high + 1
(*@ modifies s
    ensures s.low = old s.low *)

let widen_for_each s l =
  List.iter (fun _ -> widen s) l
  (*@ iters ~inv:(fun v -> s.low = old s.low) *)
(*@ modifies s
    ensures s.low = old s.low *)

type holder = { inner : span }

let widen_often h n =
  for _ = 1 to n do
    let own = { low = 0; high = 0 } in
    widen own;
    widen h.inner
  done
(*@ modifies h *)

let equal_cells (a : int ref) b = a = b
(*@ ensures result <-> !a = !b *)

let same_arrays (a : int array) b = a == b
(*@ ensures result -> a = b *)
