type t
(*@ mutable model balance : integer *)

val create : unit -> t
(*@ a = create ()
    ensures a.balance = 0 *)

val deposit : t -> int -> unit
(*@ deposit a n
    modifies a
    ensures a.balance = (old a.balance) + n *)

val print : t -> unit
