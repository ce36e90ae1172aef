(* Comparison functions. *)

(*@ predicate is_pre_order [@whyml "Order.is_pre_order"] (cmp : 'a -> 'a -> integer) *)

(*@ predicate sorted (cmp : 'a -> 'a -> integer) (s : 'a sequence) =
      forall i j. 0 <= i <= j < Sequence.length s -> cmp s[i] s[j] <= 0 *)

(*@ predicate increasing (cmp : 'a -> 'a -> integer) (s : 'a sequence) =
      forall i j. 0 <= i < j < Sequence.length s -> cmp s[i] s[j] < 0 *)
