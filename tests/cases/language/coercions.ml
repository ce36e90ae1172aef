(* expect: unproved same_models other_order *)
type money = { cents : int }
(*@ function amount (m : money) : integer = m.cents *)
(*@ coercion *)

let double m = { cents = 2 * m.cents }
(*@ r = double m
    ensures r + 0 = m + m *)

let pair a b = [ a; b ]
(*@ r = pair a b
    ensures r = snoc (cons a empty) b /\ r = add b (add a {}) /\ r[1] = b *)

let other_order a b = [ a; b ]
(*@ r = other_order a b
    ensures r = snoc (cons b empty) a *)

module Make (S : sig
  type t
  (*@ model elts : int set *)
end) =
struct
  let same (a : S.t) b = a = b
  (*@ r = same a b
      ensures r -> a.elts = b.elts *)

  let same_models (a : S.t) b = a = b
  (*@ r = same_models a b
      requires a.elts = b.elts
      ensures r *)
end
