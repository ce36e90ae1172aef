(* expect: error *)
(* Clients copy a value of an immutable type freely. So if it hides state, verified code can neither
   write it as part of something else, nor give it to a function that could keep it. *)
module Cell = struct
  type t = int ref
  type box = { mutable item : t }
end

module Boxed : sig
  type t
  type box = { mutable item : t }
  val shared : box
  val bump : box -> unit (* here *)
  (*@ bump b modifies b.item *)
  val bump_ref : t ref -> unit (* here *)
  (*@ bump_ref r modifies r *)
  val bump_shared : unit -> unit (* here *)
  (*@ bump_shared () modifies shared.item *)
  module Make (X : sig end) : sig
    val bump : box -> unit (* here *)
    (*@ bump b modifies b.item *)
  end
end = struct
  include Cell
  let shared = { item = ref 0 }
  let bump b = incr b.item
  let bump_ref r = incr !r
  let bump_shared () = incr shared.item
  module Make (X : sig end) = struct let bump b = incr b.item end
end

module Lent : sig
  type t
  type ('a, 'b) arrow = { apply : 'a -> 'b }
  val view : int ref -> (t -> 'a) -> 'a (* here *)
  (*@ y = view r f *)
  val through : int ref -> (t, 'a) arrow -> 'a (* here *)
  (*@ y = through r f *)
  val measure : int ref -> (t -> int) -> int
  (*@ y = measure r f *)
end = struct
  type t = int ref
  type ('a, 'b) arrow = { apply : 'a -> 'b }
  let view r f = f r
  let through r f = f.apply r
  let measure r f = f r
end
