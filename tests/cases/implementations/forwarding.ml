(* expect: unproved other_field *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

type 'a bag = { items : 'a list; extra : 'a list }

let iter f t = List.iter f t.items
(*@ iter f t
    iters
      ~permitted:(fun v -> prefix v collection.items)
      ~complete:(fun v -> length v = length collection.items) *)

let fold f t acc = List.fold_left (fun a x -> f x a) acc t.items
(*@ r = fold f t acc
    folds
      ~permitted:(fun v -> prefix v collection.items)
      ~complete:(fun v -> length v = length collection.items)
    with accumulator = acc *)

let map f t = List.map f t.items
(*@ r = map f t
    maps
      ~permitted:(fun v -> prefix v collection.items)
      ~complete:(fun v -> length v = length collection.items) *)

let filter f t = List.filter f t.items
(*@ r = filter f t
    filters
      ~permitted:(fun v -> prefix v collection.items)
      ~complete:(fun v -> length v = length collection.items) *)

let fold_by_iter f acc t =
  let state = ref acc in
  List.iter (fun x -> state := f !state x) t.items;
  !state
(*@ r = fold_by_iter f acc t
    folds
      ~permitted:(fun v -> prefix v collection.items)
      ~complete:(fun v -> length v = length collection.items)
    with accumulator = acc *)

let both f t = List.iter f t.items; List.iter f t.extra
(*@ both f t
    iters
      ~permitted:(fun v -> prefix v (collection.items ++ collection.extra))
      ~complete:(fun v -> length v = length (collection.items ++ collection.extra)) *)

let other_field f t = List.iter f t.extra
(*@ other_field f t
    iters
      ~permitted:(fun v -> prefix v collection.items)
      ~complete:(fun v -> length v = length collection.items) *)
