(* expect: error *)
let concat_map _ _ = [ 1 ]
let compare_lengths _ _ = 0

open List

let hidden () = compare_lengths [ 1 ] [] (* here *)
(*@ ensures result = 0 *)

open Elsewhere

let unsure x = x + 1 (* here *)
(*@ ensures result > x *)
