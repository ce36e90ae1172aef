let[@trusted] today () = 1 + Random.int 5
(*@ r = today ()
    ensures r > 0 *)

let interest amount = amount * today ()
(*@ r = interest amount
    requires amount >= 0
    ensures r >= amount *)

let double n = 2 * n
(*@ r = double n
    ensures r >= n \/ n < 0 *)

let twice n = double n
(*@ r = twice n
    ensures r = n + n *)
