(* expect: proved *)
type shape = Dot | Line of int * string

let same x y = x = y
(*@ r = same x y ensures r <-> x = y *)

let through_a_call (s : shape) = same [ s ] [ s ]
(*@ r = through_a_call s ensures r *)

let references (a : int ref) b = a = b
(*@ r = references a b ensures r -> !a = !b *)

let arrays (a : int array) = a = a
(*@ r = arrays a ensures r *)
