(* expect: unproved one_short stuck *)
let count_down n =
  let total = ref 0 in
  for i = n downto 1 do
    (*@ invariant !total = n - i *)
    incr total
  done;
  !total
(*@ requires n >= 0
    ensures result = n *)

let one_short n =
  let total = ref 0 in
  for i = n downto 2 do
    (*@ invariant !total = n - i *)
    incr total
  done;
  !total
(*@ requires n >= 1
    ensures result = n *)

let literal () = let a = [| 1; 2; 3 |] and b : int array = [||] in a.(1) <- 5; a.(1) + Array.length b
(*@ ensures result = 5 *)

let stuck n =
  while !n > 0 do
    (*@ variant !n *)
    incr n
  done
(*@ modifies n *)
