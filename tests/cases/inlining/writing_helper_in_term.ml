(* expect: error *)
let next counter = incr counter; !counter

let peek (counter : int ref) = !counter + 1
(*@ r = peek counter
    ensures r = next counter *) (* here *)
