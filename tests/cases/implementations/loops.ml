(* expect: unproved stops_short *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

let iter (f : 'a -> unit) (a : 'a array) = for i = 0 to Array.length a - 1 do f a.(i) done
(*@ iter f a
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)

let backwards (f : 'a -> unit) (a : 'a array) = for i = Array.length a - 1 downto 0 do f a.(i) done
(*@ backwards f a
    iters
      ~permitted:(fun v -> prefix v (reverse collection))
      ~complete:(fun v -> length v = length (reverse collection)) *)

let fold f acc (a : 'a array) =
  let state = ref acc in
  for i = 0 to Array.length a - 1 do state := f !state a.(i) done;
  !state
(*@ r = fold f acc a
    folds
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection)
    with accumulator = acc *)

let by_index f acc (a : 'a array) =
  let rec go i acc = if i < Array.length a then go (i + 1) (f acc a.(i)) else acc
  (*@ r = go i acc
      variant Array.length a - i *)
  in
  go 0 acc
(*@ r = by_index f acc a
    folds
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection)
    with accumulator = acc *)

let stops_short (f : 'a -> unit) (a : 'a array) = for i = 0 to Array.length a - 2 do f a.(i) done
(*@ stops_short f a
    iters
      ~permitted:(fun v -> prefix v collection)
      ~complete:(fun v -> length v = length collection) *)
