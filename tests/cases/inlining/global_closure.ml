(* expect: error *)
let next = let count = ref 0 in fun () -> incr count; !count

let always_one () = next () (* here *)
(*@ r = always_one ()
    ensures r = 1 *)
