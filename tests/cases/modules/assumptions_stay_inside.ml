(* expect: unproved outside *)
module Make (X : sig
  val n : int
  (*@ function f (x : integer) : integer *)
  (*@ axiom small : forall x : integer. x * x <> 1234321 *)
end) =
struct
  let inside x = x * x
  (*@ ensures result <> 1234321 *)
end

let outside x = x * x
(*@ ensures result <> 1234321 *)
