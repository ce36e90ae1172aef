(* expect: error *)
(* These claims hold of [int] and not of [unit], and nothing says which type is meant. *)
let named () = ()
(*@ ensures forall x : 'b. exists y : 'b. x <> y *) (* here *)

let unnamed () = ()
(*@ ensures forall x. exists y. x <> y *) (* here *)

(*@ predicate several (l : 'a list) = forall x : 'a. exists y. x <> y *)

let annotated () = ()
(*@ ensures several ([] : 'b list) *) (* here *)

let by_invariant () =
  for i = 0 to 1 do
    (*@ invariant (i : 'b) >= 0 *)
    ()
  done
(*@ ensures forall x : 'b. exists y. x <> y *) (* here *)

let rec first (n : int) = n
(*@ ensures (result : 'b) = n *)

and second () = ()
(*@ ensures forall x : 'b. exists y. x <> y *) (* here *)

let outer () =
  let inner () = ()
  (*@ ensures forall x : 'b. exists y. x <> y *) (* here *)
  in
  inner ()
(*@ ensures true *)

(*@ predicate closed = forall x. exists y. x <> y *) (* here *)

type t = { n : int }
(*@ invariant forall x. exists y. x <> y *) (* here *)

let rec narrowed (z : 'b) =
  for _ = 0 to 1 do
    (*@ invariant z >= 0 \/ z < 0 *)
    ()
  done
(*@ ensures true *)

and other () = ()
(*@ ensures forall x : 'b. exists y. x <> y *) (* here *)
