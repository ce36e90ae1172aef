(* OCaml's [Result]. *)

type ('a, 'b) t = ('a, 'b) result

let ok x = Ok x
let error e = Error e
let value r ~default = match r with Ok x -> x | Error _ -> default
let get_ok r = match r with Ok x -> x | Error _ -> invalid_arg "result is Error _"
let get_error r = match r with Ok _ -> invalid_arg "result is Ok _" | Error e -> e
let bind r f = match r with Ok x -> f x | Error e -> Error e
let map f r = match r with Ok x -> Ok (f x) | Error e -> Error e
let map_error f r = match r with Ok x -> Ok x | Error e -> Error (f e)
let fold ~ok ~error r = match r with Ok x -> ok x | Error e -> error e
let is_ok r = match r with Ok _ -> true | Error _ -> false
let is_error r = match r with Ok _ -> false | Error _ -> true
let to_option r = match r with Ok x -> Some x | Error _ -> None
