(* expect: error *)

type counter = { next : unit -> int }

let counter = (* here *)
  let count = ref 0 in
  { next = (fun () -> incr count; !count) }

let constant () = counter.next () = counter.next ()
(*@ ensures result *)

let agree (f : int list -> bool) a b = f a = f b
(*@ requires a = b
    ensures result *)

let is_same (a : int list) b = a == b
(*@ ensures result -> a = b *)

let copies_are_same a b = agree (fun l -> is_same l a) a b (* here *)
(*@ requires a = b
    ensures result *)

let one x = if x > 0 then 1 else 0
(*@ requires x > 0
    ensures result = 1 *)

let through_helper x = one x

(*@ lemma outside_the_domain : through_helper 0 = 1 *) (* here *)
