(* expect: unproved pairs lengths *)

let pairs () =
  let twice x = (x, x) in
  let nothing = [] in
  let a, _ = twice 1 and b, _ = twice true in
  (a :: nothing, b :: nothing)
(*@ ensures result = ([1], [false]) *)

let lengths (numbers : int list) (flags : bool list) =
  let rec count l = match l with [] -> 0 | _ :: rest -> 1 + count rest
  (*@ ensures result = List.length l *)
  in
  count numbers + count flags
(*@ ensures result = 2 * length numbers *)
