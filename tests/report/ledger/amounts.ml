let largest a =
  let best = ref a.(0) in
  for i = 1 to Array.length a - 1 do
    if a.(i) > !best then best := a.(i)
  done;
  !best
(*@ r = largest a
    requires Array.length a > 0
    ensures forall i. 0 <= i < Array.length a -> a.(i) <= r *)

let distance x y = x - y
(*@ r = distance x y
    ensures r >= 0 *)

let fee x y = 1 + distance x y
(*@ r = fee x y
    ensures r > 0 *)
