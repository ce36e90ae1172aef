(* expect: proved *)
module By_first = Set.Make (struct
  type t = int * int
  let compare (a, _) (b, _) = Int.compare a b
end)

module Unknown = Hashtbl.Make (Elsewhere)

let count s = By_first.cardinal s

let next x = x + 1
(*@ ensures result > x *)

module Index (Key : Set.OrderedType) = struct
  module Keys = Set.Make (Key)
  let size keys = Keys.cardinal keys
end

module Loose : Set.OrderedType = struct
  type t = int
  let compare _ _ = 0
end

module Unused = Index (Loose)
