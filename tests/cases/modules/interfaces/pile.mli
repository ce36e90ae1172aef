type 'a t
(*@ mutable model items : 'a sequence *)

(*@ predicate is_empty (p : 'a t) = length p.items = 0 *)

exception Empty

val create : unit -> 'a t
(*@ p = create ()
    ensures is_empty p *)

val push : 'a -> 'a t -> unit
(*@ push x p
    modifies p
    ensures p.items = cons x (old p.items) *)

val top : 'a t -> 'a
(*@ r = top p
    ensures r = p.items[0] /\ not (is_empty p)
    raises Empty -> is_empty p *)

val peek : 'a t -> 'a
(*@ r = peek p
    requires length p.items >= 2
    ensures r = p.items[1] *)

val size : 'a t -> int
(*@ r = size p
    ensures r = length p *)

val iter : ('a -> unit) -> 'a t -> unit
(*@ iter f p
    iters ~permitted:(fun v -> length v <= length p /\ forall i. 0 <= i < length v -> v[i] = p[i])
          ~complete:(fun v -> length v = length p) *)

module Make (X : sig
  val step : int
  (*@ axiom positive : step > 0 *)
end) : sig
  val next : int -> int
  (*@ r = next n
      ensures r > n *)
end

val dump : int t -> unit
