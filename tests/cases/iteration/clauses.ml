(* expect: unproved other_collection diverging *)
let total = List.fold_left ( + ) 0
  (*@ folds ~inv:(fun v a -> a = sum (fun i -> v[i]) 0 (length v)) *)
(*@ r = total l
    ensures r = sum (fun i -> l[i]) 0 (length l) *)

let once calls (l : int list) =
  List.fold_left (incr calls; fun n _ -> n + 1) 0 l
  (*@ folds ~inv:(fun n v -> n = length v) ~collection:l ~convergence:(fun c v -> length c - length v) *)
(*@ ensures result = length l /\ !calls = 1 + old !calls *)

let other_collection (l : int list) other =
  List.iter ignore l (*@ iters ~inv:(fun _ -> true) ~collection:other *)
(*@ ensures true *)

let diverging (l : int list) =
  List.iter ignore l (*@ iters ~inv:(fun _ -> true) ~convergence:(fun _ v -> length v) *)
(*@ ensures true *)
