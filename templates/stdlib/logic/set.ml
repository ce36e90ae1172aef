(* Finite sets in specifications. *)

(*@ type 'a t = 'a set *)

(*@ function of_seq [@whyml "SeqSet.to_set"] (s : 'a sequence) : 'a set *)
(*@ coercion *)

(*@ function to_seq [@whyml "FsetSeq.to_seq"] (s : 'a set) : 'a sequence *)
(*@ predicate mem [@whyml "Fset.mem"] (x : 'a) (s : 'a set) *)
(*@ function empty [@whyml "Fset.empty"] : 'a set *)
(*@ function singleton [@whyml "Fset.singleton"] (x : 'a) : 'a set *)
(*@ function add [@whyml "Fset.add"] (x : 'a) (s : 'a set) : 'a set *)
(*@ function remove [@whyml "Fset.remove"] (x : 'a) (s : 'a set) : 'a set *)
(*@ function union [@whyml "Fset.union"] (a b : 'a set) : 'a set *)
(*@ function inter [@whyml "Fset.inter"] (a b : 'a set) : 'a set *)
(*@ function diff [@whyml "Fset.diff"] (a b : 'a set) : 'a set *)
(*@ predicate subset [@whyml "Fset.subset"] (a b : 'a set) *)
(*@ function cardinal [@whyml "Fset.cardinal"] (s : 'a set) : integer *)
(*@ function pick [@whyml "Fset.pick"] (s : 'a set) : 'a *)
(*@ function choose [@whyml "Fset.pick"] (s : 'a set) : 'a *)
(*@ function compare [@whyml "Compare.compare"] (a b : 'a set) : integer *)
(*@ function filter [@whyml "FsetFilter.filter"] (p : 'a -> bool) (s : 'a set) : 'a set *)
(*@ function map [@whyml "FsetFilter.map"] (f : 'a -> 'b) (s : 'a set) : 'b set *)
(*@ function least [@whyml "FsetLeast.least"] (cmp : 'a -> 'a -> integer) (s : 'a set) : 'a *)
(*@ function pairs [@whyml "FsetPairs.pairs"] (keys : 'a set) (f : 'a -> 'b) : ('a * 'b) set *)

(*@ function of_list (l : 'a list) : 'a set = of_seq (List.to_seq l) *)
(*@ function to_list (s : 'a set) : 'a list = List.of_seq (to_seq s) *)
(*@ predicate is_empty (s : 'a set) = s = empty *)
(*@ predicate disjoint (a b : 'a set) = forall x. mem x a -> not (mem x b) *)
(*@ function choose_opt (s : 'a set) : 'a option = if s = empty then None else Some (pick s) *)
(*@ predicate for_all (p : 'a -> bool) (s : 'a set) = forall x. mem x s -> p x *)
(*@ predicate _exists (p : 'a -> bool) (s : 'a set) = exists x. mem x s /\ p x *)

(*@ function filter_map (f : 'a -> 'b option) (s : 'a set) : 'b set =
      of_seq (Sequence.filter_map f (to_seq s)) *)

(*@ function partition (p : 'a -> bool) (s : 'a set) : 'a set * 'a set =
      (filter p s, diff s (filter p s)) *)

(*@ function fold (f : 'a -> 'b -> 'b) (s : 'a set) (start : 'b) : 'b =
      Sequence.fold_right f (to_seq s) start *)

(* The [permitted] of an iteration over a set, in any order. *)
(*@ predicate is_part (v : 'a sequence) (s : 'a set) =
      subset (of_seq v) s /\ Sequence.distinct v *)
