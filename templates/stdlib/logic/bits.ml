(* Bit operations on unbounded integers in two's complement. *)

(*@ function logand [@whyml "Bits.logand"] (x y : integer) : integer *)
(*@ function logor [@whyml "Bits.logor"] (x y : integer) : integer *)
(*@ function logxor [@whyml "Bits.logxor"] (x y : integer) : integer *)
(*@ function shift_right [@whyml "Shift.shift_right"] (x n : integer) : integer *)

(* OCaml checks no shift, so one that is out of range has a value, of which nothing is known. *)
(*@ function unspecified_shift (x n : integer) : integer *)
(*@ function unspecified_factor (n : integer) : integer *)
