(* Finite sequences. *)

(*@ type 'a t = 'a sequence *)

(*@ function length [@whyml "Seq.length"] (s : 'a sequence) : integer *)
(*@ function get [@whyml "Seq.get"] (s : 'a sequence) (i : integer) : 'a *)
(*@ function empty [@whyml "Seq.empty"] : 'a sequence *)
(*@ function singleton [@whyml "Seq.singleton"] (x : 'a) : 'a sequence *)
(*@ function cons [@whyml "Seq.cons"] (x : 'a) (s : 'a sequence) : 'a sequence *)
(*@ function snoc [@whyml "Seq.snoc"] (s : 'a sequence) (x : 'a) : 'a sequence *)
(*@ function append [@whyml "Seq.append"] (a b : 'a sequence) : 'a sequence *)
(*@ function set [@whyml "Seq.set"] (s : 'a sequence) (i : integer) (x : 'a) : 'a sequence *)
(*@ function sub [@whyml "Seq.sub"] (s : 'a sequence) (i j : integer) : 'a sequence *)
(*@ function make [@whyml "Seq.make"] (n : integer) (x : 'a) : 'a sequence *)
(*@ function init [@whyml "SeqInit.init"] (n : integer) (f : integer -> 'a) : 'a sequence *)
(*@ function reverse [@whyml "Seq.reverse"] (s : 'a sequence) : 'a sequence *)
(*@ function rev [@whyml "Seq.reverse"] (s : 'a sequence) : 'a sequence *)
(*@ predicate distinct [@whyml "Seq.distinct"] (s : 'a sequence) *)

(*@ predicate mem [@whyml "Seq.mem"] (x : 'a) (s : 'a sequence) *)
(*@ predicate mem (s : 'a sequence) (x : 'a) = mem x s *)

(*@ function hd (s : 'a sequence) : 'a = s[0] *)
(*@ function tl (s : 'a sequence) : 'a sequence = s[1 .. length s] *)
(*@ predicate is_empty (s : 'a sequence) = length s = 0 *)

(*@ function map [@whyml "SeqMap.map"] (f : 'a -> 'b) (s : 'a sequence) : 'b sequence *)

(*@ function filter [@whyml "SeqFilter.filter"] (p : 'a -> bool) (s : 'a sequence) : 'a sequence *)

(*@ function filter_map [@whyml "SeqFilter.filter_map"]
      (f : 'a -> 'b option) (s : 'a sequence) : 'b sequence *)

(*@ function fold_left [@whyml "SeqFold.fold_left"]
      (f : 'b -> 'a -> 'b) (start : 'b) (s : 'a sequence) : 'b *)

(*@ function fold_right [@whyml "SeqFold.fold_right"]
      (f : 'a -> 'b -> 'b) (s : 'a sequence) (start : 'b) : 'b *)

(*@ predicate for_all (p : 'a -> bool) (s : 'a sequence) =
      forall i. 0 <= i < length s -> p s[i] *)

(*@ predicate _exists (p : 'a -> bool) (s : 'a sequence) =
      exists i. 0 <= i < length s /\ p s[i] *)

(*@ predicate for_all2 (p : 'a -> 'b -> bool) (a : 'a sequence) (b : 'b sequence) =
      length a = length b /\ forall i. 0 <= i < length a -> p a[i] b[i] *)

(*@ predicate _exists2 (p : 'a -> 'b -> bool) (a : 'a sequence) (b : 'b sequence) =
      length a = length b /\ exists i. 0 <= i < length a /\ p a[i] b[i] *)

(* [x] is the first element of [s] that satisfies [p]. *)
(*@ predicate is_first (p : 'a -> bool) (s : 'a sequence) (x : 'a) =
      p x /\ exists i. 0 <= i < length s /\ s[i] = x /\ forall j. 0 <= j < i -> not (p s[j]) *)

(* The [permitted] and [complete] of an iteration from left to right. *)

(*@ predicate is_prefix (v s : 'a sequence) =
      length v <= length s /\ forall i. 0 <= i < length v -> v[i] = s[i] *)

(*@ predicate is_prefix2 (v : ('a * 'b) sequence) (a : 'a sequence) (b : 'b sequence) =
      length v <= length a /\ forall i. 0 <= i < length v -> v[i] = (a[i], b[i]) *)

(*@ predicate counts_up (v : integer sequence) (n : integer) =
      length v <= n /\ forall i. 0 <= i < length v -> v[i] = i *)

(*@ predicate same_length (v : 'a sequence) (s : 'b sequence) = length v = length s *)
