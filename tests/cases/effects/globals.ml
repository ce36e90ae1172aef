(* expect: unproved still_zero *)
let counter = ref 0

let tick () = incr counter
(*@ tick () modifies counter ensures !counter = old !counter + 1 *)

let twice () = tick (); tick ()
(*@ twice () ensures !counter = old !counter + 2 *)

let still_zero () = !counter
(*@ r = still_zero () ensures r = 0 *)
