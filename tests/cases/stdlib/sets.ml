(* expect: unproved add_grows last_is_least *)
module S = Set.Make (Int)

let both a b = S.add a (S.singleton b)
(*@ r = both a b
    ensures mem a r /\ mem b r /\ 1 <= cardinal r <= 2 *)

let add_grows x s = S.add x s
(*@ r = add_grows x s
    ensures cardinal r = cardinal s + 1 *)

let size s =
  S.fold (fun _ n -> n + 1) s 0
  (*@ folds ~inv:(fun n v -> n = length v) *)
(*@ r = size s
    ensures r = cardinal s *)

let merged a b =
  S.fold S.add a b
  (*@ folds ~inv:(fun out v -> out.elts = union v b) *)
(*@ r = merged a b
    ensures r.elts = union a b *)

let last s =
  S.fold (fun x _ -> x) s 0
  (*@ folds ~inv:(fun last v -> length v > 0 -> last = v[length v - 1]) *)
(*@ r = last s
    ensures forall x. mem x s -> x <= r *)

let last_is_least s =
  S.fold (fun x _ -> x) s 0
  (*@ folds ~inv:(fun last v -> length v > 0 -> last = v[length v - 1]) *)
(*@ r = last_is_least s
    ensures forall x. mem x s -> r <= x *)

let positives s = S.filter (fun x -> x > 0) s
(*@ r = positives s
    ensures forall x. mem x r <-> mem x s /\ x > 0 *)

let successors s = S.map (fun x -> x + 1) s
(*@ r = successors s
    ensures forall x. mem x s <-> mem (x + 1) r *)

let all_positive s = S.for_all (fun x -> x > 0) s
(*@ r = all_positive s
    ensures r <-> forall x. mem x s -> x > 0 *)

let least s = if S.is_empty s then 0 else S.min_elt s
(*@ r = least s
    ensures forall x. mem x s -> r <= x *)

let without_duplicates l = S.elements (S.of_list l)
(*@ r = without_duplicates l
    ensures distinct r /\ forall x. mem x r <-> mem x l *)

module Letters = Set.Make (Char)

let nothing () = Letters.cardinal Letters.empty
(*@ r = nothing ()
    ensures r = 0 *)
