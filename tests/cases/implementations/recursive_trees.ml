(* expect: unproved preorder *)
(*@ predicate prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

(*@ function elements (t : 'a tree) : 'a sequence =
      match t with Leaf -> empty | Node (l, x, r) -> elements l ++ cons x (elements r) *)

let[@logic] rec to_list = function Leaf -> [] | Node (l, x, r) -> to_list l @ (x :: to_list r)

let rec fold f acc t =
  match t with Leaf -> acc | Node (l, x, r) -> fold f (f (fold f acc l) x) r
(*@ r = fold f acc t
    folds
      ~permitted:(fun v -> prefix v (elements collection))
      ~complete:(fun v -> length v = length (elements collection))
    with accumulator = acc *)

let rec iter (f : 'a -> unit) t =
  match t with Leaf -> () | Node (l, x, r) -> iter f l; f x; iter f r
(*@ iter f t
    iters
      ~permitted:(fun v -> prefix v (to_list collection))
      ~complete:(fun v -> length v = length (to_list collection)) *)

let rec preorder (f : 'a -> unit) t =
  match t with Leaf -> () | Node (l, x, r) -> f x; preorder f l; preorder f r
(*@ preorder f t
    iters
      ~permitted:(fun v -> prefix v (elements collection))
      ~complete:(fun v -> length v = length (elements collection)) *)
