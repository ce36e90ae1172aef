(* Arrays in specifications. *)

type 'a t = 'a array

(*@ function to_seq (a : 'a array) : 'a sequence = a.elts *)
(*@ coercion *)

(*@ function of_seq [@whyml "Array.of_seq"] (s : 'a sequence) : 'a array *)

(*@ function length (a : 'a array) : integer = a.length *)
(*@ function get (a : 'a array) (i : integer) : 'a = a.elts[i] *)
(*@ predicate mem (x : 'a) (a : 'a array) = Sequence.mem x a.elts *)
(*@ function make (n : integer) (x : 'a) : 'a array = of_seq (Sequence.make n x) *)
(*@ function init (n : integer) (f : integer -> 'a) : 'a array = of_seq (Sequence.init n f) *)
(*@ function append (a b : 'a array) : 'a array = of_seq (a.elts ++ b.elts) *)
(*@ function sub (a : 'a array) (i n : integer) : 'a array = of_seq a.elts[i .. i + n] *)
(*@ function to_list (a : 'a array) : 'a list = List.of_seq a.elts *)
(*@ function of_list (l : 'a list) : 'a array = of_seq (List.to_seq l) *)
(*@ function to_bag (a : 'a array) : 'a bag = Bag.of_seq a.elts *)
(*@ function map (f : 'a -> 'b) (a : 'a array) : 'b array = of_seq (Sequence.map f a.elts) *)

(*@ function concat (arrays : 'a array list) : 'a array =
      of_list (List.concat (List.map (fun a -> to_list a) arrays)) *)

(*@ function mapi (f : integer -> 'a -> 'b) (a : 'a array) : 'b array =
      init a.length (fun i -> f i a.elts[i]) *)

(*@ function map2 (f : 'a -> 'b -> 'c) (a : 'a array) (b : 'b array) : 'c array =
      init a.length (fun i -> f a.elts[i] b.elts[i]) *)

(*@ function fold_left (f : 'b -> 'a -> 'b) (start : 'b) (a : 'a array) : 'b =
      Sequence.fold_left f start a.elts *)

(*@ function fold_right (f : 'a -> 'b -> 'b) (a : 'a array) (start : 'b) : 'b =
      Sequence.fold_right f a.elts start *)

(*@ predicate for_all (p : 'a -> bool) (a : 'a array) = Sequence.for_all p a.elts *)
(*@ predicate _exists (p : 'a -> bool) (a : 'a array) = Sequence._exists p a.elts *)

(*@ predicate for_all2 (p : 'a -> 'b -> bool) (a : 'a array) (b : 'b array) =
      Sequence.for_all2 p a.elts b.elts *)

(*@ predicate _exists2 (p : 'a -> 'b -> bool) (a : 'a array) (b : 'b array) =
      Sequence._exists2 p a.elts b.elts *)

(*@ predicate permut (a b : 'a array) = Bag.permut a.elts b.elts *)

(* With the rest unchanged, the two ranges are permutations if the whole arrays are. *)
(*@ predicate permut_sub (a b : 'a array) (lo hi : integer) =
      permut a b /\ forall i. 0 <= i < a.length -> (i < lo \/ hi <= i) -> a.elts[i] = b.elts[i] *)
