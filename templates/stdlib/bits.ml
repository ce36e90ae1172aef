(* What [lsl] multiplies by, so that its overflow is that of a product. *)

val power_of_two : int -> int
(*@ r = power_of_two n
    requires 0 <= n <= 61
    ensures r = Power.power 2 n *)
