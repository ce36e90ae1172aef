(* expect: unproved wrong_global wrong_bump wrong_physical wrong_poke wrong_poke_first wrong_take *)
type ring = { mutable first : int; mutable used : int; capacity : int; cells : int array }
(*@ invariant 0 <= first < capacity /\ 0 <= used <= capacity
    invariant Array.length cells = capacity *)

type percent = { percent : int }
(*@ invariant 50 < percent <= 100 *)

let counter = ref 0
let limit = 10

let start = limit + 1
(*@ r = start
    ensures r > 10 *)

let tick () = incr counter; !counter + start
(*@ r = tick ()
    modifies counter
    ensures !counter = old !counter + 1 /\ r > !counter *)

let wrong_global () = !counter
(*@ r = wrong_global ()
    ensures r = 0 *)

let bump (a, b) = incr a; b := !b + 2
(*@ bump (a, b)
    modifies a, b
    ensures !a = old !a + 1 /\ !b = old !b + 2 *)

let wrong_bump (a, b) = incr a; ignore !b
(*@ wrong_bump (a, b)
    modifies a
    ensures !a = old !a *)

let forks c x =
  if x > 0 then incr c; if x > 1 then incr c; if x > 2 then incr c; if x > 3 then incr c;
  if x > 4 then incr c; if x > 5 then incr c; if x > 6 then incr c; if x > 7 then incr c;
  if x > 8 then incr c; if x > 9 then incr c; if x > 10 then incr c; if x > 11 then incr c;
  if x > 12 then incr c; if x > 13 then incr c; if x > 14 then incr c; if x > 15 then incr c;
  if x > 16 then incr c; if x > 17 then incr c; if x > 18 then incr c; if x > 19 then incr c
(*@ forks c x
    modifies c
    ensures 0 <= x <= 20 -> !c = old !c + x *)

let xor module_ result ref' =
  let ensures = module_ + result in
  let ensures = ensures + ref' in
  ensures
(*@ r = xor a b c
    ensures r = a + b + c *)

let same_contents (a : int array) b = a = b
(*@ r = same_contents a b
    ensures r -> Array.length a = Array.length b *)

let literal () = [| 1; 2; 3 |] = [| 1; 2; 3 |] && 'a' < 'b' && false < true
(*@ r = literal ()
    ensures r *)

let wrong_physical (a : int list) = a == a
(*@ r = wrong_physical a
    ensures r *)

module type CELL = sig
  type t
  (*@ ephemeral *)

  (*@ function content (c : t) : integer *)

  val poke : t -> unit
  (*@ poke c
      modifies c *)

  val poke_first : t * int -> unit
  (*@ poke_first (c, n)
      modifies c *)
end

module Use (C : CELL) = struct
  let untouched c d = C.poke c; ignore d
  (*@ untouched c d
      modifies c
      ensures C.content d = old (C.content d) *)

  let wrong_poke c = C.poke c
  (*@ wrong_poke c
      modifies c
      ensures C.content c = old (C.content c) *)

  let wrong_poke_first c = C.poke_first (c, 1)
  (*@ wrong_poke_first c
      modifies c
      ensures C.content c = old (C.content c) *)
end

module type STOCK = sig
  type t
  (*@ mutable model level : integer
      invariant level >= 0 *)

  val add : t -> int -> unit
  (*@ add s n
      requires n >= 0
      modifies s
      ensures s.level = old s.level + n *)

  val wrong_take : t -> unit
  (*@ wrong_take s
      modifies s
      ensures s.level = old s.level - 1 *)
end

module Stocked (S : STOCK) = struct
  let twice s = S.add s 1; S.add s 1
  (*@ twice s
      modifies s
      ensures s.S.level >= 2 *)
end
