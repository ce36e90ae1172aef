(* expect: unproved wrong *)
(* A signature speaks of the last definition of a name, whatever the types of the earlier ones. *)
module Right : sig
  val next : int -> int
  (*@ r = next n
      ensures r > n *)
end = struct
  let next = 1
  include struct let next n = n + next end
end

module Wrong : sig
  val wrong : int -> int
  (*@ r = wrong n
      ensures r > n *)
end = struct
  let wrong = 1
  include struct let wrong n = n - wrong end
end
