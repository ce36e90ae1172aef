(* The limits of a 64-bit machine. *)

let word_size = 64
let int_size = 63
let max_array_length = 18014398509481983
let max_string_length = 144115188075855863
