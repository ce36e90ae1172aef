(* expect: unproved keeps_the_first find_after_remove *)
module M = Map.Make (String)

let overwritten k = M.find k (M.add k 2 (M.add k 1 M.empty))
(*@ r = overwritten k
    ensures r = 2 *)

let keeps_the_first k = M.find k (M.add k 2 (M.add k 1 M.empty))
(*@ r = keeps_the_first k
    ensures r = 1 *)

let find_after_remove k (m : int M.t) = M.find k (M.remove k m)
(*@ r = find_after_remove k m
    requires mem k m *)

let bump k m = M.update k (function None -> Some 1 | Some n -> Some (n + 1)) m
(*@ r = bump k m
    ensures r.dom = add k m.dom
    ensures mem k m -> r.value k = m.value k + 1 *)

let size m =
  M.fold (fun _ _ n -> n + 1) m 0
  (*@ folds ~inv:(fun n v -> n = length v) *)
(*@ r = size m
    ensures r = cardinal m.dom *)

let largest m =
  M.fold (fun _ x best -> max x best) m 0
  (*@ folds ~inv:(fun best v -> forall p. mem p v -> snd p <= best) *)
(*@ r = largest m
    ensures forall k. mem k m -> m.value k <= r *)

let doubled m = M.map (fun x -> 2 * x) m
(*@ r = doubled m
    ensures r.dom = m.dom /\ forall k. mem k m -> r.value k = 2 * m.value k *)

let with_lengths m = M.mapi (fun k x -> x + String.length k) m
(*@ r = with_lengths m
    ensures forall k. mem k m -> r.value k = m.value k + length k *)

let positives m = M.filter (fun _ x -> x > 0) m
(*@ r = positives m
    ensures forall k. mem k r <-> mem k m /\ m.value k > 0 *)

let has_zero m = M.exists (fun _ x -> x = 0) m
(*@ r = has_zero m
    ensures r <-> exists k. mem k m /\ m.value k = 0 *)
