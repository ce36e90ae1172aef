(* OCaml's [Option]. *)

type 'a t = 'a option

let none = None
let some x = Some x
let value o ~default = match o with Some x -> x | None -> default
let get o = match o with Some x -> x | None -> invalid_arg "option is None"
let bind o f = match o with Some x -> f x | None -> None
let join o = match o with Some inner -> inner | None -> None
let fold ~none ~some o = match o with Some x -> some x | None -> none
let is_none o = match o with Some _ -> false | None -> true
let is_some o = match o with Some _ -> true | None -> false
let to_list o = match o with Some x -> [ x ] | None -> []
let to_result ~none o = match o with Some x -> Ok x | None -> Error none

let equal same a b =
  match (a, b) with Some x, Some y -> same x y | None, None -> true | _ -> false

val iter : ('a -> unit) -> 'a option -> unit
(*@ iter f o
    iters
      ~permitted:(fun v -> Sequence.is_prefix v (Option.to_seq collection))
      ~complete:(fun v -> Sequence.same_length v (Option.to_seq collection)) *)

val map : ('a -> 'b) -> 'a option -> 'b option
(*@ r = map f o
    maps
      ~permitted:(fun v -> Sequence.is_prefix v (Option.to_seq collection))
      ~complete:(fun v -> Sequence.same_length v (Option.to_seq collection))
    ensures r = (match collection with None -> None | Some _ -> Some accumulated[0]) *)
