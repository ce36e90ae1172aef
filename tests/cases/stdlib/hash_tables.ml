(* expect: unproved add_replaces in_insertion_order find_anything *)
let uncovered () =
  let h = Hashtbl.create 8 in
  Hashtbl.add h 1 10;
  Hashtbl.add h 1 20;
  Hashtbl.remove h 1;
  Hashtbl.find h 1
(*@ r = uncovered ()
    ensures r = 10 *)

let add_replaces () =
  let h = Hashtbl.create 8 in
  Hashtbl.add h 1 10;
  Hashtbl.add h 1 20;
  Hashtbl.remove h 1;
  Hashtbl.mem h 1
(*@ r = add_replaces ()
    ensures not r *)

let replaced () =
  let h = Hashtbl.create 8 in
  Hashtbl.replace h 1 10;
  Hashtbl.replace h 1 20;
  Hashtbl.remove h 1;
  Hashtbl.mem h 1
(*@ r = replaced ()
    ensures not r *)

let find_anything (h : (int, int) Hashtbl.t) k = Hashtbl.find h k
(*@ r = find_anything h k
    ensures r = h.value k *)

let seen (l : int list) =
  let h = Hashtbl.create 8 in
  List.iter (fun x -> Hashtbl.replace h x ()) l
  (*@ iters ~inv:(fun v -> forall x. mem x h <-> mem x v) *);
  h
(*@ h = seen l
    ensures h.dom = l *)

let hidden_ones_count () =
  let h = Hashtbl.create 8 in
  Hashtbl.add h 1 10;
  Hashtbl.add h 1 20;
  Hashtbl.fold (fun _ _ n -> n + 1) h 0
  (*@ folds ~inv:(fun n v -> n = length v) *)
(*@ r = hidden_ones_count ()
    ensures r = 2 *)

let keys (h : (int, bool) Hashtbl.t) =
  Hashtbl.fold (fun k _ out -> k :: out) h []
  (*@ folds ~inv:(fun out v ->
        forall k. mem k out <-> exists i. 0 <= i < length v /\ fst v[i] = k) *)
(*@ r = keys h
    ensures forall k. mem k r <-> mem k h *)

let in_insertion_order () =
  let h = Hashtbl.create 8 in
  Hashtbl.add h 1 10;
  Hashtbl.add h 2 20;
  Hashtbl.fold (fun k _ _ -> k) h 0
  (*@ folds ~inv:(fun last v -> length v > 0 -> last = fst v[length v - 1]) *)
(*@ r = in_insertion_order ()
    ensures r = 2 *)
