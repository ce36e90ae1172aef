(* expect: error *)
(* No use of [size] could say which type ['a] stands for. *)

(*@ inductive size (n : integer) = | Size : forall l : 'a list. size (List.length l) *) (* here *)
