(* expect: error *)
(* Each functor is proved for an exception that differs from [Known.E], and is then given that one. *)
module type RAISES = sig exception E end

module Known = struct
  exception E
  let fail () : unit = raise E
  (*@ fail () raises E *)
end

module Catches_all (X : RAISES) = struct
  let f () = try Known.fail (); 1 with X.E -> 2 | _ -> 1
  (*@ r = f () ensures r = 1 *)
end
module A = Catches_all (Known) (* here *)

module Forwards (Y : RAISES) = Catches_all (Y)
module B = Forwards (Known) (* here *)

module Sealed : sig
  exception E
  module Make (X : RAISES) : sig
    val f : unit -> int
    (*@ r = f () ensures r = 1 *)
  end
end = struct
  exception E
  module Make (X : RAISES) = struct let f () = try raise E with X.E -> 2 | E -> 1 end
end
module C = Sealed.Make (Sealed) (* here *)

module Higher (F : RAISES -> sig val f : unit -> int (*@ r = f () ensures r = 1 *) end) = F (Known)
module D = Higher (Catches_all) (* here *)
