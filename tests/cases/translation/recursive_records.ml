(* expect: proved *)

type 'a tree = Leaf | Node of { low : 'a tree; key : 'a; high : 'a tree }

(*@ function size (t : 'a tree) : integer =
      match t with Leaf -> 0 | Node n -> 1 + size n.low + size n.high *)

let rec count = function Leaf -> 0 | Node { low; high; _ } -> 1 + count low + count high
(*@ r = count t
    ensures r = size t *)

type chain = { value : int; next : chain option }

let rec links c = match c.next with None -> 1 | Some rest -> 1 + links rest
(*@ ensures result >= 1 *)
