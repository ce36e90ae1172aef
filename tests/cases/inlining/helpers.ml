(* expect: unproved counts_twice divides_by_anything *)
let square x = x * x
let swap (a, b) = (b, a)
let ratio a b = a / b

let next counter =
  incr counter;
  !counter

let hypotenuse a b = square a + square b
(*@ r = hypotenuse a b
    ensures r = square a + b * b *)

let two_types (n : int) (b : bool) = swap (swap (n, b))
(*@ r = two_types n b
    ensures r = (n, b) *)

let counts_once counter = square (next counter)
(*@ r = counts_once counter
    modifies counter
    ensures !counter = old !counter + 1 /\ r = !counter * !counter *)

let counts_twice counter = square (next counter)
(*@ r = counts_twice counter
    modifies counter
    ensures !counter = old !counter + 2 *)

let halves n = ratio n 2
(*@ r = halves n
    requires n >= 0
    ensures 2 * r <= n *)

let divides_by_anything n d = ratio n d
(*@ r = divides_by_anything n d
    ensures true *)
