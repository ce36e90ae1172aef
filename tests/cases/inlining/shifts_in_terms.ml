(* expect: unproved too_far_right too_far_left *)
(* OCaml checks no shift, and leaves its result open if the count is out of range. *)
let right x n = x asr n
let left x n = x lsl n

let in_range () = 4
(*@ ensures result = right 8 1 /\ result = left 1 2 *)

let too_far_right () = 8
(*@ ensures result = right 8 (-1) *)

let too_far_left () = 1
(*@ ensures result <> left 1 64 *)
