(* expect: unproved zero *)
module Positive : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)

  module Make (X : sig val size : t -> int (*@ r = size a ensures r = a.v *) end) : sig
    val zero : t

    val twice : t -> int
    (*@ r = twice a ensures r > 1 *)
  end
end = struct
  type t = { v : int }

  module Make (X : sig val size : t -> int end) = struct
    let zero = { v = 0 }
    let twice a = 2 * X.size a
  end
end
