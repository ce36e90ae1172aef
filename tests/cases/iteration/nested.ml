(* expect: unproved forgets_outer *)
let count rows =
  List.fold_left
    (fun n row -> List.fold_left (fun n _ -> n + 1) n row (*@ folds ~inv:(fun m v n seen -> m = n + length v /\ mem row seen) *))
    0 rows
  (*@ folds ~inv:(fun n _ -> n >= 0) *)
(*@ ensures result >= 0 *)

let cube (l : int list) =
  let n = ref 0 in
  l |> List.iter (fun _ ->
    ignore @@ List.map (fun _ ->
      List.iter (fun _ -> incr n) l
      (*@ iters ~inv:(fun v _ _ outer -> !n >= length v /\ length outer >= 1) *))
      l
    (*@ maps ~inv:(fun _ _ -> !n >= 0) *))
  (*@ iters ~inv:(fun _ -> !n >= 0) *);
  !n
(*@ ensures result >= 0 *)

let forgets_outer rows =
  List.fold_left
    (fun _ row -> List.fold_left (fun n _ -> n + 1) 0 row (*@ folds ~inv:(fun m v n _ -> m = n + length v) *))
    0 rows
  (*@ folds ~inv:(fun n _ -> n >= 0) *)
(*@ ensures result >= 0 *)
