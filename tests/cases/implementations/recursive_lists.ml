(* expect: proved *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

let rec fold f acc (l : 'a list) = match l with [] -> acc | x :: rest -> fold f (f acc x) rest
(*@ r = fold f acc l
    folds
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection)
    with accumulator = acc *)

let rec iter (f : 'a -> unit) (l : 'a list) = match l with [] -> () | x :: rest -> f x; iter f rest
(*@ iter f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec fold_right f (l : 'a list) acc = match l with [] -> acc | x :: rest -> f x (fold_right f rest acc)
(*@ r = fold_right f l acc
    folds
      ~permitted:(fun v -> prefix v (reverse collection))
      ~complete:(fun v -> length v = length (reverse collection))
    with accumulator = acc *)

let rec map f (l : 'a list) = match l with [] -> [] | x :: rest -> let y = f x in y :: map f rest
(*@ r = map f l
    maps
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec filter f (l : 'a list) =
  match l with [] -> [] | x :: rest -> if f x then x :: filter f rest else filter f rest
(*@ r = filter f l
    filters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let tail_map f (l : 'a list) =
  let rec go out = function [] -> List.rev out | x :: rest -> go (f x :: out) rest in
  go [] l
(*@ r = tail_map f l
    maps
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec walk f acc = function [] -> acc | x :: rest -> walk f (f acc x) rest

let through_helper f acc (l : 'a list) = walk f acc l
(*@ r = through_helper f acc l
    folds
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection)
    with accumulator = acc *)
