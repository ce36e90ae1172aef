(* expect: unproved shrinks weight *)
module M : sig
  val double : int -> int [@@logic]
  (*@ axiom even : forall x. double x mod 2 = 0 *)
  (*@ axiom shrinks : forall x. double x <= x *)
end = struct
  let double x = 2 * x
end

module N : sig
  (*@ function weight (x : integer) : integer = x + 1 *)
end = struct
  (*@ function weight (x : integer) : integer = x + 2 *)
end
