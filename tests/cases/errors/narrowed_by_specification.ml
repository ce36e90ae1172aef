(* expect: error *)
(* A contract covers each type that it fits. So a proof at `unit`, where all values are equal, does
   not count because an invariant or a callee's contract asks for that type. *)

let equal x y = x = y
(*@ ensures x = () -> result *)

let by_callee a b = equal a b (* here *)
(*@ ensures result *)

let helper a b = equal a b
let renamed = helper

let by_helper a b = renamed a b (* here *)
(*@ ensures result *)

let by_invariant a b = (* here *)
  for _ = 0 to 1 do (*@ invariant a = () *) () done;
  a = b
(*@ ensures result *)

let by_local_contract a b = (* here *)
  let test () = a = b (*@ ensures result /\ a = () *) in
  test ()
(*@ ensures result *)

let rec first a b n = if n > 0 then by_sibling a b (n - 1) else true
(*@ variant n
    ensures a = () *)

and by_sibling a b n = if n > 0 then first a b (n - 1) && a = b else a = b (* here *)
(*@ variant n
    ensures result *)

module Make (X : sig end) = struct
  let equal x y = x = y
  (*@ ensures x = () -> result *)
end

module Made = Make (struct end)

let by_instance a b = Made.equal a b (* here *)
(*@ ensures result *)

module Sealed : sig
  val equal : unit -> unit -> bool
  (*@ r = equal a b
      ensures r *)
end = struct
  let equal a b = a = b

  let by_signature a b = equal a b (* here *)
  (*@ ensures result *)
end

(* A header may name more arguments than OCaml's type shows. *)
let apply f = f
(*@ r = apply f x
    ensures r = f x *)

let beside_apply a b = (* here *)
  ignore apply;
  for _ = 0 to 1 do (*@ invariant a = () *) () done;
  a = b
(*@ ensures result *)

(* A contract that needs the type of one parameter still covers every type of the others. *)
type counter = { value : int }
type switch = { value : bool }

let equal_at c x y = ignore c; x = y
(*@ ensures (c : counter) = c /\ (x = () -> result) *)

let by_field c a b = equal_at c a b (* here *)
(*@ ensures c.value > 0 -> result *)

(* A contract on integers is not proved at a type that converts to them. *)
type bit = Zero | One
(*@ function number (b : bit) : integer = match b with Zero -> 0 | One -> 1 *)
(*@ coercion *)

let keep x = x
(*@ ensures result = x /\ (x = Zero \/ x = One) *)

let by_coercion a = keep a (* here *)
(*@ ensures result <= 1 *)
