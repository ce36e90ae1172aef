(* What [lsl] multiplies by, so that its overflow is that of a product. *)

val power_of_two : int -> int
(*@ r = power_of_two n
    requires 0 <= n <= 61
    ensures r = (if 0 <= n <= 62 then Power.power 2 n else Bits.unspecified_factor n) *)
