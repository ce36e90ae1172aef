let count_up n =
  let i = ref 0 in
  while !i < n do
    (*@ variant n - !i
        invariant 0 <= !i <= n *)
    incr i
  done;
  !i
(*@ r = count_up n
    requires n >= 0
    ensures r = n *)

let[@logic] predecessor n = if n > 0 then n - 1 else 0
(*@ lemma is_mathematical : predecessor 9000000000000000001 = 9000000000000000000 *)

let[@logic] wrong_double n = n + n

let[@lemma] rec no_overflow (n : int) = if n > 0 then no_overflow (n + n - n - 1)
(*@ no_overflow n
    variant n
    ensures n * n >= 0 *)

let size l =
  List.fold_left (fun n x -> if n < x then n + 1 else n) 0 l
  (*@ folds ~inv:(fun n v -> n >= 0) *)
(*@ r = size l
    ensures r >= 0 *)

let wrong_negate x = -x
(*@ r = wrong_negate x *)

let wrong_quotient x y = x / y
(*@ r = wrong_quotient x y
    requires y <> 0 *)

let bounded (x : int) = x
(*@ r = bounded x
    ensures r = x /\ r <= 4611686018427387903 *)

let[@lemma] wrong_bound x = ignore (bounded x)
(*@ wrong_bound x
    ensures x <= 4611686018427387903 *)
