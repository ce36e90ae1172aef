(* expect: proved *)
(* Each [abs] below is the standard library's. *)
module M : sig module F (X : sig end) : sig val a : int end end = struct
  module F (X : sig end) = struct let a = 1 let abs _ = -1 end
end

module N = M.F (struct end)
open N

let f x = abs x
(*@ r = f x ensures r >= 0 *)

module Narrow : sig
  module F (X : sig val a : int val abs : int -> int end) : sig
    val g : int -> int
    (*@ r = g x ensures r >= 0 *)
  end
end = struct
  module F (X : sig val a : int (*@ ensures true *) end) = struct
    open X
    let g x = abs x
  end
end

let limit = 1

module Inner = struct
  let limit = limit + 1
  (*@ ensures limit = 2 *)
end
