(* expect: unproved swapped *)
module type N = sig
  val n : int
end

module Minus (A : N) (B : N) = struct
  let value () = A.n - B.n
  (*@ ensures result = A.n - B.n *)
end

module Half = Minus (struct let n = 10 end)
module M = Half (struct let n = 3 end)

let seven () = M.value ()
(*@ ensures result = 7 *)

let swapped () = M.value ()
(*@ ensures result = -7 *)
