(* Finite multisets. *)

(*@ type 'a t = 'a bag *)

(*@ function occurrences [@whyml "Bag.occurrences"] (x : 'a) (b : 'a bag) : integer *)
(*@ function empty [@whyml "Bag.empty"] : 'a bag *)
(*@ function add [@whyml "Bag.add"] (x : 'a) (b : 'a bag) : 'a bag *)
(*@ function remove [@whyml "Bag.remove"] (x : 'a) (b : 'a bag) : 'a bag *)
(*@ function sum [@whyml "Bag.sum"] (a b : 'a bag) : 'a bag *)
(*@ function diff [@whyml "Bag.diff"] (a b : 'a bag) : 'a bag *)
(*@ function choose [@whyml "Bag.choose"] (b : 'a bag) : 'a *)
(*@ function cardinal [@whyml "Bag.cardinal"] (b : 'a bag) : integer *)
(*@ function of_seq [@whyml "SeqBag.to_bag"] (s : 'a sequence) : 'a bag *)
(*@ function to_seq [@whyml "SeqBag.to_seq"] (b : 'a bag) : 'a sequence *)

(*@ predicate is_empty (b : 'a bag) = b = empty *)
(*@ predicate mem (x : 'a) (b : 'a bag) = occurrences x b > 0 *)
(*@ function singleton (x : 'a) : 'a bag = add x empty *)
(*@ function union (a b : 'a bag) : 'a bag = sum a (diff b a) *)
(*@ function inter (a b : 'a bag) : 'a bag = diff a (diff a b) *)
(*@ predicate disjoint (a b : 'a bag) = forall x. mem x a -> not (mem x b) *)
(*@ predicate subset (a b : 'a bag) = forall x. occurrences x a <= occurrences x b *)
(*@ function choose_opt (b : 'a bag) : 'a option = if b = empty then None else Some (choose b) *)
(*@ function of_list (l : 'a list) : 'a bag = of_seq (List.to_seq l) *)
(*@ function to_list (b : 'a bag) : 'a list = List.of_seq (to_seq b) *)
(*@ predicate for_all (p : 'a -> bool) (b : 'a bag) = forall x. mem x b -> p x *)
(*@ predicate _exists (p : 'a -> bool) (b : 'a bag) = exists x. mem x b /\ p x *)
(*@ function map (f : 'a -> 'b) (b : 'a bag) : 'b bag = of_seq (Sequence.map f (to_seq b)) *)

(*@ function filter (p : 'a -> bool) (b : 'a bag) : 'a bag =
      of_seq (Sequence.filter p (to_seq b)) *)

(*@ function filter_map (f : 'a -> 'b option) (b : 'a bag) : 'b bag =
      of_seq (Sequence.filter_map f (to_seq b)) *)

(*@ function partition (p : 'a -> bool) (b : 'a bag) : 'a bag * 'a bag =
      (filter p b, diff b (filter p b)) *)

(*@ function fold (f : 'a -> 'b -> 'b) (b : 'a bag) (start : 'b) : 'b =
      Sequence.fold_right f (to_seq b) start *)

(*@ predicate permut (a b : 'a sequence) = of_seq a = of_seq b *)
