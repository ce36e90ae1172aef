(* expect: unproved hides_left hides_right hides_in_a_raiser *)
exception A

let next c = incr c; !c
(*@ r = next c ensures r = !c /\ r = old !c + 1 *)

let in_sequence c =
  let first = next c in
  next c - first
(*@ r = in_sequence c ensures r = 1 *)

let apart c d = next c + next d
(*@ r = apart c d ensures r = !c + !d *)

let target_is_not_read c = c := next c + 1
(*@ target_is_not_read c ensures !c = old !c + 2 *)

let positive n = if n <= 0 then raise A else n
(*@ r = positive n
    ensures r = n /\ n > 0
    raises A -> n <= 0 *)

let same_exception a b = positive a + positive b
(*@ r = same_exception a b
    ensures r > 1
    raises A -> a <= 0 \/ b <= 0 *)

let with_goals a b = positive (10 / a) + positive (10 / b)
(*@ r = with_goals a b
    requires a <> 0 /\ b <> 0
    ensures r > 1
    raises A -> true *)

(* In one of the two orders, each of these divides by zero. *)
let hides_left n = (1 / n) + positive n
(*@ r = hides_left n raises A -> true *)

let hides_right n = positive n + (1 / n)
(*@ r = hides_right n raises A -> true *)

let hides_in_a_raiser n = positive (1 / n) + positive (n / (1 + (n * n)))
(*@ r = hides_in_a_raiser n raises A -> true *)

let catches_all n = try positive n with _ -> 1
(*@ r = catches_all n ensures r > 0 *)
