(* expect: error *)
module type CELL = sig
  type t
  (*@ mutable model value : integer *)

  val create : unit -> t
  (*@ c = create () ensures c.value >= 0 *)

  val peek : t -> int
  (*@ r = peek c ensures r >= 0 *)
end

module Shared : CELL = struct
  type t = { mutable value : int }

  let only = { value = 0 }
  let create () = only (* here *)
  let peek _ = 0
end

module Writes : CELL = struct
  type t = { mutable value : int }

  let create () = { value = 0 }
  let peek c = c.value <- 1; 0 (* here *)
end
