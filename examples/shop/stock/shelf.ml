(* Proved against shelf.mli, whose contracts are not repeated. *)

type t = { size : int; mutable free : int }
(*@ model capacity = self.size
    model count = self.size - self.free *)

exception Short of int

let create size = if size < 0 then invalid_arg "Shelf.create" else { size; free = size }
let count s = s.size - s.free
let refill s = s.free <- 0
let take s n = if n > count s then raise (Short (n - count s)) else s.free <- s.free + n
let print s = Printf.printf "%d of %d\n" (count s) s.size
