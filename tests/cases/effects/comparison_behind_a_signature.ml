(* expect: error *)
module M : sig val same : 'a -> bool (*@ r = same x ensures r *) end = struct let same x = x = x end
let bad (x : float) = M.same x (* here *)
(*@ r = bad x ensures r *)
