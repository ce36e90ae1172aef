(* Comparison functions. *)

(*@ predicate is_pre_order [@whyml "Order.is_pre_order"] (cmp : 'a -> 'a -> integer) *)

(*@ predicate sorted [@whyml "SeqOrder.sorted"] (cmp : 'a -> 'a -> integer) (s : 'a sequence) *)

(*@ predicate increasing [@whyml "SeqOrder.increasing"]
      (cmp : 'a -> 'a -> integer) (s : 'a sequence) *)
