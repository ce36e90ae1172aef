(* expect: unproved bad *)
module F (X : sig type t (*@ ephemeral *)
  (*@ function size (x : t) : integer *)
  val make : unit -> t
  val inc : t -> unit (*@ inc t modifies t *) end) = struct
  type w = { mutable x : X.t; y : X.t }
  let bad w = X.inc w.x
  (*@ bad w ensures X.size w.x = old (X.size w.x) *)
  let good w = X.inc w.x
  (*@ good w modifies w.x ensures X.size w.y = old (X.size w.y) *)
end
