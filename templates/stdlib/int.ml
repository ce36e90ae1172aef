(* OCaml's [Int]. *)

type t = int

let zero = 0
let one = 1
let minus_one = -1
let max_int = 4611686018427387903
let min_int = -4611686018427387904
let neg x = -x
let add x y = x + y
let sub x y = x - y
let mul x y = x * y
let div x y = x / y
let rem x y = x mod y
let succ x = x + 1
let pred x = x - 1
let abs x = if x >= 0 then x else -x
let logand x y = x land y
let logor x y = x lor y
let logxor x y = x lxor y
let lognot x = lnot x
let shift_left x n = x lsl n
let shift_right x n = x asr n
let shift_right_logical x n = x lsr n
let equal (x : int) (y : int) = x = y
let compare (x : int) (y : int) = compare x y
let min (x : int) (y : int) = if x <= y then x else y
let max (x : int) (y : int) = if x >= y then x else y
let to_string x = string_of_int x
