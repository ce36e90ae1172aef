(* expect: unproved negative_size fill_too_far init_past_the_end sub_by_bounds *)
let zeros n = Array.make n 0
(*@ r = zeros n
    requires n >= 0
    ensures length r = n /\ forall i. 0 <= i < n -> r.(i) = 0 *)

let negative_size n = Array.make n 0
(*@ r = negative_size n
    ensures length r >= 0 *)

let swap a i j =
  let x = a.(i) in
  a.(i) <- a.(j);
  a.(j) <- x
(*@ swap a i j
    requires 0 <= i < length a /\ 0 <= j < length a
    modifies a
    ensures a.(i) = old a.(j) /\ Array.permut a (old a) *)

let mirrored a =
  let n = Array.length a in
  Array.init n (fun i -> a.(n - 1 - i))
(*@ r = mirrored a
    ensures r.elts = reverse a *)

let init_past_the_end a = Array.init (Array.length a) (fun i -> a.(i + 1))
(*@ r = init_past_the_end a
    ensures length r = length a *)

let clear_front a n = Array.fill a 0 n 0
(*@ clear_front a n
    requires 0 <= n < length a
    modifies a
    ensures a.(n) = old a.(n) /\ forall i. 0 <= i < n -> a.(i) = 0 *)

let fill_too_far a = Array.fill a 1 (Array.length a) 0
(*@ fill_too_far a
    modifies a *)

let grown (a : int array) =
  let b = Array.make (Array.length a + 1) 0 in
  Array.blit a 0 b 1 (Array.length a);
  b
(*@ r = grown a
    ensures r.elts = cons 0 a *)

let middle a = Array.sub a 1 2
(*@ r = middle a
    requires length a >= 3
    ensures length r = 2 /\ r.(1) = a.(2) *)

let sub_by_bounds a = Array.sub a 1 2
(*@ r = sub_by_bounds a
    requires length a >= 3
    ensures length r = 1 *)

let round_trip l = Array.to_list (Array.of_list l)
(*@ r = round_trip l
    ensures r = l *)

let largest (a : int array) =
  Array.fold_left max 0 a
  (*@ folds ~inv:(fun m v -> forall i. 0 <= i < length v -> v[i] <= m) *)
(*@ r = largest a
    ensures forall i. 0 <= i < length a -> a.(i) <= r *)

let copy_into (source : int array) target =
  Array.iteri (fun i x -> target.(i) <- x) source
  (*@ iters ~inv:(fun v -> forall i. 0 <= i < length v -> target.(i) = v[i]) *)
(*@ copy_into source target
    requires length source = length target
    modifies target
    ensures target.elts = source.elts *)

let doubled a = Array.map (fun x -> 2 * x) a
(*@ r = doubled a
    ensures length r = length a /\ forall i. 0 <= i < length a -> r.(i) = 2 * a.(i) *)

let sort (a : int array) = Array.sort (fun x y -> x - y) a
(*@ sort a
    modifies a
    ensures forall i j. 0 <= i <= j < length a -> a.(i) <= a.(j) *)
