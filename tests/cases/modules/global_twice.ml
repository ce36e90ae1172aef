(* expect: error *)
(* Each proof takes two references to be different, and they then turn out to be one. *)
module type CELL = sig val r : int ref end
module Known = struct let r = ref 0 end

module Sealed : sig
  module Make (X : CELL) : sig
    val f : unit -> bool
    (*@ b = f () modifies X.r ensures b *)
  end
end = struct
  module Make (X : CELL) = struct
    let f () = let before = !Known.r in incr X.r; before = !Known.r
  end
end
module A = Sealed.Make (Known) (* here *)

module Higher (F : sig end -> CELL) = struct
  module M = F (struct end)
  module N = F (struct end)
  let f () = M.r := 1; N.r := 2; !M.r
  (*@ x = f () ensures x = 1 *)
end
module Constant (X : sig end) = Known
module B = Higher (Constant) (* here *)
