(* expect: unproved starts_at_zero stale *)
let limit = 10
let counter = ref 0
let snapshot = !counter

let bump () = if !counter < limit then incr counter
(*@ requires !counter <= limit
    modifies counter
    ensures old !counter <= !counter <= 10 *)

let starts_at_zero () = !counter
(*@ ensures result = 0 *)

let stale () = snapshot
(*@ ensures result = !counter *)
