type 'a t = { mutable items : 'a list }

exception Empty

let create () = { items = [] }
let push x p = p.items <- x :: p.items
let top p = match p.items with x :: _ -> x | [] -> raise Empty
let peek p = List.hd p.items

let size p = List.fold_left (fun n _ -> n + 1) 0 p.items
  (*@ folds ~inv:(fun n v -> n = length v) *)

let iter f p = List.iter f p.items

module Make (X : sig val step : int end) = struct
  let next n = n + X.step
end

let dump p = List.iter print_int p.items
