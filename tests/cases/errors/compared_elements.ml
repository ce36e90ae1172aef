(* expect: error *)
let each f (x : 'a) = if x = x then f x
(*@ each f x
    iters ~permitted:(fun v -> length v <= 1 /\ forall i. 0 <= i < length v -> v[i] = x)
          ~complete:(fun v -> length v = 1) *)

(* On [nan] the consumer is never called. *)
let count (x : float) =
  let n = ref 0 in
  each (fun _ -> incr n) x (* here *)
  (*@ iters ~inv:(fun v -> !n = length v) *);
  !n
(*@ ensures result = 1 *)

module Hidden : sig
  val same : int list -> int list -> bool
  (*@ r = same a b *)
end = struct
  let same a b = a == b
end

let apply f (a : int list) b = f a b = (f b a : bool)
(*@ requires a = b
    ensures result *)

let tells () = apply Hidden.same [ 1 ] [ 1 ] (* here *)
(*@ ensures result *)
