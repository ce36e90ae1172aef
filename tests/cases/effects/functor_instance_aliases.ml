(* expect: error *)
module F (X : sig type t (*@ mutable model v : integer *)
  val inc : t -> unit (*@ inc t modifies t ensures t.v = old t.v + 1 *) end) = struct
  let two a b = X.inc a; X.inc b
  (*@ two a b ensures a.X.v = old a.X.v + 1 *)
end
module C = struct type t = { mutable v : int } let inc t = t.v <- t.v + 1
(*@ inc t ensures t.v = old t.v + 1 *) end
module A = F (C)
let bad c = A.two c c (* here *)
(*@ bad c ensures c.C.v = old c.C.v + 1 *)
