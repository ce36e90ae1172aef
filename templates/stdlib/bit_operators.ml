(* OCaml's operators on the bits of an integer. *)

val ( land ) : int -> int -> int
(*@ r = ( land ) x y
    ensures r = Bits.logand x y *)

val ( lor ) : int -> int -> int
(*@ r = ( lor ) x y
    ensures r = Bits.logor x y *)

val ( lxor ) : int -> int -> int
(*@ r = ( lxor ) x y
    ensures r = Bits.logxor x y *)

let lnot x = -1 - x
let ( lsl ) x n = x * Bits.power_of_two n

val ( asr ) : int -> int -> int
(*@ r = ( asr ) x n
    requires 0 <= n <= 62
    ensures r = (if 0 <= n <= 62 then Bits.shift_right x n else Bits.unspecified_shift x n) *)

val ( lsr ) : int -> int -> int
(*@ r = ( lsr ) x n
    requires 0 <= n <= 62
    ensures x >= 0 -> r = Bits.shift_right x n
    ensures n > 0 -> r >= 0 *)
