(* expect: error *)
let make () = let n = ref 0 in fun () -> incr n; !n
let next = make () (* here *)

let twice () = let a = next () in let b = next () in a = b
(*@ ensures result *)

let counted = make () (* here *)
(*@ r = counted ()
    ensures r = 1 *)
