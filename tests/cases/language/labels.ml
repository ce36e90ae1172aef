(* expect: unproved by_position default_ignored *)
let sub ~x ~y = x - y
(*@ r = sub ~x ~y
    ensures r = x - y *)

let by_label () = sub ~y:1 ~x:10
(*@ ensures result = 9 *)

let by_position () = sub ~y:1 ~x:10
(*@ ensures result = -9 *)

let later () = let from = sub ~y:1 in from ~x:10 + sub 5 2
(*@ ensures result = 12 *)

let scale ?(by = 2) n = by * n
(*@ r = scale ?by n
    ensures r = (match by with Some k -> k | None -> 2) * n *)

let defaults () = (scale 3, scale ~by:5 3, scale ?by:None 1, scale 3 ~by:0)
(*@ ensures result = (6, 15, 2, 0) *)

let default_ignored () = scale 3
(*@ ensures result = 3 *)
