(* expect: error *)
(* Exceptions, extensions, classes and equations of a signature give a way to hidden state too, and
   so does a function that unverified code stored. So no global of the hiding type is constant. *)
module Cell = struct
  type t = { mutable ticks : int }
  let make () = { ticks = 0 }
end
module type CELL = sig
  type t
  (*@ model ticks : int *)
  val make : unit -> t
  (*@ r = make () *)
end

exception Shown of Cell.t
module Rebound : sig include CELL exception E of t end = struct
  include Cell
  exception E = Shown
end
let rebound = Rebound.make ()
let of_rebound () = rebound (* here *)
(*@ r = of_rebound () *)

module Caught : sig include CELL exception E of t val poke : exn -> unit end = struct
  include Cell
  exception E of t
  let poke = function E x -> x.ticks <- 1 | _ -> ()
end
let caught = Caught.make ()
let of_caught () = caught (* here *)
(*@ r = of_caught () *)

type event = ..
type event += Seen of Cell.t
module Extended : sig include CELL type event += E of t end = struct
  include Cell
  type event += E = Seen
end
let extended = Extended.make ()
let of_extended () = extended (* here *)
(*@ r = of_extended () *)

module With_class = struct
  include Cell
  class poke (x : t) = object initializer x.ticks <- 1 end
end
module Classy : sig include CELL class poke : t -> object end end = With_class
let classy = Classy.make ()
let of_classy () = classy (* here *)
(*@ r = of_classy () *)

module Unreadable = struct type t = (Cell.t as 'a) end
module type HOLDER = sig
  module X : sig type t end
  val make : unit -> X.t
  (*@ r = make () *)
end
module Equated : HOLDER with module X = Unreadable = struct
  module X = struct type t = Cell.t end
  let make = Cell.make
end
let equated = Equated.make ()
let of_equated () = equated (* here *)
(*@ r = of_equated () *)

type hook = { mutable see : Cell.t -> int }
let hook = { see = (fun _ -> 0) }
let () = hook.see <- (fun x -> x.ticks <- 1; 0)

module At_start : sig type t val origin : t (*@ function weight (x : t) : int *) end = struct
  include Cell
  let origin = make ()
  let seen = hook.see origin
end
let at_start () = At_start.origin (* here *)
(*@ r = at_start () *)

module Later : sig include CELL val show : t -> int end = struct
  include Cell
  let show x = hook.see x
end
let later = Later.make ()
let of_later () = later (* here *)
(*@ r = of_later () *)

(* A type annotation still reaches a constructor whose name a later one has taken. *)
module Behind : sig include CELL type event += E of t type other = E end = struct
  include Cell
  type event += E = Seen
  type other = E
end
let behind = Behind.make ()
let of_behind () = behind (* here *)
(*@ r = of_behind () *)

exception Tagged of Cell.t * [ `Tag ]
module Under : sig include CELL exception E of t * [ `Tag ] type other = E end = struct
  include Cell
  exception E = Tagged
  type other = E
end
let under = Under.make ()
let of_under () = under (* here *)
(*@ r = of_under () *)
