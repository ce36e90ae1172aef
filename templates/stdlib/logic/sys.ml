(* The limits of a 64-bit machine, in specifications. *)

(*@ function word_size : integer = 64 *)
(*@ function int_size : integer = 63 *)
(*@ function max_array_length : integer = 18014398509481983 *)
(*@ function max_string_length : integer = 144115188075855863 *)
(*@ function big_endian [@whyml "Sys.big_endian"] : bool *)
