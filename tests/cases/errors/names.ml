(* expect: error *)
let helper x = x *. 2. (* here *)

let reaches x = helper x
(*@ ensures true *)

let misspelt value = value
(*@ ensures result = valeu *) (* here *)

let ill_typed x = x + 1
(*@ ensures result *) (* here *)

let header x y = x + y
(*@ r = header x *) (* here *)

let prints x = print_int x (* here *)
(*@ ensures true *)

let early x = x
(*@ requires old x > 0 *) (* here *)

let contracted x = x
(*@ ensures true *)

let calls x = x
(*@ ensures result = contracted x *) (* here *)

let partial (o : int option) = o
(*@ ensures match o with Some _ -> true *) (* here *)

let equivalent x = x
(*@ equivalent "x" *) (* here *)
