(* expect: unproved never contradiction grow *)
let never x = x
(*@ requires x > 1 /\ x < 1
    ensures result = 42 *)

module Axioms (A : sig
  (*@ function f (x : integer) : integer *)
  (*@ axiom contradiction : f 0 > f 0 *)
end) =
struct end

module Assumed (B : sig
  type t
  (*@ model size : integer
      invariant size <= 10 *)

  val shrink : t -> t
  (*@ r = shrink b
      ensures r.size = b.size - 1 *)

  val grow : t -> t
  (*@ r = grow b
      ensures r.size = b.size + 1 *)
end) =
struct end
