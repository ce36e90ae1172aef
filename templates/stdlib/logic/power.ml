(* Powers with a natural exponent. *)

(*@ function power [@whyml "Power.power"] (x n : integer) : integer *)
