(* expect: error *)
let next = let count = ref 0 in fun () -> incr count; !count (* here *)

let always_one () = next ()
(*@ r = always_one ()
    ensures r = 1 *)
