(* expect: error *)
(* Behind its signature, a type with an invariant has more values. So a signature cannot use a term
   whose meaning depends on all of them, however the term comes to do so. *)

(*@ predicate same (a : 'a) (b : 'a) = a = b *)
(*@ predicate only (x : 'a) = List.mem (fun (y : 'a) -> y = x) [fun (y : 'a) -> true] *)
type 'a marked = { item : 'a; unique : bool }
(*@ invariant unique <-> forall y : 'a. y = item *)
(*@ predicate alone (x : 'a) = ({ item = x; unique = true }).unique *)

module Box : sig
  type 'a t
  (*@ model single : bool *)
  val empty : 'a t
end = struct
  type 'a t = { items : 'a list }
  (*@ model single : bool = forall x y : 'a. x = y *)
  let empty = { items = [] }
end

module Partial : sig
  (*@ predicate lone (x : 'a) = true requires false *) (* here *)
end = struct
  (*@ predicate lone (x : 'a) = forall y : 'a. y = x *)
end

module Zero : sig
  type t
  (*@ model v : integer
      invariant v = 0 *)
  (*@ predicate null (x : t) = x.v = 0 *)
  (*@ predicate any (x : t) = true *)
  val compared : unit -> unit
  (*@ compared () ensures not (same null any) *) (* here *)
  val listed : unit -> unit
  (*@ listed () ensures not (List.mem null [any]) *) (* here *)
  val listed_inside : t -> unit
  (*@ listed_inside x ensures not (only x) *) (* here *)
  val marked : t -> unit
  (*@ marked x ensures not ({ item = x; unique = true }).unique *) (* here *)
  val marked_inside : t -> unit
  (*@ marked_inside x ensures not (alone x) *) (* here *)
  val modelled : unit -> unit
  (*@ modelled () ensures not (Box.empty : t Box.t).Box.single *) (* here *)
end = struct
  type t = int
  let modelled () = ()
  let compared () = ()
  let listed () = ()
  let listed_inside _ = ()
  let marked _ = ()
  let marked_inside _ = ()
end

(* A record that breaks its invariant stands for one unknown value at both types. *)
type 'a counted = { value : 'a; count : int }
(*@ invariant count > 0 *)

module Positive : sig
  type t
  (*@ model v : integer
      invariant v > 0 *)
  val show : t -> unit
  (*@ show x
      ensures ({ value = x; count = 0 }).value.v = ({ value = x.v; count = 0 }).value *) (* here *)
end = struct
  type t = int
  let show _ = ()
end
