(* expect: unproved fold_right_goes_left rev_map_keeps_order index_from_one exists_is_for_all *)
let reversed l =
  List.fold_left (fun out x -> x :: out) [] l
  (*@ folds ~inv:(fun out v -> out = reverse v) *)
(*@ r = reversed l
    ensures r = List.rev l *)

let copied l =
  List.fold_right (fun x out -> x :: out) l []
  (*@ folds ~inv:(fun out v -> out = reverse v) *)
(*@ r = copied l
    ensures r = l *)

let fold_right_goes_left l =
  List.fold_right (fun x out -> x :: out) l []
  (*@ folds ~inv:(fun out v -> out = reverse v) *)
(*@ r = fold_right_goes_left l
    ensures r = List.rev l *)

let total_from_the_right l =
  List.fold_right (fun x a -> x + a) l 0
  (*@ folds ~inv:(fun a v -> a = sum (fun i -> v[i]) 0 (length v)) *)
(*@ r = total_from_the_right l
    ensures r = sum (fun i -> l[i]) 0 (length l) *)

let count_positive l =
  let n = ref 0 in
  List.iter (fun x -> if x > 0 then incr n) l
  (*@ iters ~inv:(fun v -> !n = numof (fun i -> v[i] > 0) 0 (length v)) *);
  !n
(*@ r = count_positive l
    ensures r = length (List.filter (fun x -> x > 0) l) *)

let shifted l = List.mapi (fun i x -> x + i) l
(*@ r = shifted l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] + i *)

let index_from_one l = List.mapi (fun i x -> x + i) l
(*@ r = index_from_one l
    ensures forall i. 0 <= i < length l -> r[i] = l[i] + i + 1 *)

let negated_backwards l = List.rev_map (fun x -> -x) l
(*@ r = negated_backwards l
    ensures forall i. 0 <= i < length l -> r[i] = - l[length l - 1 - i] *)

let rev_map_keeps_order l = List.rev_map (fun x -> -x) l
(*@ r = rev_map_keeps_order l
    ensures forall i. 0 <= i < length l -> r[i] = - l[i] *)

let halves l = List.filter_map (fun x -> if x mod 2 = 0 then Some (x / 2) else None) l
(*@ r = halves l
    ensures forall y. mem y r -> mem (2 * y) l *)

let kept l = List.filter (fun x -> x > 0) l
(*@ r = kept l
    ensures forall i. 0 <= i < length r -> r[i] > 0 *)

let has_zero l = List.exists (fun x -> x = 0) l
(*@ r = has_zero l
    ensures r <-> mem 0 l *)

let exists_is_for_all l = List.exists (fun x -> x = 0) l
(*@ r = exists_is_for_all l
    ensures r <-> forall x. mem x l -> x = 0 *)

let all_small l = List.for_all (fun x -> x < 10) l
(*@ r = all_small l
    ensures r <-> forall i. 0 <= i < length l -> l[i] < 10 *)

let evens n = List.init n (fun i -> 2 * i)
(*@ r = evens n
    requires n >= 0
    ensures length r = n /\ forall i. 0 <= i < n -> r[i] = 2 * i *)

let sums a b = List.map2 (fun x y -> x + y) a b
(*@ r = sums a b
    requires length a = length b
    ensures forall i. 0 <= i < length a -> r[i] = a[i] + b[i] *)
