(* expect: unproved wrong_partial wrong_order wrong_span *)
type shape = Dot | Line of int | Box of int * int
type span = { low : int; high : int }
(*@ invariant low <= high *)

let classify = function
  | Line 0 | Box (0, _) | Box (_, 0) | Dot -> 0
  | Line n when n < 0 -> -n
  | Line n | Box (1, n) | Box (n, 1) -> if n < 0 then 0 else n
  | Box _ -> 2
(*@ r = classify s
    ensures r >= 0
    ensures s = Box (1, 7) -> r = 7
    ensures s = Box (7, 1) -> r = 7
    ensures s = Line (-3) -> r = 3 *)

let digit = function '0' .. '9' as c -> Char.code c - 48 | 'a' | 'A' -> 10 | _ -> -1
(*@ r = digit c
    ensures -1 <= r <= 10
    ensures c = '7' -> r = 7 *)

let width = function Some { low; high } -> high - low | None -> 0
(*@ r = width s
    ensures r >= 0 *)

let answer = function "yes" -> true | _ -> false
(*@ r = answer s
    ensures r <-> s = "yes" *)

let both = function true, true -> 1 | false, _ | _, false -> 0
(*@ r = both p
    ensures r = 1 <-> p = (true, true) *)

let point x = { low = x; high = x }
(*@ r = point x
    ensures r = { low = x; high = x } *)

let[@logic] sign = function 0 -> 0 | n when n > 0 -> 1 | _ -> -1
(*@ lemma sign_of_two : sign 2 = 1 *)

let wrong_partial = function Line 1 -> 1 | Dot -> 1
(*@ r = wrong_partial s
    ensures r = 1 *)

let wrong_order = function n when n > 0 -> 1 | 5 -> 2 | _ -> 0
(*@ r = wrong_order n
    ensures n = 5 -> r = 2 *)

let wrong_span x = { low = x + 1; high = x }
(*@ r = wrong_span x
    ensures true *)
