(* expect: proved *)
(* The contract needs nothing of the argument, so one that cannot be read costs no error. *)
module Make (X : sig type t val show : t -> string end) = struct
  type pair = X.t * X.t list
  type box = { item : X.t }

  let next n = n + 1
  (*@ r = next n ensures r > n *)
end

module Tags = Make (struct type t = [ `A | `B ] let show _ = "tag" end)
