(* expect: error *)
(* What a signature's terms compare through OCaml code cannot turn out to be a float. *)
let same a b = a = b

module type REFLEXIVE = sig
  type t

  val check : t -> unit
  (*@ check x
      ensures same x x *)
end

module type FLOATS = sig
  include REFLEXIVE with type t = float (* here *)
  (*@ axiom any : true *)
end

module Use (X : REFLEXIVE) = struct
  let check x = X.check x
  (*@ ensures true *)
end

module Floats = struct
  type t = float

  let check (_ : t) = ()
end

module Used = Use (Floats) (* here *)

module Logic : sig
  (*@ predicate reflexive (x : 'a) *)
end = struct
  (*@ predicate reflexive (x : 'a) = same x x *)
end

let hidden (x : float) = ()
(*@ requires Logic.reflexive x *) (* here *)

module Equality (X : sig
  val equal : 'a -> 'a -> bool
  (*@ r = equal a b
      pure
      ensures r <-> a = b *)
end) =
struct
  let check (x : float) = ()
  (*@ ensures X.equal x x *)
end

module Polymorphic = struct
  let equal = same
end

module Given = Equality (Polymorphic) (* here *)

module Diagonal (X : sig
  type 'a t
  (*@ model diagonal : bool *)
end) =
struct
  let keep (x : float X.t) = x
  (*@ ensures result.X.diagonal = x.X.diagonal *)
end

module Pair = struct
  type 'a t = { left : 'a; right : 'a }
  (*@ model diagonal : bool = same self.left self.right *)
end

module Pairs = Diagonal (Pair) (* here *)

module Defined : sig
  val equal : 'a -> 'a -> bool
  (*@ r = equal a b
      pure *)

  (*@ predicate reflexive (x : 'a) = equal x x *)
  (*@ predicate regular (x : 'a) = reflexive x *)
  (*@ inductive usual (x : 'a) = | usual : forall x : 'a. equal x x -> usual x *)
end = struct
  let equal a b = a = b
end

let by_predicate (x : float) = ()
(*@ requires Defined.regular x *) (* here *)

let by_inductive (x : float) = ()
(*@ requires Defined.usual x *) (* here *)
