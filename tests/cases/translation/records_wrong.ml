(* expect: unproved left with_key links widen_often equal_cells same_arrays *)

type point = { x : int; y : int }
type shape = Dot of { at : point; shown : bool } | Box of { corner : point; side : int }

let left = function
  | Dot { shown = false; _ } -> 0
  | Dot { at = { x; _ }; _ } | Box { corner = { x; _ }; _ } -> x
(*@ r = left s
    ensures match s with Dot { at; _ } -> r = at.x | Box b -> r = b.corner.x *)

type tree = Leaf | Node of { low : tree; key : int; high : tree }

let with_key t key = match t with Leaf -> Leaf | Node n -> Node { n with key }
(*@ ensures result = t *)

type chain = { value : int; next : chain option }

let rec links c = match c.next with None -> 1 | Some rest -> 1 + links rest
(*@ ensures result = 1 *)

type span = { mutable first : int; mutable last : int }
(*@ invariant first <= last *)

let widen s = s.last <- s.last + 1
(*@ modifies s *)

let widen_often s n = for _ = 1 to n do widen s done
(*@ modifies s
    ensures s.last = old s.last *)

let equal_cells (a : int ref) b = a = b
(*@ ensures not result *)

let same_arrays (a : int array) b = a == b
(*@ ensures a = b -> result *)
