(* Two sums with no iterator: one recursive, one with a loop. *)

let rec sum_recursive (a : int array) first last =
  if first >= last then 0 else sum_recursive a first (last - 1) + a.(last - 1)
(*@ r = sum_recursive a first last
    requires 0 <= first <= last <= length a
    variant last - first
    ensures r = sum (fun i -> a[i]) first last *)

let sum_cycle (a : int array) =
  let total = ref 0 and next = ref 0 in
  while !next < Array.length a do
    (*@ invariant 0 <= !next <= length a
        invariant !total = sum (fun i -> a[i]) 0 !next
        variant length a - !next *)
    total := !total + a.(!next);
    incr next
  done;
  !total
(*@ r = sum_cycle a
    ensures r = sum (fun i -> a[i]) 0 (length a) *)
