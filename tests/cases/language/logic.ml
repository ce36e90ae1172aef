(* expect: unproved not_even too_big *)
type tree = Leaf | Node of tree * tree

(*@ function size (t : tree) : integer = match t with Leaf -> 1 | Node l r -> size l + size r *)
(*@ lemma positive : forall t. size t >= 1 *)

(*@ inductive even (n : integer) = | zero : even 0 | next : forall n. even n -> even (n + 2) *)

let four () = 4
(*@ ensures even 2 /\ even result *)

let not_even () = 1
(*@ ensures even result *)

let[@logic] rec power n = if n = 0 then 1 else 2 * power (n - 1)
(*@ requires n >= 0
    variant n *)

let[@lemma] rec grows n = if n > 0 then grows (n - 1)
(*@ requires n >= 0
    variant n
    ensures power n > n *)

let twice x = x + x
(*@ pure *)

let uses n = twice (power n)
(*@ requires n >= 0
    ensures result = twice (power n) > n *)

let too_big n = power n
(*@ requires n >= 0
    ensures result > n + 1 *)

let apply f x = f (f x)
(*@ ensures result = f (f x) *)

let add_two n = apply (fun x -> x + 1) n
(*@ ensures result = n + 2 *)
