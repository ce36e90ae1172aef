(* expect: unproved forgets *)
module type COUNTER = sig
  type t
  (*@ mutable model value : integer
      model limit : integer *)

  val tick : t -> unit
  (*@ tick c
      modifies c
      ensures c.value = 1 + old c.value *)
end

module Twice (C : COUNTER) = struct
  let run c = C.tick c; C.tick c
  (*@ ensures c.C.value = 2 + old c.C.value *)
end

module Cell = struct
  type t = { mutable value : int; mutable limit : int }
  let tick c = c.value <- c.value + 1
end

module T = Twice (Cell)

let go c = T.run c
(*@ ensures c.Cell.value = 2 + old c.Cell.value
    ensures c.Cell.limit = old c.Cell.limit *)

let forgets c = T.run c
(*@ ensures c.Cell.value = old c.Cell.value *)
