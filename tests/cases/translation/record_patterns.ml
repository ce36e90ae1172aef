(* expect: proved *)
(* Nothing here is polymorphic, so the provers get records as their own data types. *)

type point = { x : int; y : int }

let total { x; y } = x + y
(*@ r = total p
    ensures r = p.x + p.y *)

type shape = Dot of { at : point; shown : bool } | Box of { corner : point; side : int }

let left = function
  | Dot { shown = false; _ } -> 0
  | Dot { at = { x; _ }; _ } | Box { corner = { x; _ }; _ } -> x
(*@ r = left s
    ensures match s with
      | Dot { at; shown } -> r = (if shown then at.x else 0)
      | Box b -> r = b.corner.x *)

type tree = Leaf | Node of { low : tree; key : int; high : tree }

(*@ function size (t : tree) : integer =
      match t with Leaf -> 0 | Node { low; high; _ } -> 1 + size low + size high *)

let rec count = function Leaf -> 0 | Node n -> 1 + count n.low + count n.high
(*@ r = count t
    ensures r = size t *)

let with_key t key = match t with Leaf -> Leaf | Node n -> Node { n with key }
(*@ ensures size result = size t *)
