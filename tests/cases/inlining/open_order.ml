(* expect: error *)
let apply f x = f x

let depends cell = apply (let seen = !cell in fun x -> x + seen) (incr cell; 0) (* here *)
(*@ r = depends cell
    modifies cell
    ensures r = old !cell *)
