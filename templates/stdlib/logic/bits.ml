(* Bit operations on unbounded integers in two's complement. *)

(*@ function logand [@whyml "Bits.logand"] (x y : integer) : integer *)
(*@ function logor [@whyml "Bits.logor"] (x y : integer) : integer *)
(*@ function logxor [@whyml "Bits.logxor"] (x y : integer) : integer *)
(*@ function shift_right [@whyml "Shift.shift_right"] (x n : integer) : integer *)
