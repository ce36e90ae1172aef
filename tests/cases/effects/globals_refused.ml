(* expect: error *)
let counter = ref 0
(*@ ensures !counter = 0 *)

let other_name = counter (* here *)
(*@ ensures true *)

let started = incr counter; 1 (* here *)
(*@ ensures started = 1 *)

let frozen = !counter
(*@ ensures frozen = !counter *) (* here *)
