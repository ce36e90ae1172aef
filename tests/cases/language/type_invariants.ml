(* expect: unproved breaks impossible *)
type range = { mutable low : int; mutable high : int }
(*@ with self invariant self.low < self.high *)

let widen r = r.low <- r.low - 1
(*@ modifies r
    ensures r.high - r.low >= 2 *)

let breaks r = r.low <- r.low + 1
(*@ modifies r *)

type impossible = { n : int }
(*@ invariant n < n *)
