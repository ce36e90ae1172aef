(* expect: error *)
let twice f x = f (f x) let enormous n = twice twice twice twice twice (fun x -> x + 1) n (* here *)
(*@ r = enormous n
    ensures r > n *)
