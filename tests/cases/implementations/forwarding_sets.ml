(* expect: unproved other_set *)
module Ints = Set.Make (Int)
module Table = Map.Make (Int)

type t = { members : Ints.t; banned : Ints.t; scores : int Table.t }

let fold f t acc = Ints.fold f t.members acc
(*@ r = fold f t acc
    folds
      ~permitted:(fun v -> subset v collection.members.elts /\ distinct v)
      ~complete:(fun v -> length v = cardinal collection.members.elts)
    with accumulator = acc *)

let fold_keys f t acc = Table.fold (fun key _ a -> f key a) t.scores acc
(*@ r = fold_keys f t acc
    folds
      ~permitted:(fun v -> subset v collection.scores.dom /\ distinct v)
      ~complete:(fun v -> length v = cardinal collection.scores.dom)
    with accumulator = acc *)

let other_set f t = Ints.iter f t.banned
(*@ other_set f t
    iters
      ~permitted:(fun v -> subset v collection.members.elts /\ distinct v)
      ~complete:(fun v -> length v = cardinal collection.members.elts) *)
