(* expect: error *)
module type ZERO = sig
  type t
  val f : int -> int
  (*@ r = f x ensures r = 0 *)
end

module M : ZERO with type t = [ `A ] = struct (* here *)
  type t = [ `A ]
  let f x = x
end
