(* What a signature says is proved of the values that meet its invariants, and of no other. *)

module Positive : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)

  module Make (X : sig (*@ function size (x : t) : integer ensures x.v > 0 *) end) : sig
    val assumed : unit -> int
    (*@ r = assumed () ensures r = 1 *)
  end
end = struct
  type t = int
  module Make (X : sig end) = struct let assumed () = 0 end
end

module Holding : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)
  type holder
  (*@ model held : t *)
  val get : unit -> int
  (*@ r = get () ensures forall x : holder. r = 1 *)
end = struct
  type t = int
  type holder = unit
  (*@ model held : t = 0 *)
  let get () = 0
end

module Logic : sig
  type measured
  (*@ model v : integer
      invariant v > 0 *)
  (*@ function size (x : measured) : integer = x.v ensures result = 0 *)
end = struct
  type measured = unit
  (*@ model v = 0 *)
end

(* No machine integer meets the precondition, so the function shows no value to exist. *)
module Produced : sig
  type huge
  (*@ model v : integer
      invariant v > 0 *)
  val make : int -> huge
  (*@ r = make n requires n > 4611686018427387903 *)
  val get : unit -> int
  (*@ r = get () ensures forall x : huge. r = 1 *)
end = struct
  type huge = unit
  (*@ model v = 0 *)
  let make (_ : int) = ()
  let get () = 0
end

module Pile : sig
  type 'a t
  (*@ model size : integer
      invariant size >= 0 *)
  val empty : 'a t
  val pop : 'a t -> 'a t option
  (*@ r = pop p ensures r = None -> p.size = 0 *)
end = struct
  type 'a t = 'a list
  (*@ model size = List.length self *)
  let empty = []
  let pop = function [] -> None | _ :: rest -> Some rest
end
