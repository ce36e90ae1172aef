(* expect: unproved step monotone *)
module type STEP = sig
  val step : int -> int
  (*@ r = step x
      requires x >= 0
      ensures r > x *)

  (*@ function weight (x : integer) : integer *)
  (*@ axiom monotone : forall x. weight x <= weight (x + 1) *)
end

module Twice (S : STEP) = struct
  let run x = S.step (S.step x)
  (*@ requires x >= 0
      ensures result >= x + 2 *)
end

module Good = Twice (struct
  let step x = (2 * x) + 1
  (*@ function weight (x : integer) : integer = 3 * x *)
end)

let go () = Good.run 1
(*@ ensures result >= 3 *)

module Bad = Twice (struct
  let step x = 2 * x
  (*@ function weight (x : integer) : integer = -x *)
end)
