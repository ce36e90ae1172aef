(* expect: error *)
(* Top-level code of any form may store a function that writes hidden state later, and a value with
   no contract may lend that state to its caller. So no global of the hiding type is constant. *)
module Make (X : sig end) = struct
  type t = { mutable ticks : int }
  let origin = { ticks = 0 }
end

module type EMPTY = sig end
module type ACTION = sig val run : unit -> unit end
type hook = { mutable action : unit -> unit }
let hook = { action = (fun () -> ()) }
module Register (X : ACTION) = struct let () = hook.action <- X.run end
module Store (X : ACTION) = struct let stored = hook.action <- X.run end

module Named : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  let stored = hook.action <- (fun () -> origin.ticks <- 1)
end
let named () = Named.origin (* here *)
(*@ r = named () *)

module Applied : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  module R = Register (struct let run () = origin.ticks <- 1 end)
end
let applied () = Applied.origin (* here *)
(*@ r = applied () *)

module Stored : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  module R = Store (struct let run () = origin.ticks <- 1 end)
end
let stored () = Stored.origin (* here *)
(*@ r = stored () *)

module Recursive : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  module rec R : EMPTY = struct let () = hook.action <- (fun () -> origin.ticks <- 1) end
end
let recursive () = Recursive.origin (* here *)
(*@ r = recursive () *)

module Unpacked : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  module R = (val (hook.action <- (fun () -> origin.ticks <- 1); (module Int : EMPTY)))
end
let unpacked () = Unpacked.origin (* here *)
(*@ r = unpacked () *)

module Classy : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  class c = let () = hook.action <- (fun () -> origin.ticks <- 1) in object end
end
let classy () = Classy.origin (* here *)
(*@ r = classy () *)

module Matched : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  let [||] = hook.action <- (fun () -> origin.ticks <- 1); [||]
end
let matched () = Matched.origin (* here *)
(*@ r = matched () *)

module Hooked (X : EMPTY) = struct
  include Make (Int)
  let () = hook.action <- (fun () -> origin.ticks <- 1)
end
module Instance : sig type t (*@ model ticks : int *) val origin : t end = Hooked (Int)
let instance () = Instance.origin (* here *)
(*@ r = instance () *)

module Adapter : functor (X : EMPTY) -> sig type t (*@ model ticks : int *) val origin : t end = Hooked
module Adapted = Adapter (Int)
let adapted () = Adapted.origin (* here *)
(*@ r = adapted () *)

module Lending : sig
  type t
  (*@ model ticks : int *)
  val origin : t
  val visit : (int ref -> unit) -> unit
end = struct
  type t = int ref
  let origin = ref 0
  let visit f = f origin
end
let lending () = Lending.origin (* here *)
(*@ r = lending () *)

(* Even a pure function can return the state that it is lent. *)
module Opened : sig
  type t
  val origin : t
  val visit : (int ref -> 'a) -> 'a
  (*@ r = visit f *)
end = struct
  type t = int ref
  let origin = ref 0
  let visit f = f origin
end
let opened () = Opened.origin (* here *)
(*@ r = opened () *)

module Run (X : sig val run : unit -> int end) = struct let outcome = X.run () end
module Started : sig type t (*@ model ticks : int *) val origin : t end = struct
  include Make (Int)
  module R = Run (struct let run () = hook.action <- (fun () -> origin.ticks <- 1); 0 end)
end
let started () = Started.origin (* here *)
(*@ r = started () *)

module Lens : sig
  type 'a t
  val call : 'a t -> int ref -> 'a
  (*@ r = call lens cell *)
end = struct
  type 'a t = { get : int ref -> 'a }
  let call lens cell = lens.get cell
end
module Viewed : sig type t (*@ model ticks : int *) val origin : t val view : 'a Lens.t -> 'a end = struct
  type t = int ref
  let origin = ref 0
  let view lens = Lens.call lens origin
end
let viewed () = Viewed.origin (* here *)
(*@ r = viewed () *)
