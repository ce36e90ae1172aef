(* expect: error *)
module M : sig
  val g : int ref
  val f : int ref -> int
  (*@ r = f x modifies x ensures r = 0 *)
end = struct
  let g = ref 0
  let f x = let a = !g in incr x; !g - a
end
let bad () = M.f M.g (* here *)
(*@ r = bad () ensures r = 0 *)
