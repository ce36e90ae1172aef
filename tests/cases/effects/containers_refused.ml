(* expect: error *)
let in_a_list (c : int ref) =
  match [ c ] with [] -> 0 | _ -> 1 (* here *)
(*@ r = in_a_list c ensures true *)

let in_an_array () =
  Array.length (Array.make 2 (Array.make 2 0)) (* here *)
(*@ r = in_an_array () ensures true *)

let identity x = x
(*@ r = identity x ensures r = x *)

let in_a_type_variable (c : int ref) =
  identity c := 1 (* here *)
(*@ in_a_type_variable c ensures true *)

let in_an_accumulator l =
  !(List.fold_left (fun c x -> c := x; c) (ref 0) l (* here *)
    (*@ folds ~inv:(fun c v -> true) *))
(*@ r = in_an_accumulator l ensures true *)
