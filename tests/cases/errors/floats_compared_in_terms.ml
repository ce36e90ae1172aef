(* expect: error *)
(* OCaml's [nan] differs from itself, so code that compares floats has no meaning as a term. *)
let is_nan (x : float) = x <> x

let direct (x : float) = x
(*@ ensures not (is_nan result) *) (* here *)

type point = { x : float; y : float }

let before a b = a <= b

let in_record (a : point) (b : point) = ()
(*@ ensures before a b \/ before b a *) (* here *)

let reflexive (x : float) =
  let same a b = a = b in
  same 0 0 && same x x

let local (x : float) = ()
(*@ ensures reflexive x *) (* here *)

let[@logic] equal a b = a = b

let pure (x : float) = ()
(*@ ensures equal x x *) (* here *)

let found (x : float) = List.mem_assoc 0 [ (0, x) ] && Array.mem x [| x |]

let library (x : float) = ()
(*@ ensures found x *) (* here *)

(* A polymorphic definition compares wherever the code that it calls does. *)
let same a b = a = b

(*@ predicate own_equal (x : 'a) = same x x *)

let defined (x : float) = ()
(*@ ensures own_equal x *) (* here *)

(*@ inductive derived (x : 'a) = | Derived : forall x : 'a. equal x x -> derived x *)

let inductive (x : float) = ()
(*@ ensures derived x *) (* here *)

type 'a pair = { left : 'a; right : 'a }
(*@ model diagonal : bool = same self.left self.right *)

let model (x : float) = { left = x; right = x }
(*@ ensures result.diagonal *) (* here *)

module Hidden : sig
  type t

  val make : float -> t
  (*@ r = make x
      ensures true *)
end = struct
  type t = float

  let make x = x
end

let abstract (x : Hidden.t) = ()
(*@ ensures same x x *) (* here *)

module Make (X : sig
  type t
end) =
struct
  let parameter (x : X.t) = ()
  (*@ ensures same x x *)
end

module Floats = Make (Hidden) (* here *)

let alias = ( = )

let aliased (x : float) = ()
(*@ ensures alias x x *) (* here *)

(* A polymorphic contract, invariant or iterator cannot be used at floats if it calls such code. *)
let keep x = x
(*@ ensures same result x *)

let contract (x : float) = keep x (* here *)
(*@ ensures true *)

type 'a box = { contents : 'a }
(*@ invariant same contents contents *)

let invariant (x : float) = ignore { contents = x } (* here *)
(*@ ensures true *)

let box x = { contents = x }
(*@ ensures true *)

let through (x : float) = ignore (box x) (* here *)
(*@ ensures true *)

let once f x = f x
(*@ once f x
    iters ~permitted:(fun v -> length v <= 1 /\ forall i. 0 <= i < length v -> same v[i] x)
          ~complete:(fun v -> length v = 1) *)

let iterator (x : float) = once (fun _ -> ()) x (* here *)
(*@ ensures true *)

let enclosed (x : float) =
  let is_number (y : float) = y = y in (* here *)
  let inner () = x
  (*@ ensures is_number result *)
  in
  inner ()
(*@ ensures true *)
