(* expect: proved *)
type tree = Node of int * tree list

let rec size (Node (_, children)) = 1 + sizes children
(*@ r = size t ensures r > 0 *)

and sizes = function [] -> 0 | first :: rest -> size first + sizes rest
(*@ r = sizes l ensures r >= 0 *)

let rec pairs = function _ :: _ :: rest -> 1 + pairs rest | _ -> 0
(*@ r = pairs l ensures r >= 0 *)

let rec named l = match l with _ :: _ :: rest -> 1 + named rest | _ -> 0
(*@ r = named l variant l ensures r >= 0 *)

let rec merge a b =
  match (a, b) with
  | [], rest | rest, [] -> rest
  | x :: a', y :: b' -> if x <= (y : int) then x :: merge a' b else y :: merge a b'
(*@ r = merge a b ensures a = [] -> r = b *)

let rec passes_on (l : int list) = takes_apart l
(*@ r = passes_on l ensures r = 0 *)

and takes_apart l = match l with [] -> 0 | _ :: rest -> passes_on rest
(*@ r = takes_apart l ensures r = 0 *)

type chain = End | Link of link
and link = { value : int; next : chain }

let rec links c = match c with End -> 0 | Link l -> 1 + links l.next
(*@ r = links c ensures r >= 0 *)

let rec not_recursive n = n + 1
(*@ r = not_recursive n ensures r > n *)

let local l =
  let rec go n = function [] -> n | _ :: rest -> go (n + 1) rest
  (*@ r = go n l ensures r >= n *)
  in
  go 0 l
(*@ r = local l ensures r >= 0 *)

let waits c =
  let rec go () = if !c <> 0 then (decr c; go ())
  (*@ go () ensures !c = 0 *)
  in
  go ();
  while !c <> 0 do () done
(*@ waits c diverges ensures !c = 0 *)

(*@ function rec weight (t : tree) : integer = match t with Node (_, l) -> 1 + weights l
    and weights (l : tree list) : integer =
      match l with [] -> 0 | t :: rest -> weight t + weights rest *)

(*@ function rec depth (c : chain) : integer =
      match c with End -> 0 | Link l -> 1 + depth l.next *)

(*@ predicate rec bounded (l : int list) =
      match l with [] -> true | x :: rest -> forall y : integer. y > x -> bounded rest *)

let rec zip = function x :: xs, y :: ys -> (x, y) :: zip (xs, ys) | _ -> []
(*@ r = zip p ensures fst p = [] -> r = [] *)

let rec rebuilds a b =
  match (a, b) with
  | [], _ | _, [] -> 0
  | x :: xs, y :: ys -> if x < (y : int) then rebuilds xs (y :: ys) else rebuilds (x :: xs) ys
(*@ r = rebuilds a b ensures r = 0 *)

(*@ predicate rec ascending (l : int list) =
      match l with x :: y :: rest -> x <= y /\ ascending (y :: rest) | _ -> true *)

let rec is_ascending = function
  | x :: y :: rest -> x <= y && is_ascending (y :: rest)
  | _ -> true
(*@ r = is_ascending l ensures r <-> ascending l *)

type term = Leaf | Not of term | Both of term * term

let rec leftmost = function Leaf -> 0 | Not t | Both (t, _) -> leftmost t
(*@ r = leftmost t ensures r = 0 *)
