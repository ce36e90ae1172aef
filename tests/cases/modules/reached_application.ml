(* expect: unproved compare_zero *)
module By_first = Set.Make (struct
  type t = int * int
  let compare (a, _) (b, _) = Int.compare a b
end)

let has () = By_first.mem (1, 2) (By_first.singleton (1, 3))
(*@ ensures not result *)
