(* expect: unproved own_length opened *)
let swap x y = let x = y and y = x in x - y
(*@ ensures result = y - x *)

module List = struct
  let length _ = 7
end

let seven (l : int list) = List.length l + Stdlib.List.length l
(*@ ensures result = 7 + length l *)

let own_length (l : int list) = List.length l
(*@ ensures result = length l *)

module Odd = struct
  let ( + ) a b = a * b
  let n = 3
end

let local_open n = Odd.(n + 2) + n
(*@ ensures result = 6 + n *)

let opened n = Odd.(n + 2)
(*@ ensures result = n + 2 *)

let xor alias clone = let result = alias and goal = clone in let ref = result - goal in ref
(*@ r = xor alias clone
    ensures r = alias - clone *)
