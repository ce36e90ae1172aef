(* expect: proved *)
(* A callee's contract may settle a type that the caller's own contract needs too. *)

type counter = { value : int }
type switch = { value : bool }

let second c x = ignore c; x
(*@ ensures (c : counter) = c /\ result = x *)

let by_field c x = second c x
(*@ ensures c.value > 0 -> result = x *)

let keep l = l
(*@ ensures result = l /\ (result = [] -> l = []) *)

let by_length l = keep l
(*@ ensures length result = length l *)

(* OCaml gives these two the type ['a -> 'a]. *)
let apply f = f
(*@ r = apply f x
    ensures r = f x *)

let partly f = apply f
(*@ r = partly f x
    ensures r = f x *)
