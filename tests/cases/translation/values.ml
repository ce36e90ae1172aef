(* expect: unproved wrong_lambda wrong_assertion wrong_compare wrong_rest *)
type 'a tagged = { tag : int }
type ('a, 'b) either = Left of 'a | Right of 'b

let nothing = []

let undetermined () = List.length [] + (match Left 1 with Left n -> n | Right _ -> 0) + { tag = 1 }.tag
(*@ r = undetermined ()
    ensures r = 2 /\ length nothing = 0 *)

let apply f x = f x
(*@ r = apply f x
    ensures r = f x *)

let shifted k = apply (fun x -> x + k) 1
(*@ r = shifted k
    ensures r = k + 1 *)

let wrong_lambda k = apply (fun x -> x / k) 1
(*@ r = wrong_lambda k *)

let table n = Array.init n (fun i -> (i, i, i, i, i))
(*@ r = table n
    requires n >= 0
    ensures Array.length r = n *)

let arithmetic a b c = a - (b - c) - -1 * -(a + b) + (if a > b then a else b) * 2
(*@ r = arithmetic a b c
    ensures r = c - 2 * b + 2 * max a b *)

(*@ lemma grouping : forall p q r : bool.
      ((p <-> q) -> r) <-> (not (p <-> q) \/ r) *)

let checked x = assert (x > 0 && 10 / x >= 0); x
(*@ r = checked x
    requires x > 0 *)

let wrong_assertion x = assert (x > 0 && x < 10); x
(*@ r = wrong_assertion x
    requires x > 0 *)

let smaller a b = compare a b < 0
(*@ r = smaller a b
    ensures r -> a <> b *)

let wrong_compare (a : int) b = compare a b
(*@ r = wrong_compare a b
    ensures r = a - b *)

let greeting () = "a greeting that is long enough to be split in two halves\n"
(*@ r = greeting ()
    ensures String.length r = 57 *)

module Hidden : sig
  val swap : int ref -> int ref -> unit
  (*@ swap a b
      modifies a, b
      ensures !a = old !b /\ !b = old !a *)

  val rest : int ref -> unit
  (*@ rest a
      modifies a *)
end = struct
  let swap a b = let kept = !a in a := !b; b := kept
  let rest _ = ()
end

let twice a b = Hidden.swap a b; Hidden.swap a b
(*@ twice a b
    modifies a, b
    ensures !a = old !a *)

let wrong_rest a = Hidden.rest a
(*@ wrong_rest a
    modifies a
    ensures !a = old !a *)
