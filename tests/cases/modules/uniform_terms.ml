(* expect: error *)
(* A signature's terms must mean the same on both sides of it. *)

module Hidden : sig
  type 'a w
  val wrap : ('a -> bool) -> 'a w
  (*@ r = wrap f pure *)
end = struct
  type 'a w = 'a -> bool
  let wrap (f : 'a -> bool) = f
end

module Zero : sig
  type t
  (*@ model v : integer
      invariant v = 0 *)
  (*@ predicate null (x : t) = x.v = 0 *)
  (*@ predicate any (x : t) = true *)
  (*@ predicate undefined (f : t -> bool) *)
  (*@ inductive listed (f : t -> bool) = | only : listed any *) (* here *)
  val by_definition : unit -> unit
  (*@ by_definition () ensures not (undefined null) *) (* here *)
  val by_cases : unit -> unit
  (*@ by_cases () ensures not (listed null) *) (* here *)
  val by_wrapping : unit -> unit
  (*@ by_wrapping () ensures Hidden.wrap null <> Hidden.wrap any *) (* here *)
end = struct
  type t = int
  (*@ predicate undefined (f : t -> bool) = f 1 *)
  let by_definition () = ()
  let by_cases () = ()
  let by_wrapping () = ()
end

(* Nothing says that the head of an empty list of integers is positive. *)
module Stray : sig
  type u
  (*@ model m : integer *)
  val k : u
  (*@ ensures k.m = List.hd [] *)
end = struct
  type u = unit
  (*@ model m : integer = List.hd [] *)
  let k = ()
end

module Through_model : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)
  (*@ axiom same : Stray.k.Stray.m = (List.hd ([] : t list)).v *) (* here *)
end = struct type t = int end

type 'a head = { item : 'a }
(*@ invariant item = List.hd [] *)

module Through_invariant : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)
  (*@ axiom same : forall h : int head. h.item = (List.hd ([] : t list)).v *) (* here *)
end = struct type t = int end

module Through_instance : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)
  (*@ predicate is_head (x : 'a) *)
  (*@ axiom is : forall x : 'a. is_head x <-> x = List.hd [] *)
  (*@ axiom same : is_head (List.hd ([] : t list)).v *) (* here *)
end = struct
  type t = int
  (*@ predicate is_head (x : 'a) = x = List.hd [] *)
end
