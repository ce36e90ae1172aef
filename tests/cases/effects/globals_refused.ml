(* expect: error *)
let counter = ref 0

let other_name = counter (* here *)
(*@ ensures true *)

let started = incr counter; 1 (* here *)
(*@ r = started ensures r = 1 *)

let frozen = !counter
(*@ r = frozen ensures r = !counter *) (* here *)
