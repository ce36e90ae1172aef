(* Sums and counts over [lo <= i < hi]. *)

(*@ function sum [@whyml "Sum.sum"] (f : integer -> integer) (lo hi : integer) : integer *)
(*@ function numof [@whyml "NumOf.numof"] (p : integer -> bool) (lo hi : integer) : integer *)
