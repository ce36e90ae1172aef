(* expect: unproved bad bad2 *)
module F (X : sig val n : int end) = struct
  type t = { mutable a : int array; mutable k : int }
  let g = ref 0
  let w t = t.a <- [| X.n |]; incr g
  (*@ w t ensures true *)
end
module A = F (struct let n = 1 end)
let bad t = A.w t
(*@ bad t ensures t.A.a = old t.A.a *)
let bad2 t = A.w t
(*@ bad2 t ensures !A.g = old !A.g *)
let good t = A.w t
(*@ good t ensures t.A.k = old t.A.k *)
