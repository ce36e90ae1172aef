(* expect: error *)
(* `old` of a name that a result or a payload hides is refused: it could mean either value. *)

let lower result = result - 1
(*@ ensures result >= old result *) (* here *)

let halve n = n / 2
(*@ n = halve n
    ensures n = old n *) (* here *)

let split n = (n - 1, 1)
(*@ (n, rest) = split n
    ensures n >= old n *) (* here *)

exception Left of int

let give_up n = raise (Left (n - 1))
(*@ raises Left n -> n >= old n *) (* here *)
