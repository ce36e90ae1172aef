(* expect: unproved skips repeats backwards stops loses swallows forgets *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

let rec skips (f : 'a -> unit) (l : 'a list) =
  match l with [] -> () | [ x ] -> f x | x :: _ :: rest -> f x; skips f rest
(*@ skips f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec repeats (f : 'a -> unit) (l : 'a list) =
  match l with [] -> () | x :: rest -> f x; f x; repeats f rest
(*@ repeats f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec backwards (f : 'a -> unit) (l : 'a list) =
  match l with [] -> () | x :: rest -> backwards f rest; f x
(*@ backwards f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let stops (f : 'a -> unit) (l : 'a list) = match l with [] -> () | x :: _ -> f x
(*@ stops f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec loses (f : 'b -> 'a -> 'b) acc (l : 'a list) =
  match l with [] -> acc | x :: rest -> ignore (f acc x); loses f acc rest
(*@ r = loses f acc l
    folds
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection)
    with accumulator = acc *)

let rec swallows (f : 'a -> unit) (l : 'a list) =
  match l with [] -> () | x :: rest -> (try f x with _ -> ()); swallows f rest
(*@ swallows f l
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let rec forgets (f : 'a -> bool) (l : 'a list) =
  match l with [] -> [] | x :: rest -> if f x then forgets f rest else x :: forgets f rest
(*@ r = forgets f l
    filters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)
