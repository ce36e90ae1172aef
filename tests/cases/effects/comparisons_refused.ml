(* expect: error *)
let functions (f : int -> int) g = f = g (* here *)
(*@ r = functions f g ensures true *)

let floats (x : float) = x = x (* here *)
(*@ r = floats x ensures r *)

let queues (a : int Queue.t) b = a = b (* here *)
(*@ r = queues a b ensures true *)

let same x y = x = y
(*@ r = same x y ensures r <-> x = y *)

let through_a_call (x : float) = same [ x ] [ x ] (* here *)
(*@ r = through_a_call x ensures r *)

let in_the_library (x : float) = List.mem x [ x ] (* here *)
(*@ r = in_the_library x ensures r *)

let as_a_key (h : (float, int) Hashtbl.t) x = Hashtbl.mem h x (* here *)
(*@ r = as_a_key h x ensures true *)
