(* Lists in specifications. *)

type 'a t = 'a list

(*@ function to_seq [@whyml "ListSeq.to_seq"] (l : 'a list) : 'a sequence *)
(*@ coercion *)

(*@ function of_seq [@whyml "ListSeq.of_seq"] (s : 'a sequence) : 'a list *)
(*@ function length [@whyml "List.length"] (l : 'a list) : integer *)
(*@ predicate mem [@whyml "List.mem"] (x : 'a) (l : 'a list) *)
(*@ function append [@whyml "List.append"] (a b : 'a list) : 'a list *)
(*@ function rev [@whyml "List.rev"] (l : 'a list) : 'a list *)
(*@ function hd [@whyml "List.hd"] (l : 'a list) : 'a *)
(*@ function tl [@whyml "List.tl"] (l : 'a list) : 'a list *)
(*@ function concat [@whyml "ListConcat.concat"] (lists : 'a list list) : 'a list *)

(*@ function rev_append (a b : 'a list) : 'a list = append (rev a) b *)
(*@ function nth (l : 'a list) (i : integer) : 'a = l[i] *)

(*@ function nth_opt (l : 'a list) (i : integer) : 'a option =
      if 0 <= i < length l then Some l[i] else None *)

(*@ function init (n : integer) (f : integer -> 'a) : 'a list = of_seq (Sequence.init n f) *)
(*@ function map (f : 'a -> 'b) (l : 'a list) : 'b list = of_seq (Sequence.map f l) *)
(*@ function filter (p : 'a -> bool) (l : 'a list) : 'a list = of_seq (Sequence.filter p l) *)

(*@ function filter_map (f : 'a -> 'b option) (l : 'a list) : 'b list =
      of_seq (Sequence.filter_map f l) *)

(*@ function mapi (f : integer -> 'a -> 'b) (l : 'a list) : 'b list =
      init (length l) (fun i -> f i l[i]) *)

(*@ function map2 (f : 'a -> 'b -> 'c) (a : 'a list) (b : 'b list) : 'c list =
      init (length a) (fun i -> f a[i] b[i]) *)

(*@ function fold_left (f : 'b -> 'a -> 'b) (start : 'b) (l : 'a list) : 'b =
      Sequence.fold_left f start l *)

(*@ function fold_right (f : 'a -> 'b -> 'b) (l : 'a list) (start : 'b) : 'b =
      Sequence.fold_right f l start *)

(*@ predicate for_all (p : 'a -> bool) (l : 'a list) = forall x. mem x l -> p x *)
(*@ predicate _exists (p : 'a -> bool) (l : 'a list) = exists x. mem x l /\ p x *)

(*@ predicate for_all2 (p : 'a -> 'b -> bool) (a : 'a list) (b : 'b list) =
      Sequence.for_all2 p a b *)

(*@ predicate _exists2 (p : 'a -> 'b -> bool) (a : 'a list) (b : 'b list) =
      Sequence._exists2 p a b *)

(*@ predicate mem_assoc (key : 'a) (l : ('a * 'b) list) = exists x. mem (key, x) l *)

(* The first pair of [l] with this key holds [x]. *)
(*@ predicate binds (key : 'a) (x : 'b) (l : ('a * 'b) list) =
      exists i. 0 <= i < length l /\ l[i] = (key, x) /\ forall j. 0 <= j < i -> fst l[j] <> key *)
